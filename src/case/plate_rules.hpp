// The rules and cautions that depend on `domain.ends`.
#pragma once

#include "case/rules.hpp"

namespace stillfilm {

void validate_ends(const Case& c);
std::vector<std::string> plate_cautions(const Case& c);

}  // namespace stillfilm
