#include "analysis/robustness/margins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

#include "analysis/robustness/nyquist.hpp"
#include "core/geometry.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "physics/film_constants.hpp"

namespace stillfilm {
namespace {

constexpr double largest_gain_factor = 100, largest_film_factor = 16, longest_added_lag = 1e3;

/// One way in which a rig can stray from its case.
struct Direction {
  const char *name, *key;
  double RigChange::*value;
  /// A factor is exp(sign x). With 0, x itself is added.
  int sign;
  SearchReach stretch;
  std::optional<double>* margin;
  /// The first x at which Nyquist's criterion fails, where it applies.
  std::optional<double> crossing = {};

  double value_at(double x) const { return sign == 0 ? x : std::exp(sign * x); }
  RigChange change_at(double x) const {
    RigChange change;
    change.*value = value_at(x);
    return change;
  }
};

class MarginSearch {
 public:
  MarginSearch(const LoopTrial& trial, std::uint64_t seed, Margins& found, const Monitor& monitor)
      : trial_(trial), seed_(seed), monitor_(monitor), found_(found) {}

  void run() && {
    found_.unfinished = {"dead_actuator", "dead_sensor", "position"};
    for (const Direction& direction : directions()) found_.unfinished.insert(direction.key);
    try {
      find_all();
    } catch (const Interrupted&) {
      give_warnings();
      throw;
    }
    give_warnings();
  }

 private:
  void give_warnings() const {
    for (const auto& [about, warning] : warnings_) monitor_.warn(warning);
  }

  void finished(const char* key) {
    const std::lock_guard lock(mutex_);
    found_.unfinished.extract(key);
  }

  void find_all() {
    if (const std::optional<OpenLoop> loop = trial_.open_loop(1e-8)) follow_loci(*loop);
    start_ = trial_({}, Care::exact, monitor_).sounding;
    const std::vector<Direction> all = directions();
    std::atomic<int> done = 0;
    parallel_for(static_cast<int>(all.size()), monitor_, [&](int i, const Monitor& polled) {
      find_margin(all[i], {.stop_requested = polled.stop_requested});
      finished(all[i].key);
      polled.progress("margins", ++done / static_cast<double>(all.size()));
    });
    monitor_.progress("margins", 1);

    const auto [jets, sensors] = trial_.distinct_points();
    found_.dead_jet = worst_loss("dead jets", &RigChange::dead_jet, jets);
    finished("dead_actuator");
    found_.dead_sensor = worst_loss("dead sensors", &RigChange::dead_sensor, sensors);
    finished("dead_sensor");
    found_.position = tolerance();
    finished("position");
  }

  void follow_loci(const OpenLoop& loop) {
    const double most = std::log(largest_gain_factor);
    const Crossings crossings =
        first_crossings(loop, {most, most, trial_.longest_added_delay(), longest_added_lag}, monitor_);
    crossings_ = crossings.first;
    // Hundreds of layouts are to be tried, so a large film does without its weakest states.
    misplaced_.emplace(loop.states() > 2000 ? trial_.open_loop(1e-4).value_or(loop) : loop,
                       crossings.landmarks);
  }

