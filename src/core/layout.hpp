// Where actuators and sensors sit. Point i + mx j of an mx × mz grid is at
//
//     x = (i + ½) length / mx,   z = (j + ½) width / mz,
//
// and stagger "x" moves the rows of odd j half a spacing in x, stagger "z" the columns of odd i in z.
// Every point is wrapped into [0, length) × [0, width), but they stop at walls and at a plate's ends. A
// two-dimensional film has one row, at z = 0.
#pragma once

#include <string>
#include <string_view>

#include "stillfilm/layout.hpp"

namespace stillfilm {

// Each list is in the order of its enumeration.
inline constexpr std::array<std::string_view, 3> stagger_names = {"none", "x", "z"};
inline constexpr std::array<std::string_view, 4> pattern_names = {"regular", "perturbed", "random",
                                                                  "quasirandom"};

inline std::string name(Stagger stagger) { return std::string(stagger_names.at(std::size_t(stagger))); }
inline std::string name(Pattern pattern) { return std::string(pattern_names.at(std::size_t(pattern))); }

/// Random points are drawn from this `stream` of the layout's seed.
std::vector<Point> layout_points(const Layout& layout, const Domain& domain, const Grid& grid,
                                 std::uint64_t stream = 0);

/// The number of points, found without placing them.
std::int64_t point_count(const Layout& layout, const Grid& grid);

}  // namespace stillfilm
