#include "physics/forcing/fringe.hpp"

#include <utility>

#include "core/threads.hpp"
#include "physics/plate/plate.hpp"

namespace stillfilm {
namespace {

// The modes m that are transformed together, which share cache lines.
constexpr int modes_together = 4;

int batch_of(const FourierGrid& grid) { return std::min(modes_together, grid.max_m() + 1); }

}  // namespace

Fringe::Fringe(const Plant& plant)
    : grid_(plant.grid),
      rates_(fringe_rates(plant)),
      changes_(rates_.size()),
      to_points_(FftwPlan::Direction::to_points, grid_.nx(), batch_of(grid_), {batch_of(grid_), 1},
                 {1, grid_.nx()}),
      to_modes_(FftwPlan::Direction::to_modes, grid_.nx(), batch_of(grid_), {1, grid_.nx()},
                {batch_of(grid_), 1}) {
  const AlignedVector<Complex> lines(grid_.nx() * batch_of(grid_));
  scratch_.resize(thread_count(), {lines, lines});
}

// The line of m ≥ 0 holds the modes (n, m), and the conjugates of (n, −m) as its negative n.
void Fringe::damp(ModeArray& film, int states, double dt, const Team& team) {
  const int nx = grid_.nx(), nz = grid_.nz(), batch = batch_of(grid_), batches = grid_.max_m() / batch + 1;
  if (std::exchange(dt_, dt) != dt) {
    for (int i = 0; i < nx; ++i) changes_[i] = std::expm1(-rates_[i] * dt) / nx;
  }
  team.for_each(states * batches, [&](int task, int worker) {
    auto& modes = scratch_[worker][0];
    auto& points = scratch_[worker][1];
    const int state = task / batches, first = task % batches * batch;
    const int count = std::min(batch, grid_.max_m() + 1 - first);
    const auto for_each_mode = [&](const auto& body) {
      for (int n = 0; n <= grid_.max_n(); ++n) {
        Complex* column = film.modes(n, state);
        for (int i = 0, m = first; i < count; ++i, ++m)
          body(column[m], column[m == 0 ? 0 : nz - m], modes[n * batch + i],
               modes[(n == 0 ? 0 : nx - n) * batch + i]);
      }
    };
    std::ranges::fill(modes, 0);
    for_each_mode([](Complex& own, Complex& mirrored, Complex& ahead, Complex& behind) {
      behind = std::conj(mirrored);
      ahead = own;
    });
    to_points_(modes.data(), points.data());
    for (int line = 0; line < count; ++line) {
      for (int i = 0; i < nx; ++i) points[line * nx + i] *= changes_[i];
    }
    to_modes_(points.data(), modes.data());
    for_each_mode([](Complex& own, Complex& mirrored, Complex& ahead, Complex& behind) {
      mirrored = std::conj(behind);
      own = ahead;
    });
  });
}

}  // namespace stillfilm
