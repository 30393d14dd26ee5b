// What a law is for. The design, the running cost and the verdict all measure a film by it:
//
//     cost = ∫ [weight ∫∫ ((h − target)² + (q − 2/3)²) dx dz + (1 − weight) Σ (price_i a_i)²] dt
//
// On an open plate the integral over x covers a zone, and there is no term in q.
#pragma once

#include <numeric>
#include <span>

#include "physics/state_layout.hpp"
#include "spectral/fourier_grid.hpp"

namespace stillfilm {

struct Objective {
  double weight;     ///< The waves' share of the cost.
  bool counts_flux;  ///< Whether the term in q is there.
  Spectrum target;   ///< Less 1; empty for the flat film.
  std::array<double, 2> zone = {};

  const char* terms() const { return counts_flux ? "height-and-flux" : "height"; }

  /// The mean of (h − target)², from the spectrum of h − 1.
  double square_error(const FourierGrid& grid, const Spectrum& h) const {
    if (target.empty()) return grid.mean_product(h, h);
    return grid.mean_square_difference(h, target);
  }

  /// The rate of the cost is the sum of these two. `q` is the spectrum of q − 2/3.
  double film_cost(const FourierGrid& grid, const Spectrum& h, const Spectrum& q) const {
    return weight * grid.area() * (square_error(grid, h) + (counts_flux ? grid.mean_product(q, q) : 0));
  }
  /// On a plate, the share of some of its rows, from h − 1 at their points.
  double film_cost(const FourierGrid& plate, const Field& h) const {
    const double spacing = plate.length() / plate.nx();
    double sum = 0;
    for (int i = 0; i < plate.nx(); ++i) {
      // The last point also stands for the gap between it and the outlet.
      const double share =
          length_in_zone((i - 0.5) * spacing, (i + (i + 1 < plate.nx() ? 0.5 : 1)) * spacing);
      for (int at = i; at < std::ssize(h) && share > 0; at += plate.nx()) sum += share * h[at] * h[at];
    }
    return weight * plate.width() / plate.nz() * sum;
  }
  double effort_cost(std::span<const double> a, std::span<const double> prices) const {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) sum += prices[i] * a[i] * prices[i] * a[i];
    return (1 - weight) * sum;
  }

  double length_in_zone(double from, double to) const {
    return std::max(0.0, std::min(to, zone[1]) - std::max(from, zone[0]));
  }

  /// The weight of the square of a model's state.
  double state_weight(const StateLayout& layout, int state) const {
    return state == 0 || (counts_flux && state == layout.find("q")) ? weight : 0;
  }
};

}  // namespace stillfilm
