// What a law is for. The design, the running cost and the verdict all measure a film by it:
//
//     cost = ∫ [μ ∫∫ ((h − target)² + (q − 2/3)²) dx dz + (1 − μ) Σ a_i²] dt
#pragma once

#include <numeric>
#include <span>

#include "physics/state_layout.hpp"
#include "spectral/fourier_grid.hpp"

namespace stillfilm {

struct Objective {
  double weight;     ///< μ
  bool counts_flux;  ///< Whether the term in q is there.
  Spectrum target;   ///< Less 1; empty for the flat film.

  const char* terms() const { return counts_flux ? "height-and-flux" : "height"; }

  /// The mean of (h − target)², from the spectrum of h − 1.
  double square_error(const FourierGrid& grid, const Spectrum& h) const {
    const double square = grid.mean_product(h, h);
    return target.empty() ? square
                          : square - 2 * grid.mean_product(h, target) + grid.mean_product(target, target);
  }

  /// The rate of the cost is the sum of these two. `q` is the spectrum of q − 2/3.
  double film_cost(const FourierGrid& grid, const Spectrum& h, const Spectrum& q) const {
    return weight * grid.area() * (square_error(grid, h) + (counts_flux ? grid.mean_product(q, q) : 0));
  }
  double effort_cost(std::span<const double> a) const {
    return (1 - weight) * std::inner_product(a.begin(), a.end(), a.begin(), 0.0);
  }

  /// The weight of the square of a model's state.
  double state_weight(const StateLayout& layout, int state) const {
    return state == 0 || (counts_flux && state == layout.find("q")) ? weight : 0;
  }
};

}  // namespace stillfilm
