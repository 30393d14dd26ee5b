#include "analysis/robustness/margins.hpp"

#include <fmt/format.h>

#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <numeric>

#include "core/geometry.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace stillfilm {
namespace {

using Passes = std::function<bool(double)>;

/// Goes from 0, which passes, in growing steps up to `last`, and then halves the gap to the first failure.
std::optional<double> edge_of(const Passes& passes, double first, double last,
                              double longest_step = HUGE_VAL) {
  double good = 0, bad = std::min(first, last);
  while (passes(bad)) {
    if (bad >= last) return std::nullopt;
    good = std::exchange(bad, std::min(bad + std::min(bad, longest_step), last));
  }
  while (bad - good > 0.01 * std::min(bad, longest_step) && bad > 1e-4 * first) {
    const double middle = (good + bad) / 2;
    (passes(middle) ? good : bad) = middle;
  }
  return good;
}

class MarginSearch {
 public:
  MarginSearch(const LoopTrial& trial, std::uint64_t seed, const Monitor& monitor)
      : trial_(trial), seed_(seed), monitor_(monitor) {}

  Margins run() && {
    std::vector<std::function<void(const Monitor&)>> jobs;
    for (const int end : {1, 0}) {
      jobs.emplace_back([this, end](const Monitor& polled) {
        if (const auto factor = factor_edge("Reynolds number", &RigChange::reynolds, end, 16, polled))
          found_.reynolds[end] = *factor * trial_.rig().plant.film.reynolds;
      });
      jobs.emplace_back([this, end](const Monitor& polled) {
        found_.gain[end] = factor_edge("gain", &RigChange::strength, end, 100, polled);
      });
    }
    jobs.emplace_back([this](const Monitor& polled) {
      found_.delay = edge_of([&](double delay) { return passes("delay", {.delay = delay}, polled); }, 0.1,
                             trial_.longest_added_delay());
    });
    jobs.emplace_back([this](const Monitor& polled) {
      found_.lag = edge_of([&](double lag) { return passes("lag", {.lag = lag}, polled); }, 0.1, 1e3);
    });
    std::atomic<int> done = 0;
    parallel_for(static_cast<int>(jobs.size()), monitor_, [&](int i, const Monitor& polled) {
      jobs[i]({.stop_requested = polled.stop_requested});
      polled.progress("margins", ++done / static_cast<double>(jobs.size()));
    });
    monitor_.progress("margins", 1);

    const auto [jets, sensors] = trial_.distinct_points();
    found_.dead_jet = worst_loss("dead jets", &RigChange::dead_jet, jets);
    found_.dead_sensor = worst_loss("dead sensors", &RigChange::dead_sensor, sensors);
    found_.position = tolerance();
    for (const auto& [what, reason] : troubles_)
      monitor_.warn(
          fmt::format("the margin in {} may be wider than given, for a rig that could not be judged counts "
                      "as a failure: {}",
                      what, reason));
    return found_;
  }

 private:
  bool passes(const std::string& what, const RigChange& change, const Monitor& polled) {
    try {
      return trial_.passes(change, polled);
    } catch (const Interrupted&) {
      throw;
    } catch (const Error& error) {
      const std::lock_guard lock(mutex_);
      troubles_.emplace(what, error.what());
      return false;
    }
  }

  std::optional<double> factor_edge(const std::string& what, double RigChange::*factor, int end, double most,
                                    const Monitor& polled) {
    const double sign = end == 0 ? -1 : 1;
    const auto at = [&](double exponent) {
      RigChange change;
      change.*factor = std::exp(sign * exponent);
      return passes(what, change, polled);
    };
    const std::optional<double> exponent = edge_of(at, 0.15, std::log(most), 0.6);
    return exponent ? std::optional(std::exp(sign * *exponent)) : std::nullopt;
  }

  std::optional<WorstLoss> worst_loss(const char* stage, std::optional<int> RigChange::*dead,
                                      const std::vector<int>& points) {
    if (points.empty()) return std::nullopt;
    const auto measure = [&](int point, const Monitor& polled, bool rough) {
      RigChange change;
      change.*dead = point;
      return trial_.measure(change, {.stop_requested = polled.stop_requested}, rough);
    };
    // Proofs are slow where there are many points, so only the worst gets one.
    const int count = static_cast<int>(points.size());
    const bool rough = count > 16;
    std::vector<double> measures(count);
    std::atomic<int> done = 0;
    parallel_for(count, monitor_, [&](int i, const Monitor& polled) {
      measures[i] = measure(points[i], polled, rough);
      polled.progress(stage, 1.0 * ++done / count);
    });
    monitor_.progress(stage, 1);
    const auto worst = std::ranges::max_element(measures);
    const int point = points[worst - measures.begin()];
    return WorstLoss{point, rough ? measure(point, monitor_, false) : *worst};
  }

  std::vector<Point> misplaced(int trial, double rms) const {
    const FourierGrid grid = trial_.rig().plant.grid.shown();
    const double each = grid.nz() == 1 ? rms : rms / std::sqrt(2);
    Random random(seed_, trial);
    std::vector<Point> jets = trial_.rig().jets;
    for (Point& jet : jets) {
      jet.x += each * random.normal();
      jet.x = grid.open() ? std::clamp(jet.x, 0.0, grid.length()) : wrapped(jet.x, grid.length());
      if (grid.nz() > 1) jet.z = wrapped(jet.z + each * random.normal(), grid.width());
    }
    return jets;
  }

  std::vector<int> failing(std::vector<int> trials, double rms) {
    std::vector<int> passed(position_trials);
    parallel_for(static_cast<int>(trials.size()), monitor_, [&](int i, const Monitor& polled) {
      passed[trials[i]] = int{
          passes("position", {.jets = misplaced(trials[i], rms)}, {.stop_requested = polled.stop_requested})};
    });
    std::erase_if(trials, [&](int trial) { return passed[trial] != 0; });
    return trials;
  }

  // Each trial is one pattern of errors, scaled. One that passes at some size is taken to pass below it.
  std::optional<double> tolerance() {
    constexpr std::size_t allowed = position_trials / 20;
    const FourierGrid grid = trial_.rig().plant.grid.shown();
    std::vector<int> all(position_trials), failed;
    std::iota(all.begin(), all.end(), 0);
    const double first = grid.length() / 512;
    double bad = first;
    while (bad < grid.length() / 2 && failing({0, 1, 2, 3}, bad).empty()) bad *= 2;
    for (; (failed = failing(all, bad)).size() <= allowed; bad *= 1.5) {
      if (bad >= grid.length() / 2) return std::nullopt;
    }
    double good = 0;
    for (int round = 1; bad - good > 0.02 * bad && bad > 1e-3 * first; ++round) {
      monitor_.progress("positions", round / (round + 3.0));
      const double middle = good == 0 ? 0.7 * bad : (good + bad) / 2;
      std::vector<int> still = failing(failed, middle);
      (still.size() <= allowed ? good : bad) = middle;
      if (still.size() > allowed) failed = std::move(still);
    }
    monitor_.progress("positions", 1);
    return good;
  }

  const LoopTrial& trial_;
  std::uint64_t seed_;
  const Monitor& monitor_;
  Margins found_;
  std::mutex mutex_;
  std::map<std::string, std::string> troubles_;
};

}  // namespace

Margins find_margins(const LoopTrial& trial, std::uint64_t seed, const Monitor& monitor) {
  return MarginSearch(trial, seed, monitor).run();
}

}  // namespace stillfilm
