#include "spectral/depth_basis.hpp"

#include <cmath>

#include "core/types.hpp"

namespace stillfilm {
namespace {

// The Legendre polynomials of degree 0 … degree at x in [−1, 1].
std::vector<double> legendre(int degree, double x) {
  std::vector<double> p = {1, x};
  for (int n = 1; n < degree; ++n) p.push_back(((2 * n + 1) * x * p[n] - n * p[n - 1]) / (n + 1));
  return p;
}

// Given Legendre polynomials or their repeated integrals at a point, integrates each once more from s = 0.
std::vector<double> integrated(const std::vector<double>& p) {
  std::vector<double> result = {(p[1] + p[0]) / 2};
  for (int n = 1; n + 1 < p.size(); ++n) result.push_back((p[n + 1] - p[n - 1]) / (4 * n + 2));
  return result;
}

}  // namespace

std::vector<DepthBasis::Value> DepthBasis::at(int size, double s) {
  const auto slopes = legendre(size + 1, 2 * s - 1);
  const auto values = integrated(slopes);
  const auto integrals = integrated(values);
  std::vector<Value> all(size);
  for (int j = 0; j < size; ++j) all[j] = {slopes[j], values[j], integrals[j]};
  return all;
}

DepthBasis::DepthBasis(int size) : size_(size) {
  const int count = size + 3;
  for (int point = 0; point < count; ++point) {
    double x = -std::cos(pi * (point + 0.75) / (count + 0.5));
    double slope = 0;
    for (int newton_step = 0; newton_step < 8; ++newton_step) {
      const auto p = legendre(count, x);
      slope = count * (x * p[count] - p[count - 1]) / (x * x - 1);
      x -= p[count] / slope;
    }
    nodes_.push_back((x + 1) / 2);
    const double weight = 1 / ((1 - x * x) * slope * slope);

    for (const Value& psi : at(size, nodes_.back())) {
      table_.push_back(psi);
      weighted_.push_back({weight * psi.slope, weight * psi.value, weight * psi.integral});
    }
  }
}

}  // namespace stillfilm
