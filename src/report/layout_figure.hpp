// Where the jets and sensors are, and the nodal lines of any growing wave that they miss.
#pragma once

#include <vector>

#include "report/figure.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

Figure layout_figure(const StoredResult& result, const std::vector<Point>& actuators,
                     const std::vector<Point>& worst_losses = {});

}  // namespace stillfilm::report
