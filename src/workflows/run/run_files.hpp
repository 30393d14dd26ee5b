// What a run keeps up as it goes: its series, and if it has a directory series.csv, fields.nc and
// checkpoint.nc.
//
// The checkpoint is the truth. It holds the series, and is written only after the fields that it follows are
// on the disk, so resuming just drops whatever the other two files gained after it.
#pragma once

#include <optional>
#include <vector>

#include "io/checkpoint_file.hpp"
#include "io/csv_writer.hpp"
#include "io/fields_file.hpp"
#include "simulation/simulation.hpp"
#include "storage/files.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

std::vector<Sample> series_of(const Checkpoint& checkpoint, const Case& c);

class RunFiles {
 public:
  /// Continues after the rows of `series`, which is empty for a new run. If `kept_fields` holds a
  /// fields_dataset, it gets every record too. Only the `results` of rank 0 know of the `directory`.
  RunFiles(Results& results, const Crew& crew, std::filesystem::path directory, const Case& c,
           std::vector<Sample> series, bool estimates, std::optional<Dataset>& kept_fields);

  const std::vector<Sample>& series() const { return series_; }
  /// The columns of series.csv.
  Dataset series_dataset() const;

  void append(const Snapshot& snapshot);
  /// Appends `rows` with the fields that another run, whose actuators never acted, stored for them.
  void append_uncontrolled(std::span<const Sample> rows, const std::filesystem::path& fields);
  /// Adds the series to `checkpoint`, and writes it.
  void save(Checkpoint checkpoint);

 private:
  void open(const Case& c, const std::vector<CsvCell>& header);
  std::string series_line(const Sample& sample) const;

  Results& results_;
  Crew crew_;
  std::filesystem::path directory_;   // Empty for none.
  std::vector<std::size_t> columns_;  // Those that this run has.
  std::vector<std::size_t> stored_columns_;
  std::size_t actuators_;
  std::vector<Sample> series_;
  std::optional<Dataset>& kept_fields_;
  std::optional<FieldsFile> fields_;
  std::optional<SharedFieldsFile> shared_fields_;  // In its place.
  std::optional<OpenFile> series_file_;
};

}  // namespace stillfilm
