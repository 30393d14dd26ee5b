// Keys as the user gave them, in a file or on the command line, before they become a case.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "case/value.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

struct Setting {
  std::string key;
  Value value;
  std::filesystem::path file;  ///< Empty for the command line.
  bool overrides = false;      ///< It came after the case's own keys: from --set, or from a sweep.
};

using Settings = std::vector<Setting>;

/// Throws InputError as "file:line: key = value: rule". A `line` of 0 is the setting's own.
[[noreturn]] void reject(const Setting& setting, std::string_view rule, int line = 0);
/// "file:line", or "--set".
std::string origin(const Setting& setting, int line = 0);

/// The keys of a table, with nested tables as dotted names.
Settings settings_in(const Value& table, const std::filesystem::path& file);
/// The keys of a whole file, once its format version is known to be readable.
Settings parse_settings(std::string_view bytes, const std::filesystem::path& file);
/// "section.key=VALUE".
Setting parse_override(const std::string& text);

/// Rejects a key that no case has, suggesting the nearest.
void require_known_key(const Setting& setting);
/// Adds the overrides to `settings`, in place of the same keys and of their rivals.
Settings overridden(Settings settings, const Settings& given_overrides);

struct HeightArray;
/// By section, "initial" or "target": what is read in place of the `file` that the section names.
using HeightArrays = std::map<std::string, const HeightArray*>;

/// The validated case that `settings` describe.
Case build_case(const Settings& settings, const HeightArrays& arrays = {});
/// The keys of `text`, as the content of `file`, under the `overrides`.
Settings settings_of(std::string_view text, const std::vector<std::string>& overrides,
                     const std::filesystem::path& file);

}  // namespace stillfilm
