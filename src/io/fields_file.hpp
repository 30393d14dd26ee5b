// fields.nc: h and what output.fields names, over (time, z, x) or (time, s, z, x), and amplitude over (time,
// actuator). It has a record for each output time.
#pragma once

#include <filesystem>
#include <span>

#include "simulation/simulation.hpp"
#include "stillfilm/case.hpp"
#include "storage/netcdf_file.hpp"

namespace stillfilm {

inline constexpr FileFormat fields_format{"fields", 1};

/// With no records yet.
Dataset fields_dataset(const Case& c);

void append_record(Dataset& fields, const Snapshot& record);

/// The fields of one record, without its sample and amplitudes. Those that the file lacks are empty.
Snapshot read_record(const NetcdfFile& file, std::size_t record);

class FieldsFile {
 public:
  static FieldsFile create(const std::filesystem::path& path, const Case& c);
  /// Goes on after `time`, when the file had at most `records` records. Throws InputError if it is the file
  /// of another run.
  static FieldsFile resume(const std::filesystem::path& path, const Case& c, std::size_t records,
                           double time);

  /// Once this returns, the record is safe from a kill.
  void append(const Snapshot& record);
  /// Gives a fields_dataset the records so far.
  void copy_records(Dataset& fields) const;
  void flush_to_disk() { file_.flush_to_disk(); }
  std::size_t records() const { return records_; }

 private:
  explicit FieldsFile(NetcdfFile file);

  NetcdfFile file_;
  std::size_t records_;
};

/// The same file, to which each rank adds its own rows. All call each function, inside Crew::together().
class SharedFieldsFile {
 public:
  /// Rank 0 has closed a FieldsFile with so many records.
  SharedFieldsFile(std::filesystem::path path, const Case& c, const Crew& crew, std::size_t records);

  void append(const Snapshot& record);
  void flush_to_disk() const;

 private:
  std::filesystem::path path_;
  Dataset layout_;
  FourierGrid seen_;
  std::size_t records_;
};

}  // namespace stillfilm
