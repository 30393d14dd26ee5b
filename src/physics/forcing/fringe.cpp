#include "physics/forcing/fringe.hpp"

#include <utility>

#include "core/pack_functions.hpp"
#include "core/threads.hpp"
#include "physics/plate/plate.hpp"

namespace stillfilm {

Fringe::Fringe(const Plant& plant)
    : grid_(plant.grid),
      along_(grid_),
      batch_(std::min(along_.batch(), grid_.max_m() + 1)),
      rates_(along_.groups()),
      changes_(rates_),
      rooms_(thread_count(), along_.room()),
      points_(thread_count(), rates_.size() * batch_) {
  const std::vector<double> rates = fringe_rates(plant);
  for (int group = 0; group < along_.groups(); ++group) {
    for (int lane = 0; lane < lanes; ++lane) {
      if (const int i = along_.point_at(group, lane); i < grid_.nx()) rates_[group][lane] = rates[i];
    }
  }
}

// The line of m ≥ 0 holds the modes (n, m), and the conjugates of (n, −m) as its negative n.
void Fringe::damp_lines(ModeArray& film, int state, int first, int worker) {
  const int count = std::min(batch_, grid_.max_m() + 1 - first), nz = grid_.nz();
  ComplexPack *room = rooms_[worker], *points = points_[worker];
  for (int m = first; m < first + count; ++m) {
    along_.put(room, m - first, [&, other = (nz - m) % nz](int column) {
      const ComplexPack* slots = film.column(column)[state];
      return Opposites{slots[m], conj(slots[other])};
    });
  }
  along_.to_points(room, count, {points, count});
  for (ComplexPack* point = points; const Pack change : changes_) {
    for (int line = 0; line < count; ++line, ++point) *point = change * *point;
  }
  along_.to_modes({points, count}, count, room);
  for (int m = first; m < first + count; ++m) {
    along_.take(room, m - first, [&, other = (nz - m) % nz](int column, const Opposites& modes) {
      ComplexPack* slots = film.column(column)[state];
      slots[other] = conj(modes.behind);
      slots[m] = modes.ahead;
    });
  }
}

void Fringe::damp(ModeArray& film, int states, double dt, const Team& team) {
  if (std::exchange(dt_, dt) != dt) {
    vectorised([&] {
      for (std::size_t i = 0; i < rates_.size(); ++i)
        changes_[i] = (exp(-dt * rates_[i]) - 1) / (1.0 * grid_.nx());
    });
  }
  const int batches = grid_.max_m() / batch_ + 1;
  team.for_each(states * batches, [&](int task, int worker) {
    vectorised([&] { damp_lines(film, task / batches, task % batches * batch_, worker); });
  });
}

}  // namespace stillfilm
