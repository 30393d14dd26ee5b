#include "simulation/law_scout.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stillfilm {
namespace {

// A jump that is nearer than this to the end of a step is moved there, since a shorter step would be a
// sliver.
constexpr double instant = 1e-6;
// Amplitudes that differ by less are round-off.
constexpr double least_change = 1e-10;
constexpr int most_probes = 48;
// The slots of a bisection.
constexpr int early = most_probes + 1, middle = most_probes + 2, late = most_probes + 3;

/// An even number of gaps, each no longer than `spacing`.
int gaps_in(double span, double spacing) {
  return std::clamp(2 * static_cast<int>(std::ceil(span / spacing / 2 - 1e-6)), 2, most_probes);
}

/// How far the strongest wave has moved downhill. The speed of long waves settles whole turns.
double travel(const FourierGrid& grid, const Spectrum& start, const Spectrum& end, double expected) {
  Complex strongest = 0;
  double k = 1;
  for (int i = grid.crew().leads() ? grid.nz() : 0; i < grid.spectrum_size(); ++i) {
    const Complex turn = start[i] * std::conj(end[i]);
    if (std::norm(turn) <= std::norm(strongest)) continue;
    strongest = turn;
    k = grid.k(grid.own_n().first + i / grid.nz());
  }
  double distance = expected + std::remainder(std::arg(strongest) - expected * k, 2 * pi) / k;
  grid.crew().broadcast(std::span(&distance, 1), grid.crew().rank_of_largest(std::norm(strongest)));
  return distance;
}

/// Interpolates in the frame of the waves, so that a crest keeps its height on the way.
void film_between(const FourierGrid& grid, const Spectrum& start, const Spectrum& end, double share,
                  double distance, Spectrum& between) {
  for (int n = grid.own_n().first, i = 0; n < grid.own_n().end(); ++n) {
    const Complex forth = std::polar(1 - share, -grid.k(n) * distance * share);
    const Complex back = std::polar(share, grid.k(n) * distance * (1 - share));
    for (const int next = i + grid.nz(); i < next; ++i) between[i] = forth * start[i] + back * end[i];
  }
}

/// The user's law sees only these two fields.
class GuessedFilm final : public Observation {
 public:
  GuessedFilm(const Spectrum& h, const Spectrum& q) : h_(h), q_(q) {}
  const Spectrum& state(int /*component*/) override { return h_; }
  const Spectrum& output(Observable which) override { return which == Observable::h ? h_ : q_; }

 private:
  const Spectrum &h_, &q_;
};

}  // namespace

LawScout::LawScout(const Plant& plant, std::size_t jets, double step)
    : grid_(plant.grid),
      speed_((2 + plant.film.wall_speed) * (grid_.reversed() ? -1 : 1)),
      step_(std::min(step, 0.1)),
      answers_(late + 1, Answer(jets)),
      h_(grid_.spectrum_size()),
      q_(h_) {}

void LawScout::ask(Chain& chain, double time, Observation& film, int slot) {
  std::ranges::copy(chain.respond(time, film, {}), answers_[slot].begin());
}

double LawScout::change(int slot, int other) const {
  double largest = 0;
  for (std::size_t j = 0; j < answers_[slot].size(); ++j)
    largest = std::max(largest, std::abs(answers_[slot][j] - answers_[other][j]));
  return largest;
}

bool LawScout::uneven(int last) const {
  double size = 0, miss = 0;
  for (int i = 0; i <= last; ++i) {
    const double s = 1.0 * i / last;
    for (std::size_t j = 0; j < answers_[i].size(); ++j) {
      const double parabola = (1 - s) * (1 - 2 * s) * answers_[0][j] +
                              4 * s * (1 - s) * answers_[last / 2][j] + s * (2 * s - 1) * answers_[last][j];
      size = std::max(size, std::abs(answers_[i][j]));
      miss = std::max(miss, std::abs(answers_[i][j] - parabola));
    }
  }
  return miss > 0.02 * size + least_change;
}

std::optional<double> LawScout::jump_at(Chain& chain, double time, Observation& film) {
  ask(chain, std::max(0.0, time - instant), film, early);
  ask(chain, time + instant, film, middle);
  if (change(early, middle) <= least_change) return std::nullopt;
  ask(chain, time + 3 * instant, film, late);
  return change(early, middle) > 100 * change(middle, late) ? std::optional(time + instant) : std::nullopt;
}

// Half of a smooth change falls into each half of its time, but all of a jump into one.
std::optional<LawScout::Reach> LawScout::jump_between(Chain& chain, double from, double to, Observation& film,
                                                      int slot) {
  answers_[early] = answers_[slot];
  answers_[late] = answers_[slot + 1];
  while (to - from > 1e-13 + 1e-15 * to) {
    const double whole = change(early, late), half = (from + to) / 2;
    if (whole <= least_change) return std::nullopt;
    ask(chain, half, film, middle);
    const bool first = change(early, middle) > 0.55 * whole;
    if (!first && change(middle, late) <= 0.55 * whole) return std::nullopt;
    (first ? to : from) = half;
    std::swap(answers_[first ? late : early], answers_[middle]);
  }
  return Reach{to, from};
}

LawScout::Reach LawScout::look_ahead(Chain& chain, double time, double until, Observation& film) {
  const double from = time + instant;
  if (until <= from) return {until, until};
  const int gaps = gaps_in(until - time, step_ / 4);
  const auto moment = [&](int i) { return std::lerp(from, until, 1.0 * i / gaps); };
  ask(chain, from, film, 0);
  for (int i = 0; i < gaps; ++i) {
    ask(chain, moment(i + 1), film, i + 1);
    const std::optional<Reach> jump = jump_between(chain, moment(i), moment(i + 1), film, i);
    if (jump) return {until - jump->until < instant / 2 ? until : jump->until, jump->last_moment};
  }
  return uneven(gaps) ? look_ahead(chain, time, (time + until) / 2, film) : Reach{until, until};
}

bool LawScout::passes_over(Chain& chain, double time, double until, Observation& start, Observation& end) {
  const double span = until - time;
  if (span <= 1.1 * step_) return false;
  const Spectrum &h0 = start.height(), &h1 = end.height(), &q0 = start.flux(), &q1 = end.flux();
  const double distance = travel(grid_, h0, h1, speed_ * span);
  const int gaps = gaps_in(span, step_ / 2);
  GuessedFilm film(h_, q_);
  for (int i = 0; i <= gaps; ++i) {
    const double share = 1.0 * i / gaps;
    film_between(grid_, h0, h1, share, distance, h_);
    film_between(grid_, q0, q1, share, distance, q_);
    ask(chain, std::lerp(time + instant, until, share), film, i);
  }
  return uneven(gaps);
}

}  // namespace stillfilm
