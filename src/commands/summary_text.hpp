// Summaries for people to read.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "commands/command.hpp"

namespace stillfilm {

/// Rows of cells as indented, aligned columns.
std::string table_text(const std::vector<std::vector<std::string>>& rows);

/// Any value on one line, with numbers to `digits` significant digits.
std::string value_text(const Json& value, int digits = 5);

/// A title, the section's own explanation, and those of `keys` that it holds. Empty if there is no section.
std::string section_text(const std::string& title, const Json& section, const std::vector<std::string>& keys);

Json entries_of(Json& section, const std::vector<std::string>& keys);

/// Copies the entry into the row, if the section has it.
void add_if_present(Json& row, const Json& section, const std::string& key);

/// Adds `heat_enhancement` and `solute_enhancement` to a sweep's row, if the summary has them.
void add_enhancements(Json& row, const Json& summary);

std::string design_text(const Json& summary);
std::string closed_loop_text(const Json& summary);
std::string transfer_text(const Json& summary);

/// Ends `text` with the results in SI units and with where everything was stored.
Outcome outcome_of(const Json& summary, const std::string& text, const Destination& to);

}  // namespace stillfilm
