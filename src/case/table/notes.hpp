// What instruments state above a table, such as "Sample rate [Hz],100" or "# Value units: m".
#pragma once

#include <string>
#include <vector>

#include "case/table/heading.hpp"
#include "case/table/rows.hpp"

namespace stillfilm {

struct TableSetting {
  Heading key;        ///< With the line.
  std::string value;  ///< With the unit, if that stands in the next cell.
};

/// Each word or phrase in `notes`, with what follows it. A line may hold several.
std::vector<TableSetting> settings_in(const std::vector<TableRow>& notes, char separator);

/// Whether the key announces the unit of the measured values, as "Y_Unit_Label" and "Vertical Units" do.
bool states_unit_of_values(const Heading& key);

}  // namespace stillfilm
