// The cases of a study, and where each is stored. A directory's name ends in a fingerprint of its whole case,
// so results are found again after the study is reordered or extended, and never mistaken for another case's.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "case/sweep_plan.hpp"
#include "workflows/sweep/sweep.hpp"

namespace stillfilm {

struct SweepEntry {
  std::string fault;      ///< Why the combination is not a valid case; then nothing else is set.
  std::string directory;  ///< Relative to the sweep's.
  std::string phase;      ///< The directory of the uncontrolled phase, if another case shares it.
  bool repeat = false;    ///< An earlier entry is the same case.
  Model model = Model::navier_stokes;  ///< Of the simulation.
  std::vector<std::string> cautions;
  Resources needs;
  double effort = 0;  ///< A guess at the relative time it takes.
};

class SweepCatalogue {
 public:
  /// Throws InputError if no case is valid, or those left to do cannot fit on the disk.
  SweepCatalogue(const SweepSettings& settings, const Destination& to, const Monitor& monitor);

  const SweepPlan& plan() const { return plan_; }
  const SweptCommand& command() const { return command_; }
  const std::filesystem::path& root() const { return root_; }
  const std::vector<SweepEntry>& entries() const { return entries_; }
  Case first_valid_case() const;

  bool finished(const std::string& directory) const;
  /// Where the error of a case is kept, for whichever process writes the table.
  std::filesystem::path failure_file(const std::string& directory) const;
  /// The directories in `folder`, "cases" or "shared", whether or not the study still has them.
  std::vector<std::string> stored_directories(const std::string& folder) const;

 private:
  std::string fingerprint(const Case& c) const;
  SweepEntry describe(int index) const;

  SweepPlan plan_;
  const SweptCommand& command_;
  std::filesystem::path root_;
  std::set<std::string> stored_fingerprints_;
  std::vector<SweepEntry> entries_;
};

}  // namespace stillfilm
