#include "analysis/placement/search.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"
#include "core/random.hpp"

namespace stillfilm {
namespace {

constexpr int exploring_rounds = 6;
constexpr int trials_a_round = 8;
constexpr std::size_t polished_trials = 4;

}  // namespace

PlacementSearch::PlacementSearch(const LawRequest& request, const PlacementSettings& settings,
                                 const Monitor& monitor)
    : request_(request),
      grid_(request.rig.plant.grid),
      settings_(settings),
      monitor_(monitor),
      exact_(request, LayoutScorer::Accuracy::exact, monitor) {}

bool PlacementSearch::time_is_up(double until_seconds) {
  if (seconds() < until_seconds) return false;
  ran_out_ = true;
  return true;
}

double PlacementSearch::gain_ratio(int count, double gain) const {
  const auto lattice = lattice_gains_.find(count);
  return lattice != lattice_gains_.end() && lattice->second > 0 ? gain / lattice->second : 1;
}

const LayoutScorer& PlacementSearch::rough_scorer(int count) {
  if (count != rough_count_) {
    LawRequest coarse = request_;
    coarse.rig.plant = coarsened_for_search(request_.rig.plant, count);
    rough_ = std::make_unique<LayoutScorer>(std::move(coarse), LayoutScorer::Accuracy::rough, monitor_);
    rough_count_ = count;
  }
  return *rough_;
}

std::optional<Score> PlacementSearch::score(const LayoutScorer& scorer, const Trial& trial, double softness,
                                            const Monitor& monitor) {
  monitor.throw_if_stopped();
  monitor.progress("place", std::min(seconds() / settings_.seconds, 0.99));
  ++evaluations_;
  return scorer(trial.symmetry.repeat(trial.cell, grid_), softness, monitor);
}

void PlacementSearch::confirm(const std::vector<Trial>& trials, std::size_t most, double until_seconds) {
  for (std::size_t i = 0; i < std::min(most, trials.size()) && std::isfinite(trials[i].growth); ++i) {
    if (i > 0 && time_is_up(until_seconds)) return;
    const std::optional<Score> exact = score(exact_, trials[i], 0, monitor_);
    std::vector<Point> positions = trials[i].symmetry.repeat(trials[i].cell, grid_);
    const int count = static_cast<int>(positions.size());
    // A tie goes to the earlier layout, which is the simpler.
    if (!exact || exact->growth > best(count).growth - 1e-9) continue;
    best_[count] = {std::move(positions), exact->growth, trials[i].gain};
    history_.push_back({evaluations_, seconds(), count, exact->growth});
  }
}

const Placement& PlacementSearch::try_lattices(int count, double until_seconds) {
  std::vector<Trial> trials;
  for (const LatticeShape& shape : all_lattices(count, grid_)) {
    trials.push_back({shape, {{grid_.length() / (2 * shape.columns), grid_.width() / (2 * shape.rows)}}});
  }
  const LayoutScorer& scorer = rough_scorer(count);
  parallel_for(static_cast<int>(trials.size()), monitor_, [&](int i, const Monitor& relay) {
    if (i > 0 && time_is_up(until_seconds)) return;
    if (const std::optional<Score> rough = score(scorer, trials[i], 0, relay)) {
      trials[i].growth = rough->growth;
      trials[i].gain = rough->gain;
    }
  });
  std::ranges::stable_sort(trials, {}, &Trial::growth);
  confirm(trials, 3, until_seconds);
  if (!best(count).positions.empty()) lattice_gains_.try_emplace(count, best(count).gain);
  return best(count);
}

// A symmetry leaves fewer unknowns, and splits each evaluation into small classes, so the rounds start with
// the smallest cells.
std::vector<PlacementSearch::Trial> PlacementSearch::random_trials(int count, int round) const {
  std::vector<int> cell_sizes;
  for (int size = 2; size <= count; ++size) {
    if (count % size == 0 && (size <= 16 || cell_sizes.empty())) cell_sizes.push_back(size);
  }
  const int size = cell_sizes[round * cell_sizes.size() / exploring_rounds];
  const std::vector<LatticeShape> symmetries = all_lattices(count / size, grid_);
  Random random(settings_.seed, static_cast<std::uint64_t>(count) * exploring_rounds + round);
  std::vector<Trial> trials(trials_a_round);
  for (int i = 0; i < trials_a_round; ++i) {
    trials[i].symmetry = symmetries[(round * trials_a_round + i) % symmetries.size()];
    for (int point = 0; point < size; ++point) {
      trials[i].cell.push_back({grid_.length() * random.uniform(), grid_.width() * random.uniform()});
    }
  }
  return trials;
}

void PlacementSearch::descend(std::vector<Trial>& trials, const LayoutScorer& scorer,
                              const Refinement& each_point, double softness, double until_seconds) {
  parallel_for(static_cast<int>(trials.size()), monitor_, [&](int i, const Monitor& relay) {
    Trial& kept = trials[i];
    const int free_points = static_cast<int>(kept.cell.size()) - 1;
    const int count = (free_points + 1) * kept.symmetry.columns * kept.symmetry.rows;
    double worst = 0;
    // One layout of many free points can take longer than the whole search may, so the clock stops it too.
    Monitor hurried = relay;
    hurried.stop_requested = [&] { return time_is_up(until_seconds) || relay.stop_requested(); };
    const auto cost = [&](const std::vector<Point>& cell) -> std::optional<double> {
      std::optional<Score> result;
      try {
        result = score(scorer, {kept.symmetry, cell}, softness, hurried);
      } catch (const Interrupted&) {
        if (!time_is_up(until_seconds)) throw;
        return std::nullopt;
      }
      if (!result) return worst;
      // A layout with too large a gain is never kept, and a penalty leads the optimiser away from it.
      const double excess =
          settings_.max_gain ? std::log(std::max(1.0, gain_ratio(count, result->gain) / *settings_.max_gain))
                             : 0;
      if (excess == 0 && result->growth < kept.growth)
        kept = {kept.symmetry, cell, result->growth, result->gain};
      const double value = result->smooth + scorer.rate() * excess;
      worst = std::max(worst, value);
      return value;
    };
    refine_points(kept.cell, grid_, {each_point.step, each_point.evaluations * free_points}, cost);
  });
  std::ranges::stable_sort(trials, {}, &Trial::growth);
}

const Placement& PlacementSearch::refine(int count, double until_seconds) {
  if (count == 1 || time_is_up(until_seconds)) return best(count);
  const double now = seconds();
  const auto share = [&](double fraction) { return now + fraction * (until_seconds - now); };
  const LayoutScorer& scorer = rough_scorer(count);
  const double spacing = mean_spacing(grid_, count);

  std::vector<Trial> leaders;
  for (int round = 0; round < exploring_rounds && !reached(count) && !time_is_up(share(0.6)); ++round) {
    std::vector<Trial> trials = random_trials(count, round);
    descend(trials, scorer, {spacing / 4, 25}, 0.05, share(0.6));
    if (leaders.empty() || trials[0].growth < leaders[0].growth) confirm(trials, 1, until_seconds);
    leaders.insert(leaders.end(), trials.begin(), trials.end());
    std::ranges::stable_sort(leaders, {}, &Trial::growth);
    leaders.resize(polished_trials - 1);
  }

  // From here on every point is free. The best so far comes first, since it may be a lattice.
  if (!best(count).positions.empty()) leaders.insert(leaders.begin(), Trial{{}, best(count).positions});
  for (Trial& trial : leaders) trial = {{}, trial.symmetry.repeat(trial.cell, grid_)};
  double step = spacing / 10;
  for (const auto& [softness, fraction] : {std::pair(0.02, 0.8), std::pair(0.004, 0.93)}) {
    if (reached(count) || leaders.empty()) break;
    descend(leaders, scorer, {step, 50}, softness, share(fraction));
    confirm(leaders, 2, until_seconds);
    leaders.resize((leaders.size() + 1) / 2);
    step /= 4;
  }
  return best(count);
}

int search_for_fewest(PlacementSearch& search, double target, int most, double budget) {
  const auto lattice_reaches = [&](int count) {
    return search.try_lattices(count, budget / 2).growth <= target;
  };
  int too_few = 0;
  int enough = 1;
  int nearest = 1;
  while (!lattice_reaches(enough)) {
    // Some modes decay at their own rate whatever the actuators do, so more may bring nothing.
    if (search.best(enough).growth < search.best(nearest).growth - 1e-6) nearest = enough;
    if (enough == most || search.time_is_up(budget / 2)) break;
    too_few = enough;
    enough *= 2;
  }
  if (search.best(enough).growth > target) {
    if (search.refine(nearest, budget).growth > target) return nearest;
    enough = nearest;
    too_few = nearest / 2;
  }
  while (enough - too_few > 1 && !search.time_is_up(budget)) {
    const int middle = (too_few + enough) / 2;
    (lattice_reaches(middle) ? enough : too_few) = middle;
  }
  // Free positions may do with fewer. Growth is not monotonic in the count, so one failure does not end it.
  for (int count = enough - 1; count >= std::max(1, enough - 2) && !search.time_is_up(budget); --count) {
    const double until = (search.seconds() + budget) / 2;
    if (search.try_lattices(count, until).growth <= target || search.refine(count, until).growth <= target) {
      enough = count;
    }
  }
  return enough;
}

}  // namespace stillfilm