  // The slowest come first, for the threads' sake.
  std::vector<Direction> directions() {
    const auto crossing = [&](double Leeway::*change, bool applies = true) {
      return crossings_ && applies ? std::optional(*crossings_.*change) : std::nullopt;
    };
    const auto factors = [](double most) { return SearchReach{0.08, 0.5, std::log(most), 0.35}; };
    const Film& film = trial_.rig().plant.film;
    const SearchReach films = factors(largest_film_factor), gains = factors(largest_gain_factor);
    std::vector<Direction> all;
    for (const int end : {1, 0}) {
      const int sign = 2 * end - 1;
      all.push_back(
          {"Reynolds number", "reynolds", &RigChange::reynolds, sign, films, &found_.reynolds[end]});
      if (!film.fluid) continue;
      all.push_back({"flow rate", "flow_rate", &RigChange::flow_rate, sign, films, &found_.flow_rate[end]});
      all.push_back(
          {"viscosity", "viscosity", &RigChange::viscosity, -sign, films, &found_.viscosity[1 - end]});
    }
    // Waves travel at about 2, so in this time a typical one turns by 12°. It is no round number, since a
    // chain keeps a round delay as it is, but rounds up those just below it.
    const double moment = pi / 30 / FilmConstants(film).typical_wavenumber();
    all.push_back({"lag",
                   "lag",
                   &RigChange::lag,
                   0,
                   {moment, 0.5, longest_added_lag},
                   &found_.lag,
                   crossing(&Leeway::lag, trial_.keeps_form_with_lag())});
    all.push_back({"delay",
                   "delay",
                   &RigChange::delay,
                   0,
                   {moment, 0.35, trial_.longest_added_delay()},
                   &found_.delay,
                   crossing(&Leeway::delay, trial_.keeps_form_with_delay())});
    all.push_back(
        {"gain", "gain", &RigChange::strength, -1, gains, &found_.gain[0], crossing(&Leeway::less_gain)});
    all.push_back(
        {"gain", "gain", &RigChange::strength, 1, gains, &found_.gain[1], crossing(&Leeway::more_gain)});
    return all;
  }

  void find_margin(const Direction& direction, const Monitor& monitor) {
    const std::optional<Edge> edge = edge_along(direction, monitor);
    if (edge) {
      *direction.margin = direction.value_at(edge->inside);
      note_trouble(direction.name, edge->trouble);
    }
    const std::vector<Mode> missed =
        trial_.missed_modes(direction.change_at(edge ? edge->inside : direction.stretch.last), monitor);
    if (missed.empty()) return;
    note(direction.name + std::string(" on the grid"),
         fmt::format(
             "the margin in {} may be narrower than given: at its end mode {} is unstable, but the grid "
             "cannot hold it, so it is left out; use a finer grid",
             direction.name, mode_text(missed.front())));
  }

  // A quicker method may propose the edge, but the calculation of `check` has the last word.
  std::optional<Edge> edge_along(const Direction& direction, const Monitor& monitor) const {
    const auto sounder = [&](Care care) {
      return [&, care](double x) {
        return judged([&] { return trial_(direction.change_at(x), care, monitor).sounding; });
      };
    };
    SearchReach stretch = direction.stretch;
    std::optional<Edge> proposed;
    if (const std::optional<double> crossing = direction.crossing) {
      if (*crossing < stretch.last) proposed = Edge{*crossing - 0.002 * std::min(*crossing, stretch.longest)};
      // `check` cannot delay a law that reads no sensors.
      if (direction.value == &RigChange::delay) return proposed;
    } else if (trial_.searches_roughly()) {
      proposed = first_edge(sounder(Care::rough), start_, stretch);
    } else {
      return first_edge(sounder(Care::exact), start_, stretch);
    }
    if (proposed) stretch.last = proposed->inside;
    if (sounder(Care::exact)(stretch.last).passes) return proposed;
    return first_edge(sounder(Care::exact), start_, stretch);
  }

  static Sounding judged(const std::function<Sounding()>& sound) {
    try {
      return sound();
    } catch (const Interrupted&) {
      throw;
    } catch (const Error& error) {
      return {.trouble = error.what()};
    }
  }

  void note(const std::string& about, const std::string& warning) {
    const std::lock_guard lock(mutex_);
    warnings_.emplace(about, warning);
  }

  void note_trouble(const std::string& margin, const std::string& trouble) {
    if (trouble.empty()) return;
    note(margin,
         fmt::format("the margin in {} may be wider than given, for a rig that could not be judged counts "
                     "as a failure: {}",
                     margin, trouble));
  }

  std::optional<WorstLoss> worst_loss(const char* stage, std::optional<int> RigChange::*dead,
                                      std::vector<int> points) {
    if (points.empty()) return std::nullopt;
    const auto worst_of = [&](Care care) {
      const int count = static_cast<int>(points.size());
      std::vector<WorstLoss> losses(count);
      std::atomic<int> done = 0;
      parallel_for(count, monitor_, [&](int i, const Monitor& polled) {
        RigChange change;
        change.*dead = points[i];
        losses[i] = {points[i], trial_(change, care, {.stop_requested = polled.stop_requested}).measure};
        polled.progress(stage, 1.0 * ++done / count);
      });
      monitor_.progress(stage, 1);
      return std::ranges::max(losses, {}, &WorstLoss::measure);
    };
    if (points.size() <= 16 || !(misplaced_ || trial_.searches_roughly())) return worst_of(Care::exact);
    // Exact trials are slow where there are many points. One shows that a loss defeats the law, but it takes
    // them all to show that none does.
    const std::vector<int> all = std::exchange(points, {worst_of(Care::rough).point});
    if (const WorstLoss worst = worst_of(Care::exact); !(worst.measure < trial_.limit())) return worst;
    points = all;
    return worst_of(Care::exact);
  }

