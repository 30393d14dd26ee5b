#include "analysis/calibration/fit_verdict.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace stillfilm {
namespace {

constexpr double rough_misfit = 0.03, hopeless_misfit = 0.25, least_strength = 100;

/// Such as "sensor 2" or "sensors 1, 3".
std::string sensors_in_words(std::vector<int> sensors) {
  for (int& sensor : sensors) ++sensor;
  if (sensors.size() > 4) return fmt::format("the row of sensor {}", sensors[0]);
  return fmt::format("sensor{} {}", sensors.size() > 1 ? "s" : "", fmt::join(sensors, ", "));
}

std::string way_in_words(const Crossing& crossing) {
  return fmt::format("from {} to {}", crossing.from.empty() ? "the jets" : sensors_in_words(crossing.from),
                     sensors_in_words(crossing.to));
}

/// By the peak of the two rows' correlation, which needs no model.
bool runs_uphill(const Crossing& crossing, const LogSpectra& log) {
  if (crossing.from.empty()) return false;
  const auto whitened = [&](const std::vector<int>& row) -> ComplexVector {
    const ComplexVector sum = log.readings(Eigen::indexing::all, row).rowwise().sum();
    return (log.smoothed(sum.cwiseAbs2()).array() + 10 * log.noise_in_bin + 1e-100).pow(-0.3) * sum.array();
  };
  const Vector correlation =
      log.in_time(whitened(crossing.to).cwiseProduct(whitened(crossing.from).conjugate())).cwiseAbs();
  const long half = correlation.size() / 2;
  const double earlier = correlation.tail(half).maxCoeff();
  return earlier > 1.5 * correlation.head(half).maxCoeff() &&
         earlier > 5 * correlation.norm() / std::sqrt(2 * half);
}

class FitJudge {
 public:
  FitJudge(const RigFit& fit, const Rig& rig, const LogSpectra& log, const Monitor& monitor)
      : fit_(fit), log_(log), si_(rig.plant.film), monitor_(monitor) {}

  FitVerdict judge_crossings() && {
    double strength = 0;
    for (const auto& [crossing, used, agreement, prediction] : fit_.crossings) {
      if (runs_uphill(crossing, log_)) {
        fault(
            FitQuality::none,
            fmt::format(
                "the model does not fit: the waves reach {} before {}, so the columns of the log seem to be "
                "swapped, or sensors.positions lists the sensors in another order",
                sensors_in_words(crossing.to), sensors_in_words(crossing.from)));
      }
      const std::string rms = si_.length_text(std::sqrt(crossing.wave_variance()), 2);
      if (!used) {
        verdict_.explanation +=
            fmt::format(" The way {} is left out, for its waves are too large, with an rms of {}.",
                        way_in_words(crossing), rms);
        continue;
      }
      strength += agreement.strength;
      verdict_.explanation += fmt::format(" On the way {} the model predicts {:.1f}% of the variance.",
                                          way_in_words(crossing), 100 * std::max(0.0, agreement.explained));
      judge_misfit(crossing, agreement, rms);
    }
    if (strength < least_strength) {
      fault(FitQuality::none,
            "the model does not fit: the sensors' readings have next to nothing in common, so noise hides "
            "the waves, or "
            "the columns are not those of these sensors. Record for longer, or add control.dither");
    }
    if (!fit_.beside_jets.empty())
      verdict_.explanation +=
          fmt::format(" Too close to a working jet, and left out: {}.", sensors_in_words(fit_.beside_jets));
    return std::move(verdict_);
  }

 private:
  void fault(FitQuality quality, const std::string& message) {
    verdict_.quality = std::max(verdict_.quality, quality);
    monitor_.warn(message);
  }

