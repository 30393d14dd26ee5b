// A command as data: its options, its work, its page and its row in a sweep. Each has its own file, and
// table.cpp lists them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "core/serial_blas.hpp"
#include "report/pages.hpp"
#include "workflows/sweep/sweep.hpp"

namespace stillfilm {

enum ExitStatus { done = 0, failed = 1, bad_input = 2, broke_down = 3, signalled = 128 };

struct Option {
  std::string flag;
  std::string value_name;  ///< Empty for a switch.
  std::string help;
};

struct Arguments {
  std::filesystem::path operand;
  std::vector<std::string> overrides;
  Destination to;
  int threads = 0;
  bool json = false;
  /// The values of the command's own options that were given.
  std::map<std::string, std::vector<std::string>> options;

  bool has(const std::string& flag) const { return options.contains(flag); }
  /// The last value, if the option was repeated.
  const std::string& value(const std::string& flag) const { return options.at(flag).back(); }
};

struct Outcome {
  std::string json;  ///< The summary.
  std::string text;  ///< The same for people.
  ExitStatus status = done;
  std::string complaint;  ///< Why the status is not `done`.
};

struct Command {
  enum class Directory { none, optional, required };
  /// What the ranks of a launcher share. With nothing, rank 0 does it all.
  enum class Sharing { nothing, film, cases };

  std::string name;
  std::string help;
  Directory output = Directory::optional;
  std::vector<Option> options;
  Outcome (*execute)(const Arguments&, const Monitor&) = nullptr;
  report::Page (*page)(const report::StoredResult&) = nullptr;
  std::optional<SweptCommand> swept;
  Option operand = {"CASE", "", "A case file; without one, the defaults apply"};
  bool needs_operand = false;
  std::optional<Option> second_operand = {};  ///< It is required, and is found among the options.
  bool repeats_second_operand = false;
  Sharing sharing = Sharing::nothing;
};

const std::vector<Command>& commands();

/// Draws the page of whichever command stored its results in `directory`.
void draw_report(const std::filesystem::path& directory, const Monitor& monitor);

/// A workflow and then its report, as the program, C++ and Python all do them.
template <class Result, class... Settings>
Result perform(Result (*workflow)(const Case&, const Destination&, const Monitor&, const Settings&...),
               const Case& c, const Destination& to, const Monitor& monitor, const Settings&... settings) {
  const SerialBlas serial_blas;
  Result result = workflow(c, to, monitor, settings...);
  if (to.report && is_directory(to.directory)) draw_report(to.directory, monitor);
  return result;
}

struct RunResult;

/// A run as C++ and Python do it. A shared one keeps no fields.
RunResult perform_run(const Case& c, const Destination& to, const Monitor& monitor, const RunOptions& options,
                      bool keep_fields);

/// The case that the operand and --set describe.
Case case_of(const Arguments& arguments, const Monitor& monitor);

/// An angular frequency in film units, from that or from a value with its unit. Errors name `flag`.
double frequency_in(const std::string& text, const Case& c, const std::string& flag);
/// The same for a length.
double length_in(const std::string& text, const Case& c, const std::string& flag);
double height_in(const std::string& text, const Case& c, const std::string& flag);

// These throw InputError, naming `flag`, unless `text` is a number from `low` to `high`.
double number_for(const std::string& flag, const std::string& text, double low, double high);
std::int64_t whole_number_for(const std::string& flag, const std::string& text, std::int64_t low,
                              std::int64_t high);

}  // namespace stillfilm
