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
      lines_(grid_, plant.layout().states() * (grid_.max_m() + 1), {2, 2}, thread_count() * batch_),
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
template <class Body>
void Fringe::for_lines(ModeArray& film, int states, const Team& team, const Body& body) {
  team.for_each(column_count(grid_), [&](int column, int /*worker*/) {
    vectorised([&] {
      ComplexPack* line = lines_.column_to_write(column);  // It comes back in the same place.
      for (int state = 0; state < states; ++state) {
        ComplexPack* slots = film.column(column)[state];
        for (int m = 0; m <= grid_.max_m(); ++m, line += lines_.row_pitch())
          body(slots[m], slots[grid_.slot(-m)], line);
      }
    });
  });
}

void Fringe::damp_lines(Stretch lines, int worker) {
  ComplexPack *room = rooms_[worker], *points = points_[worker];
  for (int i = 0; i < lines.count; ++i) {
    along_.put(room, i, [row = lines_.row_to_read(lines.first + i)](int column) {
      return Opposites{row[column][0], row[column][1]};
    });
  }
  along_.to_points(room, lines.count, {points, lines.count});
  for (ComplexPack* point = points; const Pack change : changes_) {
    for (int i = 0; i < lines.count; ++i, ++point) *point = change * *point;
  }
  along_.to_modes({points, lines.count}, lines.count, room);
  for (int i = 0; i < lines.count; ++i) {
    along_.take(room, i, [row = lines_.row_to_write(lines.first + i)](int column, const Opposites& modes) {
      row[column][0] = modes.ahead;
      row[column][1] = modes.behind;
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
  for_lines(film, states, team, [](const ComplexPack& own, const ComplexPack& other, ComplexPack* line) {
    line[0] = own;
    line[1] = conj(other);
  });
  lines_.for_rows(Slabs::Use::change, [&](Stretch some) {
    const int end = std::min(some.end(), states * (grid_.max_m() + 1));
    team.for_each(std::max(0, end - some.first + batch_ - 1) / batch_, [&](int task, int worker) {
      const int first = some.first + task * batch_;
      vectorised([&] { damp_lines({first, std::min(batch_, end - first)}, worker); });
    });
  });
  for_lines(film, states, team, [](ComplexPack& own, ComplexPack& other, const ComplexPack* line) {
    other = conj(line[1]);
    own = line[0];
  });
}

}  // namespace stillfilm
