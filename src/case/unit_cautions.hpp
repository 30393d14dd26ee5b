#pragma once

#include <string>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

/// Warnings about the values of a valid case that were probably meant in another unit.
std::vector<std::string> unit_cautions(const Case& c);

}  // namespace stillfilm
