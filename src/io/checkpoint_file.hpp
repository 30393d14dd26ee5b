// checkpoint.nc: named arrays, the case that made them, and a checksum of both.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace stillfilm {

struct Checkpoint {
  std::string case_text;                             ///< As TOML.
  std::map<std::string, std::vector<double>> state;  ///< The simulation's. No name may hold a slash.
  std::vector<double> series;                        ///< The rows so far, one after another.
  std::vector<std::string> warnings;
  double seconds = 0;      ///< Of wall-clock time so far.
  bool users_law = false;  ///< The law was a function of the user's, not the case's.
};

/// Replaces the file only once the new one is whole and on the disk. Throws NumericalError, and leaves the
/// old file, if the state is not finite.
void write_checkpoint(const std::filesystem::path& path, Checkpoint checkpoint);

/// Throws InputError if the file is missing, truncated, damaged, foreign or of a newer format.
Checkpoint read_checkpoint(const std::filesystem::path& path);

}  // namespace stillfilm
