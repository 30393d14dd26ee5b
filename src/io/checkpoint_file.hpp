// checkpoint.nc: named arrays, the case that made them, and a checksum of both.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solvers/stepping/named_arrays.hpp"

namespace stillfilm {

struct Checkpoint {
  std::string case_text;       ///< As TOML.
  NamedArrays state;           ///< The simulation's. No name may hold a slash.
  std::vector<double> series;  ///< The rows so far, one after another.
  std::vector<std::string> warnings;
  double seconds = 0;      ///< Of wall-clock time so far.
  bool users_law = false;  ///< The law was a function of the user's, not the case's.
};

/// Replaces the file only once the new one is whole and on the disk. Throws NumericalError, and leaves the
/// old file, if the state is not finite. Each rank gives its parts of the state, and rank 0 all the rest.
void write_checkpoint(const std::filesystem::path& path, Checkpoint checkpoint, const Crew& crew = {});

/// Throws InputError if the file is missing, truncated, damaged, foreign or of a newer format. Ranks that
/// share a run leave the state in the file, so that each can read its own part.
Checkpoint read_checkpoint(const std::filesystem::path& path, const Crew& crew = {});

}  // namespace stillfilm
