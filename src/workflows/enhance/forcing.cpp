#include "workflows/enhance/forcing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/build.hpp"
#include "case/plate_rules.hpp"
#include "case/refit.hpp"
#include "physics/plate/spatial_waves.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr int rows_in_a_period = 8;

Case without_forcing(Case c) {
  c.inlet.waves.clear();
  c.control = {.law = Law::none, .model = c.simulation.model, .floor = c.control.floor};
  return c;
}

/// Of the small wave of this frequency.
Complex wavenumber_at(const Case& c, double frequency) {
  const std::optional<SpatialWave> wave = SpatialWaves(plant_of(c)).at(frequency, 0);
  return wave ? wave->k : frequency / FilmConstants(c.film).wave_speed();
}

class PulsedInlet final : public PeriodicForcing {
 public:
  PulsedInlet(const Case& c, std::optional<double> height)
      : case_(without_forcing(c)),
        height_(height.value_or(std::max(0.01, 0.999 * linear_inlet_height - 2 * c.inlet.noise))) {
    if (!(height_ > 0 && height_ <= 0.5))
      throw InputError(
          fmt::format("--max-amplitude {:g}: must be above 0, and at most 0.5 film thicknesses", height_));
  }

  std::string name() const override { return "inlet"; }
  Case natural() const override { return case_; }
  double amplitude(Beat beat) const override { return beat.share * height_; }

  Case forced(Beat beat) const override {
    Case c = case_;
    c.inlet.waves = {{beat.frequency, amplitude(beat)}};
    spell_in_si(c, "inlet.waves");
    return c;
  }

  // A small wave's flow is its height times its speed.
  double cost(Beat beat) const override {
    return amplitude(beat) * beat.frequency /
           std::abs(wavenumber_at(case_, beat.frequency) * (2.0 / 3 + case_.film.wall_speed));
  }

  std::string describe(Beat beat, const Json& /*run*/) const override {
    return fmt::format("The inlet's wave has an amplitude of {}, for which its flow must swing by ±{:.3g}%.",
                       Scales(case_.film).length_text(amplitude(beat)), 100 * cost(beat));
  }

 private:
  Case case_;
  double height_;
};

/// Each actuator that has a limit beats in step with the wave that passes it.
class BeatingActuators final : public PeriodicForcing {
 public:
  explicit BeatingActuators(const Case& c) : case_(without_forcing(c)), set_(actuator_set_of(c)) {
    // Points that were not given must now hold the jets too.
    if (c.grid.nx != usual_plate_points(c)) return;
    Case acting = case_;
    acting.control.law = Law::schedule;
    case_.grid.nx = usual_plate_points(acting);
  }

  std::string name() const override { return "actuators"; }
  Case natural() const override { return case_; }
  double amplitude(Beat beat) const override { return beat.share; }

  Case forced(Beat beat) const override {
    Case c = case_;
    c.control.law = Law::schedule;
    const double k = wavenumber_at(c, beat.frequency).real(),
                 step = 2 * pi / beat.frequency / rows_in_a_period;
    const std::vector<Point> jets = grid_of(c).facing(actuator_positions(c));
    for (int n = 0; n < 2 || (n - 1) * step < c.simulation.end; ++n) {
      std::vector<double>& row = c.control.schedule.rows.emplace_back(1, n * step);
      for (long i = 0; i < std::ssize(jets); ++i) {
        const ActuatorGroup& group = set_.of(i);
        const auto [middle, swing] = range_of(group, beat);
        const double phase =
            beat.frequency * (n * step + group.delay) + std::atan(beat.frequency * group.lag) - k * jets[i].x;
        // The first period fades in, so that no pump has to jump.
        const double fade = std::min(1.0, 1.0 * n / rows_in_a_period);
        row.push_back(fade *
                      (middle + std::copysign(swing, group.worth(grid_of(c), c.film)) * std::sin(phase)));
      }
    }
    return c;
  }

  double cost(Beat beat) const override {
    const FourierGrid grid = grid_of(case_);
    double flow = 0;
    for (long i = 0; i < actuator_count(case_); ++i)
      flow += range_of(set_.of(i), beat).second * std::abs(set_.of(i).worth(grid, case_.film));
    return flow / grid.width() / std::abs(2.0 / 3 + case_.film.wall_speed);
  }

  std::string describe(Beat beat, const Json& run) const override {
    const std::vector<double> peaks = run["run"]["peak_flow"];
    const long largest = std::ranges::max_element(peaks) - peaks.begin();
    return fmt::format(
        "The actuators use {:.3g}% of their range, with peaks of up to {}. Together that is worth ±{:.3g}% "
        "of the film's flow.",
        100 * beat.share, Scales(case_.film).amplitude_text(peaks[largest], measures_of(case_)[largest]),
        100 * cost(beat));
  }

 private:
  /// The middle of the commands, and their swing. Jets of liquid leave the mean flow as it is.
  static std::pair<double, double> range_of(const ActuatorGroup& group, Beat beat) {
    if (!group.limit) return {0, 0};
    const double low = group.lowest(), high = group.highest();
    const double swing = beat.share * std::min(group.dry() ? (high - low) / 2 : std::min(high, -low),
                                               group.rate.value_or(HUGE_VAL) / beat.frequency);
    return {std::clamp(0.0, low + swing, std::max(low + swing, high - swing)), swing};
  }

  Case case_;
  ActuatorSet set_;
};

}  // namespace

std::unique_ptr<PeriodicForcing> forcing_for(const Case& c, const EnhanceSettings& settings) {
  if (!settings.by.empty() && settings.by != "inlet" && settings.by != "actuators")
    throw InputError(fmt::format("--by {}: must be \"inlet\" or \"actuators\"", settings.by));
  const bool limited = std::ranges::any_of(
      actuator_set_of(c).groups, [](const ActuatorGroup& group) { return group.limit.has_value(); });
  if (settings.by == "inlet" || (settings.by.empty() && (!limited || settings.max_amplitude)))
    return std::make_unique<PulsedInlet>(c, settings.max_amplitude);
  if (!limited) throw InputError("--by actuators: needs actuators.limit, within which the search must stay");
  if (settings.max_amplitude)
    throw InputError(
        "--max-amplitude is for the inlet, and conflicts with --by actuators; lower actuators.limit");
  if (c.simulation.end <= 0)
    throw InputError(fmt::format("simulation.end = {:g}: must be above 0, for the actuators start at t = 0",
                                 c.simulation.end));
  return std::make_unique<BeatingActuators>(c);
}

}  // namespace stillfilm
