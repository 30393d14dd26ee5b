#include "spectral/row_transform.hpp"

#include <algorithm>
#include "spectral/butterfly.hpp"

namespace stillfilm {
namespace {

// So many ComplexPacks fill half of the nearest cache.
constexpr int batch_room = 256;

void transpose(Pack& a, Pack& b, Pack& c, Pack& d) {
  const Pack low_ac = __builtin_shufflevector(a, c, 0, 1, 4, 5),
             high_ac = __builtin_shufflevector(a, c, 2, 3, 6, 7);
  const Pack low_bd = __builtin_shufflevector(b, d, 0, 1, 4, 5),
             high_bd = __builtin_shufflevector(b, d, 2, 3, 6, 7);
  a = __builtin_shufflevector(low_ac, low_bd, 0, 4, 2, 6);
  b = __builtin_shufflevector(low_ac, low_bd, 1, 5, 3, 7);
  c = __builtin_shufflevector(high_ac, high_bd, 0, 4, 2, 6);
  d = __builtin_shufflevector(high_ac, high_bd, 1, 5, 3, 7);
}

void transpose(ComplexPack (&a)[lanes]) {
  transpose(a[0].re, a[1].re, a[2].re, a[3].re);
  transpose(a[0].im, a[1].im, a[2].im, a[3].im);
}

// The transforms across the lanes of `count` values of a line, at most four, which give four groups of
// points.
void across_to_points(const ComplexPack* line, int count, const ComplexPack* twiddles,
                      Strided<ComplexPack> points) {
  ComplexPack a[lanes];
#pragma GCC unroll 4
  for (int i = 0; i < lanes; ++i) a[i] = i < count ? line[i] : ComplexPack{};
  transpose(a);
#pragma GCC unroll 4
  for (int i = 1; i < lanes; ++i) a[i] = twiddles[i] * a[i];
  butterfly<1>(a);
#pragma GCC unroll 4
  for (int i = 0; i < lanes; ++i) points[i] = a[i];
}

void across_to_modes(Strided<const ComplexPack> points, const ComplexPack* twiddles, int count,
                     ComplexPack* line) {
  ComplexPack a[lanes] = {points[0], points[1], points[2], points[3]};
  butterfly<-1>(a);
#pragma GCC unroll 4
  for (int i = 1; i < lanes; ++i) a[i] = conj(twiddles[i]) * a[i];
  transpose(a);
#pragma GCC unroll 4
  for (int i = 0; i < lanes; ++i) {
    if (i < count) line[i] = a[i];
  }
}

/// Calls body(line, first, count) for the values of each line, four at a time.
template <class Body>
void in_fours(int lines, int length, const Body& body) {
  vectorised([=] {
    for (std::ptrdiff_t line = 0; line < lines; ++line) {
      std::ptrdiff_t first = 0;
      for (; first + lanes <= length; first += lanes) body(line, first, lanes);
      if (first < length) body(line, first, length % lanes);
    }
  });
}

bool splits_into_lanes(int nx) { return nx % lanes == 0 && LaneTransform::is_quick(nx / lanes); }

}  // namespace

// For FFTW a line has room for its modes, and then for its points.
RowTransform::RowTransform(const FourierGrid& grid)
    : nx_(grid.nx()),
      max_n_(grid.max_n()),
      columns_(column_count(grid.whole())),
      length_((nx_ + lanes - 1) / lanes),
      groups_(splits_into_lanes(nx_) ? round_up(length_, lanes) : length_),
      batch_(std::max(1, batch_room / length_)),
      pitch_(splits_into_lanes(nx_) ? length_ : 2 * length_),
      quarter_(splits_into_lanes(nx_) ? length_ : 1) {
  if (!splits_into_lanes(nx_)) {
    const auto plan = [&](FftwPlan::Direction way) { return FftwPlan(way, nx_, 1, {1, nx_}, {1, nx_}); };
    library_ = {plan(FftwPlan::Direction::to_points), plan(FftwPlan::Direction::to_modes)};
    return;
  }
  twiddles_.resize(groups_);
  for (int slot = 0; slot < length_; ++slot) {
    for (int r = 0; r < lanes; ++r)
      twiddles_[slot / lanes * lanes + r].set(slot % lanes,
                                              std::polar(1.0, 2 * pi * r * quarter_.point_at(slot) / nx_));
  }
}

int RowTransform::point_at(int group, int lane) const {
  if (library_) return lanes * group + lane;
  const int slot = group / lanes * lanes + lane;
  return slot < length_ ? quarter_.point_at(slot) + group % lanes * length_ : nx_;
}

[[gnu::noinline]] void RowTransform::to_points(ComplexPack* room, int lines,
                                               Strided<ComplexPack> points) const {
  for (int line = 0; library_ && line < lines; ++line) {
    Complex *modes = reinterpret_cast<Complex*>(room + line * pitch_), *values = modes + lanes * groups_;
    library_->to_points(modes, values);
    std::fill(values + nx_, values + lanes * groups_, 0);
    for (int i = 0; i < lanes * groups_; ++i) (&points[i / lanes])[line].set(i % lanes, values[i]);
  }
  if (library_) return;
  quarter_.to_points(room, {room, 1}, lines);
  in_fours(lines, length_,
           [=, length = length_, twiddles = twiddles_.data()](auto line, auto first, int count) {
             across_to_points(room + line * length + first, count, twiddles + first,
                              {&points[first] + line, points.stride});
           });
}

[[gnu::noinline]] void RowTransform::to_modes(Strided<const ComplexPack> points, int lines,
                                              ComplexPack* room) const {
  for (int line = 0; library_ && line < lines; ++line) {
    Complex *modes = reinterpret_cast<Complex*>(room + line * pitch_), *values = modes + lanes * groups_;
    for (int i = 0; i < nx_; ++i) values[i] = (&points[i / lanes])[line][i % lanes];
    library_->to_modes(values, modes);
  }
  if (library_) return;
  in_fours(lines, length_,
           [=, length = length_, twiddles = twiddles_.data()](auto line, auto first, int count) {
             across_to_modes({&points[first] + line, points.stride}, twiddles + first, count,
                             room + line * length + first);
           });
  quarter_.to_modes({room, 1}, room, lines);
}

}  // namespace stillfilm
