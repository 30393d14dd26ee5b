// The rules of [initial] and [target].
#pragma once

#include <string>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

/// Throws BrokenRule.
void validate_surfaces(const Case& c);
std::vector<std::string> surface_cautions(const Case& c);

}  // namespace stillfilm
