// The rules and cautions that the layouts of actuators and of sensors share.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

void validate_layout(const std::string& section, const Layout& layout, const Domain& domain,
                     const Grid& grid);
/// `members` count some of so many `things` from 1.
void validate_members(const std::string& key, const char* things, const std::vector<int>& members,
                      std::int64_t count);

std::vector<std::string> layout_cautions(const char* things, const Layout& layout, const Domain& domain,
                                         const Grid& grid);

}  // namespace stillfilm
