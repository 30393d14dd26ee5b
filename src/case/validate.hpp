#pragma once

#include "stillfilm/case.hpp"

namespace stillfilm {

/// Throws InputError, naming the key, its value and the rule, unless `c` is a possible case.
void validate(const Case& c);

}  // namespace stillfilm
