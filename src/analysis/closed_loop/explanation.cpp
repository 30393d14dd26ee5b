#include "analysis/closed_loop/explanation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "analysis/closed_loop/closed_loop.hpp"
#include "analysis/closed_loop/sampled_loop.hpp"
#include "analysis/stability/dispersion.hpp"
#include "case/layout.hpp"
#include "case/names.hpp"
#include "physics/forcing/jets.hpp"
#include "workflows/make_law.hpp"

namespace stillfilm {
namespace {

// Eigenvalues are refined to about 1e-10.
constexpr double marginal_growth = 1e-9;

// (n, m) and (n, −m) have the same eigenvalues. If their patterns over the actuators are proportional, one
// mix of them, a standing wave, has a node on every actuator.
bool sits_on_nodes(const FourierGrid& grid, const std::vector<Point>& positions, Mode mode) {
  if (mode.m == 0) return false;
  return std::ranges::all_of(positions, [&](Point at) {
    return std::abs(std::sin(grid.l(mode.m) * (at.z - positions.front().z))) < 1e-6;
  });
}

// From a node that all these standing waves share, a step in z that lands on a node of none.
double step_off_nodes(const FourierGrid& grid, const std::vector<Mode>& modes) {
  return grid.width() / (4 * std::ranges::max(modes, {}, &Mode::m).m);
}

std::optional<Stagger> rescuing_stagger(Case c, const std::vector<Mode>& unstable) {
  Layout& layout = c.actuators.layout;
  if (!layout.positions.empty() || layout.pattern != Pattern::regular) return std::nullopt;
  for (const Stagger stagger : {Stagger::none, Stagger::z}) {
    layout.stagger = stagger;
    const std::vector<Point> positions = actuator_positions(c);
    const auto missed = [&](Mode mode) { return sits_on_nodes(FourierGrid(c), positions, mode); };
    if (std::ranges::none_of(unstable, missed)) return stagger;
  }
  return std::nullopt;
}

// Fills in the unreachable modes and the stagger. Returns the sentences about them, if there are any.
std::string explain_reach(const Case& c, const ModalFilm& film, Diagnosis& diagnosis) {
  const std::vector<Mode> unstable = film.unstable_modes();
  const std::vector<Point> positions = actuator_positions(c);
  const ActuatorShape shape(film.grid(), c.actuators.width);
  const auto smoothed_away = [&](Mode mode) { return shape(mode) < 1e-7 * shape({0, 0}); };
  for (const Mode mode : unstable) {
    if (smoothed_away(mode) || sits_on_nodes(film.grid(), positions, mode))
      diagnosis.unreachable.push_back(mode);
  }
  if (diagnosis.unreachable.empty()) return "";

  const Mode first = diagnosis.unreachable.front();
  const std::size_t others = diagnosis.unreachable.size() - 1;
  const std::string opening =
      fmt::format("Mode {}{} out of the layout's reach, whatever the law", mode_text(first),
                  others == 0 ? " is" : fmt::format(" and {} more are", others));
  if (smoothed_away(first)) {
    return fmt::format(
        "{}: actuators.width = {} is too wide to push so short a wave. Use narrower actuators.", opening,
        c.actuators.width);
  }
  diagnosis.stagger = rescuing_stagger(c, unstable);
  const std::string remedy =
      diagnosis.stagger ? fmt::format("actuators.stagger = \"{}\" would reach it", name(*diagnosis.stagger))
                        : fmt::format("An actuator {:.4g} further in z would reach it",
                                      step_off_nodes(film.grid(), diagnosis.unreachable));
  return fmt::format(
      "{}: its standing wave has a node on every actuator. {}, as would {} evenly spaced rows.", opening,
      remedy, rows_needed(unstable));
}

// Fills in the unseen modes. Returns the sentences about them, if there are any.
std::string explain_sight(const Case& c, const ModalFilm& film, Diagnosis& diagnosis) {
  const std::vector<Point> sensors = sensor_positions(c);
  if (c.control.law != Law::lqg || sensors.empty()) return "";
  const std::vector<Mode> unstable = film.unstable_modes();
  for (const Mode mode : unstable) {
    if (sits_on_nodes(film.grid(), sensors, mode)) diagnosis.unseen.push_back(mode);
  }
  if (diagnosis.unseen.empty()) return "";

  Case with_sensors = c;
  with_sensors.actuators.layout = c.sensors.layout;
  const std::optional<Stagger> stagger = rescuing_stagger(with_sensors, unstable);
  const Mode first = diagnosis.unseen.front();
  const std::size_t others = diagnosis.unseen.size() - 1;
  return fmt::format(
      "The sensors cannot see mode {}{}: its standing wave has a node on every sensor. {} would see it, as "
      "would {} evenly spaced rows.",
      mode_text(first), others == 0 ? "" : fmt::format(" or {} more", others),
      stagger ? fmt::format("sensors.stagger = \"{}\"", name(*stagger))
              : fmt::format("A sensor {:.4g} further in z", step_off_nodes(film.grid(), diagnosis.unseen)),
      rows_needed(unstable));
}

std::string explain_lqg_failure(const Case& c, const Design& design, const LqgDesign& lqg,
                                Diagnosis& diagnosis, const Monitor& monitor) {
  if (design.model != c.simulation.model) {
    Case on_design = c;
    on_design.simulation.model = design.model;
    const ModalFilm film(on_design, monitor);
    const double growth =
        sampled_loop_eigenvalues(film, *lqg.controller, c.actuators.width, monitor).at(0).value.real();
    diagnosis.design_growth = growth;
    if (growth < -marginal_growth) {
      return fmt::format(
          "The design model is stabilised ({}, growth {:.3g}) but the flow is not: the fault is model error, "
          "not the layout. Try control.model = \"{}\".",
          name(design.model), growth, name(c.simulation.model));
    }
  }
  if (!design.uncontrollable_modes.empty()) {
    return fmt::format("The actuators cannot reach mode {} of the design model. Try more actuators.",
                       mode_text(design.uncontrollable_modes.front()));
  }
  if (!lqg.unseen_modes.empty()) {
    return fmt::format(
        "The sensors cannot see mode {} of the design model. Try more sensors, or another sensors.interval.",
        mode_text(lqg.unseen_modes.front()));
  }
  if (!c.control.gain_file.empty()) return "Try a gain designed for this case, in place of the saved one.";
  return fmt::format(
      "Every unstable mode is reached and seen, but the amplitudes are held too long ({:.4g}) for this gain, "
      "or the loop is too fragile. Try a shorter sensors.interval or sensors.delay, or more sensors and "
      "actuators.",
      lqg.controller->interval);
}

std::string explain_lqr_failure(const Case& c, const Design& design, Diagnosis& diagnosis,
                                const Monitor& monitor) {
  Case on_design = c;
  on_design.simulation.model = design.model;
  const ModalFilm film(on_design, monitor);
  const auto growth_on_design = [&] {
    return closed_loop_eigenvalues(film, lqr_law(on_design, design), c.actuators.width, {}, monitor)
        .at(0)
        .value.real();
  };
  const bool same_model = design.model == c.simulation.model;
  const std::string better_design =
      c.simulation.model == Model::navier_stokes
          ? R"(control.model = "navier-stokes", with control.law = "lqg" if only heights can be measured)"
          : fmt::format("control.model = \"{}\"", name(c.simulation.model));

  diagnosis.design_growth = growth_on_design();
  if (*diagnosis.design_growth < -marginal_growth) {
    return fmt::format(
        "The design model is stabilised ({}, growth {:.3g}) but the flow is not: the fault is model error, "
        "not the layout. Try {}.",
        name(design.model), *diagnosis.design_growth, better_design);
  }
  if (design.model == Model::weighted_residual && c.control.flux) {
    on_design.control.flux.reset();
    if (const double measured = growth_on_design(); measured < -marginal_growth) {
      const std::string guess =
          fmt::format("guesses the flux from the height (control.flux = {:.4g})", *c.control.flux);
      if (same_model) {
        return fmt::format("The law {}. With control.flux = \"measured\" the growth would be {:.3g}.", guess,
                           measured);
      }
      return fmt::format(
          "The design model is stabilised when its flux is measured ({}, growth {:.3g}) but the flow is not: "
          "the law rests on a reduced model, and {}, which fails on that model too (growth {:.3g}). Try "
          "another control.flux, or {}.",
          name(design.model), measured, guess, *diagnosis.design_growth, better_design);
    }
  }
  if (!c.control.gain_file.empty()) {
    return "The saved gain fails on its own design model of this film too. Design a gain for this case.";
  }
  if (!design.uncontrollable_modes.empty()) {
    return fmt::format(
        "The design model is not stabilised either: its mode {} is out of the layout's reach. Try {}.",
        mode_text(design.uncontrollable_modes.front()), same_model ? "more actuators" : better_design);
  }
  return "The design model is not stabilised either. Try more actuators.";
}

std::string explain_failure(const Case& c, const PreparedLaw& law, Diagnosis& diagnosis,
                            const Monitor& monitor) {
  if (c.control.law == Law::lqr && law.design) return explain_lqr_failure(c, *law.design, diagnosis, monitor);
  if (law.lqg && law.design) return explain_lqg_failure(c, *law.design, *law.lqg, diagnosis, monitor);
  if (c.control.law != Law::proportional) return "";
  return fmt::format(
      "The layout reaches every unstable mode, so the fault is the law's. Change control.gain = {} or "
      "control.offset = {}, add actuators, or use control.law = \"lqr\".",
      c.control.gain, c.control.offset);
}

}  // namespace

Diagnosis diagnose(const Case& c, const PreparedLaw& law, const ModalFilm& film,
                   const LoopEigenvalue& leading, const Monitor& monitor) {
  const double growth = leading.value.real();
  const bool controlled = c.control.law != Law::none;
  const std::string setting =
      fmt::format("on the {} model{}", name(c.simulation.model), controlled ? "" : " with no control");
  Diagnosis diagnosis;
  if (growth < -marginal_growth) {
    diagnosis.verdict = "stable";
    diagnosis.explanation = fmt::format(
        "Stable {}: small waves decay at rate {:.3g} or faster, tenfold every {:.4g} time units. The slowest "
        "is mode {}.",
        setting, -growth, std::log(10) / -growth, mode_text(leading.mode));
    return diagnosis;
  }
  if (growth <= marginal_growth) {
    diagnosis.verdict = "neutral";
    diagnosis.explanation =
        fmt::format("Neutral {}: mode {} neither grows nor decays.", setting, mode_text(leading.mode));
  } else {
    diagnosis.verdict = "unstable";
    diagnosis.explanation =
        fmt::format("Unstable {}: mode {} grows at rate {:.3g}.", setting, mode_text(leading.mode), growth);
  }
  if (!controlled) return diagnosis;
  std::string cause = explain_reach(c, film, diagnosis);
  if (const std::string sight = explain_sight(c, film, diagnosis); !sight.empty()) {
    cause += (cause.empty() ? "" : " ") + sight;
  }
  if (cause.empty()) cause = explain_failure(c, law, diagnosis, monitor);
  if (!cause.empty()) diagnosis.explanation += " " + cause;
  return diagnosis;
}

}  // namespace stillfilm
