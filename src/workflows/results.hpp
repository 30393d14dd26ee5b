// What every command does with its Destination:
//
//     Results results("design", c, to);      // locks; refuses to overwrite
//     …the work…
//     if (results.stored()) write_gain(results.file("gain.nc"), …);
//     return results.finish(summary, monitor);
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "workflows/commands.hpp"

namespace stillfilm {

class ResultDirectory;

/// The version of summary.json, which also stands for the CSV files beside it.
inline constexpr int summary_format_version = 1;

class Results {
 public:
  /// `keep` continues the results that are there, unless the Destination says to overwrite.
  enum class Earlier { refuse, keep };

  /// Locks the directory, if there is one. Throws InputError if it holds results that may not be replaced.
  /// Nothing is removed or written before the first file(), write() or finish(), so a command that fails
  /// before then loses nothing.
  Results(std::string command, const Case& c, Destination to, Earlier earlier = Earlier::refuse);
  ~Results();

  bool stored() const { return directory_ != nullptr; }
  /// The path at which to write the file `name`, which becomes ours for --overwrite to remove. Needs
  /// stored(). The first call clears or keeps earlier results, and writes case.toml.
  std::filesystem::path file(const std::string& name);
  /// Writes a whole file atomically. Does nothing unless stored().
  void write(const std::string& name, std::string_view contents);
  /// Removes one of our files, if it exists.
  void remove(const std::string& name);
  /// Lets the first file() clear the earlier results after all.
  void discard_earlier() { keep_ = false; }

  /// A monitor that passes everything on, and keeps the warnings for the summary. It refers to this object.
  Monitor recording(const Monitor& monitor);
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// Adds `command`, the versions, SI units and recorded warnings to `summary`, stores it, and draws the
  /// report. Close the other files first.
  Json finish(const Json& summary, const Monitor& monitor);

 private:
  void refuse_to_lose_files() const;
  void begin();

  std::string command_;
  Case case_;
  Destination to_;
  bool keep_;
  bool begun_ = false;
  std::unique_ptr<ResultDirectory> directory_;
  std::vector<std::string> warnings_;
};

/// The summary.json of `directory`. Throws InputError if it is missing, foreign or of a newer format.
Json read_summary(const std::filesystem::path& directory);

/// `stillfilm report`: draws the report again, under the directory's lock, and returns the stored summary.
Json report_command(const std::filesystem::path& directory, const Monitor& monitor);

}  // namespace stillfilm
