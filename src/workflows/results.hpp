// What every workflow does with its Destination:
//
//     Results results("design", c, to, monitor);   // locks; refuses to overwrite
//     …the work, with results.monitor()…
//     if (results.stored()) write_gain(results.file("gain.nc"), …);
//     return results.finish(summary);
#pragma once

#include <memory>

#include "analysis/stability/beyond_domain.hpp"
#include "control/actuators/pumps.hpp"
#include "io/result_directory.hpp"
#include "io/summary_file.hpp"
#include "stillfilm/commands.hpp"
#include "workflows/resources.hpp"

namespace stillfilm {

/// Adds `peak_flow` and `rms_flow` to a section of a summary, and the same in SI units.
void add_pump_flows(Json& summary, const char* section, const PumpFlows& flows, const Case& c);

class Results {
 public:
  struct Options {
    Resources needs;
    bool resume = false;  ///< Continues the results that are there, unless the Destination says to overwrite.
    bool own_law = false;   ///< The user's own code reads the sensors.
    bool converts = false;  ///< It works on stored results, and says nothing new of the film.
  };

  /// Locks the directory, if there is one, and warns of what is doubtful in the case. Throws InputError if
  /// the directory holds results that may not be replaced, or the work cannot fit. Nothing is removed or
  /// written before the first file(), write() or finish(), so a command that fails before then loses nothing.
  Results(std::string command, Case c, Destination to, const Monitor& monitor, const Options& options);
  Results(const Results&) = delete;
  Results& operator=(const Results&) = delete;

  bool stored() const { return directory_ != nullptr; }
  /// The path at which to write the file `name`, which becomes ours for --overwrite to remove. Needs
  /// stored(). The first call clears or keeps earlier results, and writes case.toml.
  std::filesystem::path file(const std::string& name);
  /// Writes a whole file atomically. Does nothing unless stored().
  void write(const std::string& name, std::string_view contents);
  /// Removes one of our files, if it exists.
  void remove(const std::string& name);
  /// Stores this case in place of the command's own. Call it before anything is written.
  void replace_case(Case c) { case_ = std::move(c); }
  /// Lets the first file() clear the earlier results after all.
  void discard_earlier() { keep_ = false; }

  /// Passes everything on, and keeps the warnings for the summary.
  const Monitor& monitor() const { return monitor_; }
  /// Keeps a warning that the user has had already. Returns false if it is not new.
  bool record(const std::string& warning);
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// The growing waves that the case's domain cannot hold.
  const BeyondDomain& beyond() const { return beyond_; }

  /// Adds `command`, the versions, the scales in SI units and the warnings to `summary`, stores it, and
  /// returns it. Close the other files first.
  Json finish(const Json& summary);

 private:
  void refuse_to_lose_files() const;
  void begin();

  std::string command_;
  Case case_;
  Destination to_;
  Monitor monitor_;
  BeyondDomain beyond_;
  bool keep_;
  bool begun_ = false;
  std::unique_ptr<ResultDirectory> directory_;
  std::vector<std::string> warnings_;
};

}  // namespace stillfilm
