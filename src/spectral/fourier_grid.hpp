// Real periodic fields and their Fourier coefficients:
//
//     field(x, z) = Σ coefficient(n, m) exp(i (k x + l z)),   |n| < nx/2,  |m| < nz/2.
//
// An open plate is the first part of a longer periodic box. Users see only that part.
#pragma once

#include <cmath>
#include <vector>

#include "core/topology.hpp"
#include "core/types.hpp"
#include "stillfilm/film.hpp"

namespace stillfilm {

/// Values at x_i = i length / nx, z_j = j width / nz, stored at j nx + i.
using Field = std::vector<double>;

/// The coefficients with n ≥ 0, stored at FourierGrid::index. Those with n = 0 hold both signs of m, as
/// conjugates, and the slots of m = nz/2 hold zero.
using Spectrum = std::vector<Complex>;

/// The first size from `points` on that is quick to transform: a power of two, times 1, 3/2 or 5/4.
int quick_size(double points);

class FourierGrid {
 public:
  FourierGrid(const Domain& domain, int nx, int nz)
      : nx_(nx),
        nz_(nz),
        length_(domain.length),
        width_(nz == 1 ? 1 : domain.width),
        shown_length_(length_),
        topology_(&topology_of(domain)) {}

  int nx() const { return nx_; }
  int nz() const { return nz_; }
  double length() const { return length_; }
  /// 1 for a two-dimensional film, whose integrals are per unit span.
  double width() const { return width_; }
  double area() const { return length_ * width_; }

  int max_n() const { return (nx_ - 1) / 2; }
  int max_m() const { return (nz_ - 1) / 2; }
  double k(int n) const { return 2 * pi * n / length_; }
  double l(int m) const { return 2 * pi * m / width_; }
  double wavenumber(Mode mode) const { return std::hypot(k(mode.n), l(mode.m)); }
  /// k x + l z
  double phase(Mode mode, Point at) const { return k(mode.n) * at.x + l(mode.m) * at.z; }
  bool holds(Mode mode) const { return std::abs(mode.n) <= max_n() && std::abs(mode.m) <= max_m(); }

  int field_size() const { return nx_ * nz_; }
  int spectrum_size() const { return (max_n() + 1) * nz_; }
  /// Needs n ≥ 0.
  int index(Mode mode) const { return mode.n * nz_ + (mode.m < 0 ? mode.m + nz_ : mode.m); }

  /// The same domain with other points.
  FourierGrid with_points(int nx, int nz) const;
  /// The same points, with every length times `factor`.
  FourierGrid scaled(double factor) const;
  const Topology& topology() const { return *topology_; }
  /// The plate without the rest of its box, or all of a periodic domain.
  FourierGrid shown() const;
  /// The plate in a box of `nx` points, as far apart as its own.
  FourierGrid in_box(int nx) const;
  /// In the order of a Field.
  std::vector<Point> points() const;
  /// The modes that a Spectrum stores: n ≥ 0, and both signs of m.
  std::vector<Mode> modes() const;
  /// How many modes of the whole plane a stored mode stands for.
  static int multiplicity(Mode mode) { return mode.n == 0 ? 1 : 2; }
  /// The coefficient of any mode; zero if the grid does not hold it.
  Complex coefficient(const Spectrum& spectrum, Mode mode) const;
  /// The mean over the domain of the product of two fields.
  double mean_product(const Spectrum& a, const Spectrum& b) const;
  double mean_square_difference(const Spectrum& a, const Spectrum& b) const;
  /// Each coefficient times factor(k, l).
  template <class Factor>
  Spectrum times(Spectrum field, const Factor& factor) const {
    for (const Mode mode : modes()) field[index(mode)] *= factor(k(mode.n), l(mode.m));
    return field;
  }
  Spectrum x_derivative(const Spectrum& field) const;
  Spectrum z_derivative(const Spectrum& field) const;

  /// The field of `spectrum`, which lives on `source`, truncated or padded with zeros to this grid.
  Spectrum resample(const Spectrum& spectrum, const FourierGrid& source) const;

  friend bool operator==(const FourierGrid&, const FourierGrid&) = default;

 private:
  int nx_;
  int nz_;
  double length_;
  double width_;
  double shown_length_;
  const Topology* topology_;
};

}  // namespace stillfilm
