#include "analysis/plate/plate_explanation.hpp"

#include <fmt/format.h>

#include <set>

#include "control/design/plate/flow_bank.hpp"
#include "physics/film_constants.hpp"
#include "physics/plate/spatial_waves.hpp"

namespace stillfilm {
namespace {

// Above this rms, what waves do to each other rivals what a good law leaves of them.
constexpr double nonlinear_rms = 0.02;

double first_x(const std::vector<Point>& points) { return std::ranges::min(points, {}, &Point::x).x; }

std::string place_text(const Rig& rig, double x) {
  return Scales(rig.plant.film).length_text(rig.plant.grid.facing(Point{std::max(x, 0.0), 0}).x);
}

std::string late_readings(const Rig& rig, const Timing& timing) {
  const double sensor = first_x(rig.sensors.positions);
  const double jet = std::ranges::max(rig.jets, {}, &Point::x).x, first_jet = first_x(rig.jets);
  const Scales si(rig.plant.film);
  if (first_jet < 0 && jet < 0) {
    return " The inlet acts only on waves that have passed the sensors, so it cancels what repeats, but not "
           "noise.";
  }
  if (sensor >= first_jet && first_jet >= 0) {
    return fmt::format(
        " The first sensors, at x = {}, stand behind the jets at x = {}, so a wave has passed those jets "
        "before it "
        "is seen. Put the sensors about 20 thicknesses upstream of their jets.",
        place_text(rig, sensor), place_text(rig, first_jet));
  }
  const double wait = timing.delay + timing.interval / 2 + rig.actuators.largest(&ActuatorGroup::delay);
  const double wave_speed = FilmConstants(rig.plant.film).wave_speed();
  if ((jet - sensor) / wave_speed > wait) return "";
  return fmt::format(
      " A wave takes {} from the first sensors to the last jets, but a reading takes {} to act. Move "
      "them "
      "apart, or shorten sensors.delay and sensors.interval.",
      si.time_text((jet - sensor) / wave_speed), si.time_text(wait));
}

std::string too_few_across(const Rig& rig, const ControllerModel& model, const PlatePrediction& prediction) {
  const int widest = widest_growing_mode(rig.plant);
  const std::size_t needed = rig.plant.grid.waves_across(widest);
  const auto worst = std::ranges::max_element(prediction.outlet_by_mode) - prediction.outlet_by_mode.begin();
  std::string text;
  for (const auto& [kind, points] :
       {std::pair("jets", &rig.jets), std::pair("sensors", &model.sensors.value().positions())}) {
    std::set<long> places;
    for (const Point point : *points) places.insert(std::lround(1e5 * point.z / rig.plant.grid.width()));
    if (places.size() >= needed) continue;
    if (points == &rig.jets && std::ranges::all_of(rig.actuators.groups, &ActuatorGroup::slot)) {
      text += fmt::format(
          " Slots and the inlet act alike across the span, so they cannot cancel the oblique waves, which "
          "grow up to |m| = {}. That takes rows of {} round jets.",
          widest, needed);
      continue;
    }
    text += fmt::format(
        " There are too few {} across the span: they stand at {} place{}, and telling apart the growing "
        "modes, up to "
        "|m| = {}, takes {}.",
        kind, places.size(), places.size() == 1 ? "" : "s", widest, needed);
  }
  return text.empty() ? text : text + fmt::format(" The mode |m| = {} is the largest at the outlet.", worst);
}

std::string long_stretch(const Rig& rig, const PlatePrediction& prediction) {
  const double last = std::ranges::max(rig.jets, {}, &Point::x).x;
  const double least =
      std::ranges::min(std::span(prediction.expected_with).subspan(prediction.index_at(last)));
  const double outlet = prediction.expected_with.back();
  if (outlet < 30 * least || outlet < 3 * prediction.without.front()) return "";
  return fmt::format(
      " The stretch after the last row of jets is too long: what they leave grows {:.2g} times between x = "
      "{} and the "
      "outlet. Add a row of sensors and jets further down.",
      outlet / least, place_text(rig, last));
}

std::string poor_sensors(const Rig& rig, const ControllerModel& model, const PlatePrediction& prediction) {
  std::string text;
  const double waves = prediction.without[prediction.index_at(first_x(model.sensors.value().positions()))];
  const Scales si(rig.plant.film);
  if (rig.sensors.noise > 0.2 * waves * rig.reading_of_waves() && prediction.outlet_ratio() > 0.05) {
    text += fmt::format(
        " sensors.noise = {} hides the waves, whose rms at the first sensors is {}. Move those "
        "downstream, or read them more often.",
        rig.sensors.slope == 0 ? si.length_text(rig.sensors.noise) : fmt::format("{:.3g}", rig.sensors.noise),
        si.length_text(waves));
  }
  if (model.timing.interval * rig.plant.plate.highest_frequency > pi) {
    text += fmt::format(
        " sensors.interval = {} is too long to tell the growing frequencies apart; keep it below {}.",
        si.time_text(model.timing.interval), si.time_text(pi / rig.plant.plate.highest_frequency));
  }
  return text;
}

void warn_of_large_signals(const Rig& rig, const PlatePrediction& prediction, const Monitor& monitor) {
  const double last = std::ranges::max(rig.jets, {}, &Point::x).x;
  const double largest =
      std::ranges::max(std::span(prediction.expected_with).first(prediction.index_at(last) + 1));
  const Scales si(rig.plant.film);

  if (largest > nonlinear_rms) {
    monitor.warn(
        fmt::format("the waves reach an rms of {} before the last jets, and are no longer linear there, "
                    "so the expected rms may be off by a factor of 2 or more. Move the jets upstream or add "
                    "a row, and confirm with `run`.",
                    si.length_text(largest, 2)));
  } else if (prediction.deep_dent > 0 &&
             (rig.plant.grid.nz() > 1 || prediction.expected_with.back() > 1.5 * prediction.with.back())) {
    monitor.warn(
        fmt::format("the dents of actuators.bias reach {:.2g}% of the thickness, which changes the waves "
                    "that pass them. The law is for the flat film, and may leave several times what linear "
                    "theory says. Use wider jets with less bias, and confirm with `run`.",
                    100 * prediction.deep_dent));
  } else if (prediction.expected_with.back() > 2.5 * prediction.with.back()) {
    monitor.warn(
        "the waves are no longer linear at the jets, and most of what the law leaves is due to that. It "
        "comes in bursts, so other noise may leave a third of the expected rms, or three times it. Put the "
        "sensors nearer to their jets, or add a row.");
  }
  for (int g = 0; const double effort : prediction.efforts) {
    const ActuatorGroup& group = rig.actuators.groups[g];
    const std::string section = section_of_group(g++);
    const auto text = [&](double amplitude) {
      return si.amplitude_text(amplitude, group.measure(rig.plant.grid));
    };
    if (group.limit && std::min(group.highest(), group.bias + *group.limit) < 4 * effort) {
      monitor.warn(
          fmt::format("{}.limit = {} will clip amplitudes whose rms is {}, so the law will leave more than "
                      "linear theory says.",
                      section, text(*group.limit), text(effort)));
    }
    if (const ActuatorKind& kind = kind_of(group.kind); group.bias - kind.least < 3 * effort) {
      monitor.warn(fmt::format(
          "{}, so {}.bias = {} will clip commands whose rms is {}, and the law will leave more than linear "
          "theory says. Raise it to {}.",
          kind.why_no_less, section, text(group.bias), text(effort), text(kind.least + 4 * effort)));
    }
    if (const double needed = 2 * effort * rig.plant.plate.highest_frequency;
        group.rate && *group.rate < needed) {
      monitor.warn(fmt::format(
          "{}.rate = {:.3g} will hold back commands that change at up to about {:.3g}, which the prediction "
          "leaves out; confirm it with `run`.",
          section, *group.rate, needed));
    }
  }
}

}  // namespace

int widest_growing_mode(const Plant& plant) {
  const SpatialWaves waves(plant);
  // Beyond the fastest ridges the growth only falls.
  int growing = std::min(static_cast<int>(waves.ridges() / plant.grid.l(1)), plant.grid.max_m());
  int damped = std::min(static_cast<int>(waves.cutoff() / plant.grid.l(1)), plant.grid.max_m()) + 1;
  while (damped - growing > 1) {
    const int middle = (growing + damped) / 2;
    (waves.band(plant.grid.l(middle)) ? growing : damped) = middle;
  }
  return growing;
}

std::string explain_plate(const Rig& rig, const DesignedLaw& law, const PlatePrediction& prediction,
                          const Monitor& monitor) {
  const double inlet = prediction.without.front(), free = prediction.expected_without.back(),
               outlet = prediction.expected_with.back();
  const Scales si(rig.plant.film);
  std::string text =
      inlet_rms(rig.inlet) > 0
          ? ""
          : fmt::format("The inlet is quiet, so noise of rms {} is assumed. ", si.length_text(inlet));
  const std::string without =
      fmt::format("Without control the rms goes from {} at the inlet to about {} at the outlet{}.",
                  si.length_text(inlet), si.length_text(free, 2),
                  prediction.without.back() > 1.3 * free ? ", where the waves have levelled off" : "");
  if (!law.controller && !law.sampled) return text + without;
  if (!prediction.stable) {
    return text + without +
           " The law makes the plate oscillate by itself, through the waves that its jets send to its "
           "sensors. " +
           law.advice;
  }
  const double ratio = outlet / free;
  text += fmt::format(
      "With the law a run should leave an rms of about {} at the outlet, {:.3g} times {} than without. {}",
      si.length_text(outlet, 2), std::max(ratio, 1 / ratio), ratio < 1 ? "lower" : "higher", without);
  if (outlet > 1.3 * prediction.with.back()) {
    text += fmt::format(
        " Linear theory alone gives {} with the law; the rest is what that law cannot cancel of large "
        "waves{}.",
        si.length_text(prediction.with.back(), 2),
        prediction.deep_dent > 0 ? ", and of those that dents have changed" : "");
  }
  warn_of_large_signals(rig, prediction, monitor);
  if (!law.controller) return text + long_stretch(rig, prediction);
  const ControllerModel& model = *law.controller;
  if (const auto* bank = std::get_if<BankForm>(&model.form)) {
    const double flow = bank->tracker.flow_at(settled_place(bank->tracker, rig));
    text += fmt::format(
        " That is once the law has found the flow, {:.3f} times that of its design, and as if it knew it "
        "exactly.",
        flow);
    bank->doubt(flow, monitor);
  }
  if (law.plate_design && law.plate_design->zeroing_time == 0) {
    text += fmt::format(
        " The law trusts the sensors' zeros, so an offset would pass to the outlet. sensors.zeroing_time = "
        "{} makes it "
        "find them, but lets the slowest waves through.",
        si.time_text(usual_zeroing_time(rig.plant)));
  }
  if (prediction.stages > 1) {
    text += fmt::format(
        " So long a plate is controlled in {} stages, each with the best law for its own sensors and jets.",
        prediction.stages);
  }
  return text + late_readings(rig, law.chain.timing) + too_few_across(rig, model, prediction) +
         poor_sensors(rig, model, prediction) + long_stretch(rig, prediction);
}

}  // namespace stillfilm