  std::vector<Point> misplaced(int trial, double rms) const {
    const FourierGrid grid = trial_.rig().plant.grid.shown();
    const double each = grid.nz() == 1 ? rms : rms / std::sqrt(2);
    Random random(seed_, trial);
    std::vector<Point> jets = trial_.rig().jets;
    for (long i = 0; Point & jet : jets) {
      if (!kind_of(trial_.rig().actuators.of(i++).kind).placed) continue;
      jet.x += each * random.normal();
      jet.x = grid.topology().inside(jet.x, grid.length());
      if (grid.nz() > 1) jet.z = wrapped(jet.z + each * random.normal(), grid.period());
    }
    return jets;
  }

  std::vector<int> failing(std::vector<int> trials, double rms) {
    std::vector<std::optional<bool>>& passed =
        position_results_.try_emplace(rms, position_trials).first->second;
    parallel_for(static_cast<int>(trials.size()), monitor_, [&](int i, const Monitor& polled) {
      if (passed[trials[i]].has_value()) return;
      const std::vector<Point> jets = misplaced(trials[i], rms);
      const Sounding sounding = judged([&] {
        return misplaced_
                   ? Sounding{misplaced_->stay_stable(jets)}
                   : trial_({.jets = jets}, Care::rough, {.stop_requested = polled.stop_requested}).sounding;
      });
      passed[trials[i]] = sounding.passes;
      note_trouble("position", sounding.trouble);
    });
    std::erase_if(trials, [&](int trial) { return passed[trial] == true; });
    return trials;
  }

  // Each trial is one pattern of errors, scaled. The search follows those that fail at a larger size, but one
  // that passes there may fail below it, so all are tried at the answer.
  std::optional<double> tolerance() {
    constexpr std::size_t allowed = position_trials / 20;
    const double length = trial_.rig().plant.grid.shown().length(), first = length / 512;
    std::vector<int> all(position_trials), failed;
    std::iota(all.begin(), all.end(), 0);
    double bad = first;
    while (bad < length / 2 && failing({0, 1, 2, 3}, bad).empty()) bad *= 2;
    for (; (failed = failing(all, bad)).size() <= allowed; bad *= 1.5) {
      if (bad >= length / 2) return std::nullopt;
    }
    double good = 0;
    for (int round = 1; bad > 1e-3 * first; ++round) {
      monitor_.progress("positions", round / (round + 3.0));
      const bool is_answer = bad - good <= 0.02 * bad;
      const double size = is_answer ? good : good == 0 ? 0.7 * bad : (good + bad) / 2;
      std::vector<int> still = failing(is_answer ? all : failed, size);
      if (still.size() > allowed) {
        failed = std::move(still);
        bad = size;
        if (is_answer) good = 0;
      } else if (is_answer) {
        break;
      } else {
        good = size;
      }
    }
    monitor_.progress("positions", 1);
    return good;
  }

  const LoopTrial& trial_;
  std::uint64_t seed_;
  const Monitor& monitor_;
  Margins& found_;
  Sounding start_;
  std::optional<Leeway> crossings_;
  std::optional<MisplacedJets> misplaced_;
  std::map<double, std::vector<std::optional<bool>>> position_results_;  // By rms and trial.
  std::mutex mutex_;
  std::map<std::string, std::string> warnings_;  // The first about each thing.
};

}  // namespace

void find_margins(const LoopTrial& trial, std::uint64_t seed, Margins& found, const Monitor& monitor) {
  MarginSearch(trial, seed, found, monitor).run();
}

}  // namespace stillfilm
