// log.csv: what a rig would record of a run. A row holds the readings that arrive at its time, and the
// commands that are given then.
#pragma once

#include <optional>
#include <string>

#include "physics/scales.hpp"
#include "simulation/late_readings.hpp"
#include "storage/files.hpp"

namespace stillfilm {

class RigLog {
 public:
  /// Goes on from `state`, if that has a log. `simulation` must be in the same state, and outlive it.
  RigLog(ClosedLoopSimulation& simulation, const Rig& rig, const NamedArrays& state);

  /// Drops any rows that came after the state. Only rank 0 opens the file.
  void open(const std::filesystem::path& path, const Monitor& monitor);
  /// Advances the simulation, and writes the rows on the way.
  void advance_to(double end, const Monitor& monitor, const std::function<void()>& after_step);
  void flush() { write_out(true); }
  /// Flushes, and adds "readings" and "log": the number of the next row, and the size of the file.
  void save(NamedArrays& state);

 private:
  double time_of(long row) const;
  std::string header() const;
  void add_row();
  void write_out(bool to_disk);

  ClosedLoopSimulation& simulation_;
  long stride_;  // The rows from one stop to the next.
  LateReadings readings_;
  Scales si_;
  std::vector<Measure> measures_;
  bool slopes_;
  long row_;
  std::uintmax_t bytes_ = 0;
  std::string unwritten_;
  std::size_t unwritten_values_ = 0;
  std::optional<OpenFile> file_;
};

}  // namespace stillfilm
