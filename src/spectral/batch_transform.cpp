#include "spectral/batch_transform.hpp"

#include <algorithm>

namespace stillfilm {
namespace {

constexpr auto to_points = FftwPlan::Direction::to_points;
constexpr auto to_modes = FftwPlan::Direction::to_modes;

// A row lies in short pieces, a column apart, and the processor cannot foresee the next.
constexpr int columns_ahead = 6;

// The lines of a short row are interleaved, which is quicker to fill. A long row would not fit the cache that
// way.
FftwPlan::Spacing row_spacing(const FourierGrid& grid, Lines lines) {
  if (grid.nx() * lines.count() * sizeof(Complex) < 200'000) return {lines.count(), 1};
  return {1, grid.nx() + 4};
}

}  // namespace

// The pitches are padded, because a power of two would map every line to the same few sets of the cache.
BatchTransform::BatchTransform(const FourierGrid& grid, Lines in, Lines out, int workers)
    : grid_(grid),
      in_(in),
      out_(out),
      spectra_(std::max(in.spectra(), out.spectra())),
      column_pitch_(packs_per_column(grid) + 2),
      mixed_pitch_(round_up(grid.nz() * spectra_, 4) + 4),
      mixed_(column_count(grid) * mixed_pitch_),
      row_in_(row_spacing(grid, in)),
      row_out_(row_spacing(grid, out)),
      scratch_(workers, {AlignedVector<Pack>(in.spectra() * column_pitch_),
                         AlignedVector<Pack>(out.spectra() * column_pitch_),
                         AlignedVector<Complex>((grid.nx() + 4) * in.count()),
                         AlignedVector<Complex>((grid.nx() + 4) * out.count())}),
      z_to_points_(to_points, grid.nz(), in.spectra(), {1, 2 * column_pitch_}, {spectra_, 1}),
      x_to_points_(to_points, grid.nx(), in.count(), row_in_, {1, 2 * row_pitch()}),
      x_to_modes_(to_modes, grid.nx(), out.count(), {1, 2 * row_pitch()}, row_out_),
      z_to_modes_(to_modes, grid.nz(), out.spectra(), {spectra_, 1}, {1, 2 * column_pitch_}) {}

void BatchTransform::send_column(int n, int worker) {
  prefetch(mixed(n, 0), mixed_pitch_);
  z_to_points_(as_modes(scratch_[worker].column_in.data()), mixed(n, 0));
}

// A line holds A + iB, so its modes ±n are Â + iB̂ and conj(Â − iB̂). On a sloped line B̂ = ikÂ.
void BatchTransform::receive_row(int z, int worker, Pack* points) {
  Complex* row = scratch_[worker].row_in.data();
  vectorised([&] {
    const int sloped = in_.sloped;
    const int lines = in_.count();
    const auto [step, apart] = row_in_;
    const Complex* mean = mixed(0, z);
    for (int i = 0; i < sloped; ++i) row[i * apart] = mean[i].real();
    for (int i = sloped; i < lines; ++i)
      row[i * apart] = {mean[2 * i - sloped].real(), mean[2 * i - sloped + 1].real()};

    const double k1 = grid_.k(1);
    for (int n = 1; n <= grid_.max_n(); ++n) {
      const Complex* field = mixed(n, z);
      prefetch(mixed(std::min(n + columns_ahead, grid_.max_n()), z), in_.spectra());
      const Strided<Complex> plus{row + n * step, apart}, minus{row + (grid_.nx() - n) * step, apart};
      const double k = n * k1;
      for (int i = 0; i < sloped; ++i) {
        const HalfPack a = load(field[i]);
        store(plus[i], (1 - k) * a);
        store(minus[i], HalfPack{1 + k, -1 - k} * a);
      }
      for (int i = sloped; i < lines; ++i) {
        const HalfPack a = load(field[2 * i - sloped]);
        const HalfPack ib = times_i(load(field[2 * i - sloped + 1]));
        store(plus[i], a + ib);
        store(minus[i], conjugate(a - ib));
      }
    }
  });
  x_to_points_(row, as_modes(points));
}

void BatchTransform::send_row(int z, int worker, const Pack* points) {
  Complex* row = scratch_[worker].row_out.data();
  x_to_modes_(reinterpret_cast<const Complex*>(points), row);
  vectorised([&] {
    const int sloped = out_.sloped;
    const int lines = out_.count();
    const auto [step, apart] = row_out_;
    const double half = 0.5 / grid_.field_size();
    const double k1 = grid_.k(1);
    for (int n = 0; n <= grid_.max_n(); ++n) {
      Complex* field = mixed(n, z);
      const Strided<const Complex> plus{row + n * step, apart},
          minus{row + (n == 0 ? 0 : grid_.nx() - n) * step, apart};
      const double of_plus = half * (1 + n * k1);
      const HalfPack of_minus = half * (1 - n * k1) * HalfPack{1, -1};
      for (int i = 0; i < sloped; ++i) store(field[i], of_plus * load(plus[i]) + of_minus * load(minus[i]));
      for (int i = sloped; i < lines; ++i) {
        const HalfPack a = half * load(plus[i]);
        const HalfPack b = half * conjugate(load(minus[i]));
        store(field[2 * i - sloped], a + b);
        store(field[2 * i - sloped + 1], times_i(b - a));
      }
    }
  });
}

Strided<const Pack> BatchTransform::receive_column(int n, int worker) {
  Pack* column = scratch_[worker].column_out.data();
  prefetch(mixed(n, 0), mixed_pitch_);
  z_to_modes_(mixed(n, 0), as_modes(column));
  return {column, column_pitch_};
}

}  // namespace stillfilm
