// A command of the program, as data. Each has its own file, and arguments.cpp lists them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "workflows/commands.hpp"

namespace stillfilm::cli {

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

  std::string name;
  std::string help;
  Directory output = Directory::optional;
  std::vector<Option> options;
  Outcome (*execute)(const Arguments&, const Monitor&) = nullptr;
  Option operand = {"CASE", "", "A case file; without one, the defaults apply"};
  bool needs_operand = false;
};

Command stability();
Command design();
Command check();
Command run();
Command sweep();
Command place();
Command report();

/// The case that the operand and --set describe, after warning of anything doubtful in it.
Case case_of(const Arguments& arguments, const Monitor& monitor);

// These throw InputError, naming `flag`, unless `text` is a number from `low` to `high`.
double number_for(const std::string& flag, const std::string& text, double low, double high);
std::int64_t whole_number_for(const std::string& flag, const std::string& text, std::int64_t low,
                              std::int64_t high);

}  // namespace stillfilm::cli
