// Numbers of a page that have a dimension.
#pragma once

#include <string>

#include "stillfilm/case.hpp"

namespace stillfilm::report {

/// A `frequency` is angular in film units, and a `flux` is a flow for each unit of span.
enum class PageUnit { length, time, rate, frequency, per_length, speed, flux };

/// For a real liquid in SI units first, as in "20 ms (8.33)". `value` is in film units.
std::string measured(double value, PageUnit measure, const Case& c, int digits = 3);

}  // namespace stillfilm::report
