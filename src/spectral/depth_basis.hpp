// Polynomials across the depth s = y/h of the film, tabulated at Gauss points:
//
//     ψ_j' = the Legendre polynomial of degree j on [0, 1],   ψ_j(0) = 0,   Ψ_j = ∫₀ˢ ψ_j,   j = 0 … size
//     − 1.
#pragma once

#include <vector>

namespace stillfilm {

class DepthBasis {
 public:
  /// One polynomial at one point.
  struct Value {
    double slope;     ///< ψ'
    double value;     ///< ψ
    double integral;  ///< Ψ
  };

  /// With size + 3 points, which integrate the linearised equations exactly.
  explicit DepthBasis(int size);

  /// The first `size` polynomials at any depth.
  static std::vector<Value> at(int size, double s);

  int size() const { return size_; }
  int points() const { return static_cast<int>(nodes_.size()); }
  double node(int point) const { return nodes_[point]; }
  const Value& operator()(int point, int j) const { return table_[point * size_ + j]; }
  /// The same, times the point's quadrature weight.
  const Value& weighted(int point, int j) const { return weighted_[point * size_ + j]; }

  /// Ψ_j(1), the flux that polynomial j carries. Only the first two carry any.
  static constexpr double flux(int j) { return j == 0 ? 1.0 / 2 : j == 1 ? -1.0 / 6 : 0; }
  /// ψ_j(1)
  static constexpr double at_surface(int j) { return j == 0 ? 1 : 0; }
  /// The coefficients of the flat film's profile 2s − s².
  static constexpr double nusselt(int j) { return j == 0 ? 1 : j == 1 ? -1 : 0; }

 private:
  int size_;
  std::vector<double> nodes_;
  std::vector<Value> table_, weighted_;
};

}  // namespace stillfilm
