// Where actuators and sensors sit. Point i + mx j of an mx × mz grid is at
//
//     x = (i + ½) length / mx,   z = (j + ½) width / mz,
//
// and stagger "x" moves the rows of odd j half a spacing in x, stagger "z" the columns of odd i in z.
// Every point is wrapped into [0, length) × [0, width). A two-dimensional film has one row, at z = 0.
#pragma once

#include <cstdint>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

std::vector<Point> actuator_positions(const Case& c);
/// Empty if the whole surface is seen.
std::vector<Point> sensor_positions(const Case& c);

/// The number of points, found without placing them.
std::int64_t point_count(const Layout& layout, const Grid& grid);

}  // namespace stillfilm
