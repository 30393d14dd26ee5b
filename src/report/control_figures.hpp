// Pictures of a law: its gain and its eigenvalues. Each list is empty if its data is not stored.
#pragma once

#include <string>
#include <vector>

#include "report/figure.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

/// The maps of the central actuator's gain, and their slice along x.
std::vector<Figure> gain_figures(const StoredResult& result);
/// Along x through the actuator, with x measured from it.
Curve gain_slice(const Surface& stored, Point actuator);

std::vector<Figure> eigenvalue_figures(const StoredResult& result);
std::vector<Figure> search_figures(const StoredResult& result);

/// A faint line at y = 0, between growth and decay.
void mark_neutral(Figure& figure);

}  // namespace stillfilm::report
