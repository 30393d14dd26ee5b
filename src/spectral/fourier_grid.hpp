// Real periodic fields and their Fourier coefficients:
//
//     field(x, z) = Σ coefficient(n, m) exp(i (k x + l z)),   |n| < nx/2,  |m| < nz/2.
//
// An open plate is the first part of a longer periodic box. Users see only that part. If its waves run
// uphill, x is counted from its lower end here, so that they always run towards larger x.
//
// A film between side walls is the even part of one that is twice as wide. Its grid holds the mirror image
// too, so coefficient(n, m) = coefficient(n, −m), and a point feels exp(ikx) cos(lz) of each mode.
//
// On a grid that ranks share, a Spectrum holds only this rank's n, and a Field only its rows. Whatever sums
// over a film then asks the other ranks too, so all must call it.
#pragma once

#include <algorithm>
#include <climits>
#include <cmath>
#include <span>
#include <vector>

#include "core/crew.hpp"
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
  /// `nz` counts the points across the film itself.
  FourierGrid(const Domain& domain, int nx, int nz, bool reversed = false)
      : nx_(nx),
        mirrored_(domain.sides == Sides::slip && nz > 1),
        nz_(mirrored_ ? 2 * nz : nz),
        rows_(nz),
        length_(domain.length),
        width_(nz == 1 ? 1 : domain.width),
        shown_length_(length_),
        reversed_(reversed),
        topology_(&topology_of(domain)) {}

  int nx() const { return nx_; }
  int nz() const { return nz_; }
  double length() const { return length_; }
  /// 1 for a two-dimensional film, whose integrals are per unit span.
  double width() const { return width_; }
  double area() const { return length_ * width_; }
  /// The periodic domain of this size, with these sides.
  Domain box() const {
    return {.length = length_, .width = width_, .sides = mirrored_ ? Sides::slip : Sides::periodic};
  }
  bool mirrored() const { return mirrored_; }
  bool reversed() const { return reversed_; }
  /// The same, but never reversed.
  FourierGrid downhill() const {
    FourierGrid grid = *this;
    grid.reversed_ = false;
    return grid;
  }
  /// Across the slope.
  double period() const { return mirrored_ ? 2 * width_ : width_; }

  int max_n() const { return (nx_ - 1) / 2; }
  int max_m() const { return (nz_ - 1) / 2; }
  double k(int n) const { return 2 * pi * n / length_; }
  double l(int m) const { return 2 * pi * m / period(); }
  double wavenumber(Mode mode) const { return std::hypot(k(mode.n), l(mode.m)); }
  /// k x + l z
  double phase(Mode mode, Point at) const { return k(mode.n) * at.x + l(mode.m) * at.z; }
  /// What a point at z feels of the mode m, and of a whole mode.
  Complex across(int m, double z) const { return mirrored_ ? std::cos(l(m) * z) : std::polar(1.0, l(m) * z); }
  Complex wave(Mode mode, Point at) const {
    return mirrored_ ? std::polar(1.0, k(mode.n) * at.x) * across(mode.m, at.z)
                     : std::polar(1.0, phase(mode, at));
  }
  /// How many modes this m stands for, if each wave is counted once: between walls −m is no wave of its own.
  int twins(int m) const { return !mirrored_ || m == 0 ? 1 : m > 0 ? 2 : 0; }
  /// The number of waves across the slope, up to |m| = `last`.
  int waves_across(int last) const { return mirrored_ ? last + 1 : 2 * last + 1; }
  bool holds(Mode mode) const { return std::abs(mode.n) <= max_n() && std::abs(mode.m) <= max_m(); }

  int field_size() const { return nx_ * nz_; }
  int spectrum_size() const { return own_n().count * nz_; }
  /// Needs n ≥ 0.
  int index(Mode mode) const { return (mode.n - first_n_) * nz_ + slot(mode.m); }
  /// The place of m among the modes of one n.
  int slot(int m) const { return m < 0 ? m + nz_ : m; }

  /// Each rank takes some fours of n, and some pairs of rows. Rank 0 has the first of both.
  FourierGrid shared_by(const Crew& crew) const;
  FourierGrid whole() const { return shared_by({}); }
  const Crew& crew() const { return crew_; }
  Stretch own_n() const {
    return {std::min(first_n_, max_n() + 1), std::clamp(max_n() + 1 - first_n_, 0, most_n_)};
  }
  Stretch rows_of(int rank) const;
  Stretch own_rows() const {
    return {std::min(own_rows_.first, nz_), std::clamp(nz_ - own_rows_.first, 0, own_rows_.count)};
  }
  /// That of a Field on this rank.
  int own_field_size() const { return nx_ * own_rows().count; }
  /// This rank's part of a spectrum of whole(). Nothing stays nothing.
  std::span<const Complex> own_part(const Spectrum& all) const;
  Spectrum cut(const Spectrum& all) const;
  /// The reverse.
  Spectrum gathered(const Spectrum& own) const;
  double mean(const Spectrum& field) const { return crew_.sum(crew_.leads() ? field[0].real() : 0); }
  void add_to_mean(Spectrum& field, double value) const {
    if (crew_.leads()) field[0] += value;
  }

  /// The same domain with other points. `nz` counts those of any mirror image too.
  FourierGrid with_points(int nx, int nz) const;
  /// The same points, with every length times `factor`.
  FourierGrid scaled(double factor) const;
  const Topology& topology() const { return *topology_; }
  /// The plate without the rest of its box, or all of a periodic domain.
  FourierGrid shown() const;
  /// Whether liquid leaves the part that is shown, for the rest of the box.
  bool has_outlet() const { return length_ > shown_length_; }
  /// The points of a user's field: those of shown(), without a mirror image. It is no grid for spectra.
  FourierGrid seen() const;
  /// From a user's place to the grid's, and back.
  Point facing(Point at) const { return {reversed_ ? shown_length_ - at.x : at.x, at.z}; }
  std::vector<Point> facing(std::vector<Point> points) const;
  /// A field on the rows of seen(), with any mirror image added.
  Field unfolded(Field values) const;
  /// The same in place, for `values` that have room for it.
  void unfold(std::span<double> values) const;
  /// The nearest field that the sides allow.
  Spectrum evened(Spectrum field) const;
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
  double mean_square_difference(const Spectrum& a, std::span<const Complex> b) const;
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
  bool mirrored_;
  int nz_;
  int rows_;  // Those of seen().
  double length_;
  double width_;
  double shown_length_;
  bool reversed_;
  const Topology* topology_;
  Crew crew_;
  int first_n_ = 0, most_n_ = INT_MAX;
  Stretch own_rows_ = {0, INT_MAX};
};

}  // namespace stillfilm