  void judge_misfit(const Crossing& crossing, const Agreement& agreement, const std::string& rms) {
    const bool significant = agreement.squares > agreement.freedom + 4 * std::sqrt(2.0 * agreement.freedom);
    const double misfit = significant ? agreement.misfit : 0;
    if (crossing.wave_variance() > largest_fitted_rms * largest_fitted_rms) {
      const bool hopeless = misfit > hopeless_misfit || agreement.explained < 0.5;
      return fault(
          hopeless ? FitQuality::none : FitQuality::rough,
          fmt::format(
              "the model {}: it is linear, and the waves are too large, with an rms of {} on the way {}. "
              "Put two sensors nearer to the inlet, or record while a law keeps the waves small",
              hopeless ? "does not fit" : "fits only roughly", rms, way_in_words(crossing)));
    }
    if (misfit < rough_misfit) return;
    fault(
        misfit > hopeless_misfit ? FitQuality::none : FitQuality::rough,
        fmt::format(
            "the model {}: on the way {} its waves are off by {:.0f}%, which is no noise. A key that was not "
            "fitted may be wrong, such as film.viscosity, film.angle_deg{} or sensors.positions; add it to "
            "--fit. "
            "Check the order of the log's columns too",
            misfit > hopeless_misfit ? "does not fit" : "fits only roughly", way_in_words(crossing),
            100 * misfit, crossing.jets.empty() ? "" : ", actuators.strength, actuators.lag, sensors.delay"));
  }

  const RigFit& fit_;
  const LogSpectra& log_;
  Scales si_;
  const Monitor& monitor_;
  FitVerdict verdict_;
};

void add_once(std::vector<std::string>& keys, const std::string& key) {
  if (std::ranges::count(keys, key) == 0) keys.push_back(key);
}

/// Joins the unknowns whose errors go together, and are far larger for that.
std::vector<std::vector<long>> tied_unknowns(const RigFit& fit) {
  const Vector errors = fit.covariance.diagonal().cwiseSqrt();
  const auto suffers = [&](long i) { return errors[i] > 4 * fit.errors_alone[i]; };
  std::vector<long> labels(errors.size());
  std::iota(labels.begin(), labels.end(), 0);
  for (long i = 0; i < errors.size(); ++i) {
    for (long j = 0; j < i; ++j) {
      if (suffers(i) && suffers(j) && std::abs(fit.covariance(i, j)) > 0.6 * errors[i] * errors[j])
        std::ranges::replace(labels, long{labels[i]}, long{labels[j]});
    }
  }
  std::vector<std::vector<long>> groups(labels.size());
  for (long i = 0; i < errors.size(); ++i) groups[labels[i]].push_back(i);
  std::erase_if(groups, [](const std::vector<long>& group) { return group.size() < 2; });
  return groups;
}

}  // namespace

FitVerdict judge_fit(const RigFit& fit, const Rig& rig, const LogSpectra& log,
                     const std::vector<Unknown>& unknowns, const std::vector<std::string>& keys,
                     const Monitor& monitor) {
  FitVerdict verdict = FitJudge(fit, rig, log, monitor).judge_crossings();
  if (verdict.quality == FitQuality::none) return verdict;
  const auto error_of = [&](long i) { return std::sqrt(fit.covariance(i, i)); };
  const auto is_free = [&](long i) { return error_of(i) > 0.15 * unknowns[i].prior; };
  std::vector<bool> tied(unknowns.size());
  for (const std::vector<long>& group : tied_unknowns(fit)) {
    std::vector<std::string>& names = verdict.confounded.emplace_back();
    double factor = 0;
    for (const long i : group) {
      add_once(names, keys[i]);
      tied[i] = true;
      factor = std::max(factor, error_of(i) / fit.errors_alone[i]);
    }
    const std::string listed =
        names.size() > 1 ? fmt::format("{}", fmt::join(names, " and ")) : "the values of " + names[0];
    if (std::ranges::none_of(group, is_free)) {
      monitor.warn(fmt::format(
          "the log can hardly tell {} apart: a change in one is nearly undone by the rest, so their "
          "errors are up to {:.0f} times what each would have alone",
          listed, factor));
      continue;
    }
    verdict.quality = std::max(verdict.quality, FitQuality::rough);
    monitor.warn(fmt::format(
        "the log cannot tell {} apart: a change in one is undone by the rest. The values fit "
        "together, but each may be far off; measure one in another way, and leave it out of --fit",
        listed));
  }
  for (long i = 0; i < std::ssize(unknowns); ++i) {
    if (!tied[i] && is_free(i)) add_once(verdict.undetermined, keys[i]);
  }
  if (verdict.undetermined.empty()) return verdict;
  verdict.quality = std::max(verdict.quality, FitQuality::rough);
  monitor.warn(fmt::format(
      "the log cannot tell {}, or not all of it: see the errors. An actuator shows only if it works "
      "between two sensors, as under control.dither, and a sensor only among small waves",
      fmt::join(verdict.undetermined, " or ")));
  return verdict;
}

}  // namespace stillfilm
