#include "spectral/lattice.hpp"

#include <cmath>
#include <numeric>

namespace stillfilm {
namespace {

/// As a fraction of the domain: positions typed with six decimals still form their lattice.
constexpr double lattice_tolerance = 1e-7;

int wrap_index(long value, int period) { return static_cast<int>((value % period + period) % period); }

/// The index of the translation (x, z), given in fractions of the domain, or −1 if the group lacks it.
int find_translation(double x, double z, int columns, int rows, int shear) {
  const long row = std::lround(z * rows);
  if (std::abs(z * rows - static_cast<double>(row)) > lattice_tolerance * rows) return -1;
  const int j = wrap_index(row, rows);
  const double along = x * columns - static_cast<double>(j) * shear / rows;
  const long column = std::lround(along);
  if (std::abs(along - static_cast<double>(column)) > lattice_tolerance * columns) return -1;
  return j * columns + wrap_index(column, columns);
}

}  // namespace

Lattice::Lattice(const FourierGrid& grid, std::vector<Point> positions, std::vector<int> labels)
    : positions_(std::move(positions)),
      labels_(std::move(labels)),
      length_(grid.length()),
      width_(grid.nz() == 1 ? 0 : grid.period()),
      points_(positions_.size()) {
  std::iota(points_.begin(), points_.end(), 0);
  slots_ = points_;
  for (int columns = count(); columns > 1; --columns) {
    if (count() % columns == 0 && adopt(columns, 1, 0)) break;
  }
  if (width_ == 0 || grid.mirrored()) return;
  for (int rows = count() / columns_; rows > 1; --rows) {
    if (count() % (columns_ * rows) != 0) continue;
    for (int shear = 0; shear < rows; ++shear) {
      if (adopt(columns_, rows, shear)) return;
    }
  }
}

bool Lattice::adopt(int columns, int rows, int shear) {
  const int size = columns * rows;
  std::vector<int> points(count(), -1);
  std::vector<int> slots(count(), -1);
  int cell_start = 0;
  for (int first = 0; first < count(); ++first) {
    if (slots[first] >= 0) continue;
    int found = 0;
    for (int i = first; i < count() && found < size; ++i) {
      if (slots[i] >= 0 || (!labels_.empty() && labels_[i] != labels_[first])) continue;
      const double x = (positions_[i].x - positions_[first].x) / length_;
      const double z = width_ == 0 ? 0 : (positions_[i].z - positions_[first].z) / width_;
      const int t = find_translation(x, z, columns, rows, shear);
      if (t < 0 || points[cell_start + t] >= 0) continue;
      points[cell_start + t] = i;
      slots[i] = cell_start + t;
      ++found;
    }
    if (found < size) return false;
    cell_start += size;
  }
  columns_ = columns;
  rows_ = rows;
  shear_ = shear;
  points_ = std::move(points);
  slots_ = std::move(slots);
  return true;
}

Point Lattice::translation(int t) const {
  const int row = t / columns_;
  return {(t % columns_ + static_cast<double>(row) * shear_ / rows_) * length_ / columns_,
          row * width_ / rows_};
}

std::vector<Point> Lattice::translations() const {
  std::vector<Point> all(order());
  for (int t = 0; t < order(); ++t) all[t] = translation(t);
  return all;
}

int Lattice::class_of(Mode mode) const {
  const int remainder = wrap_index(mode.n, columns_);
  const long turns = (mode.n - remainder) / columns_;
  return wrap_index(turns * shear_ + mode.m, rows_) * columns_ + remainder;
}

int Lattice::conjugate_class(int index) const { return class_of({-(index % columns_), -(index / columns_)}); }

std::vector<std::vector<Mode>> Lattice::distinct_classes(const FourierGrid& grid) const {
  std::vector<std::vector<Mode>> all(order());
  for (int n = -grid.max_n(); n <= grid.max_n(); ++n) {
    for (int m = -grid.max_m(); m <= grid.max_m(); ++m) all[class_of({n, m})].push_back({n, m});
  }
  std::erase_if(all, [this](const std::vector<Mode>& modes) {
    if (modes.empty()) return true;
    const int index = class_of(modes.front());
    return conjugate_class(index) < index;
  });
  return all;
}

// The last one tried, the identity alone, always fits.
void adopt_common_group(Lattice& first, Lattice& second) {
  const int most = std::gcd(first.order(), second.order());
  for (int columns = std::gcd(first.columns(), second.columns()); columns > 0; --columns) {
    for (int rows = most / columns; rows > 0; --rows) {
      for (int shear = 0; shear < rows && most % (columns * rows) == 0; ++shear) {
        if (first.adopt(columns, rows, shear) && second.adopt(columns, rows, shear)) return;
      }
    }
  }
}

}  // namespace stillfilm
