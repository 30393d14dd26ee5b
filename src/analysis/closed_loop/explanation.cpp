#include "analysis/closed_loop/explanation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/closed_loop/nodes.hpp"
#include "analysis/stability/dispersion.hpp"
#include "core/geometry.hpp"
#include "physics/actuators/jets.hpp"

namespace stillfilm {
namespace {

// From a node that all these standing waves share, a step in z that lands on a node of none.
double step_off_nodes(const FourierGrid& grid, const std::vector<Mode>& modes) {
  return grid.period() / (4 * std::ranges::max(modes, {}, &Mode::m).m);
}

std::optional<Stagger> rescuing_stagger(Layout layout, const FourierGrid& grid,
                                        const std::vector<Mode>& unstable) {
  if (!layout.positions.empty() || layout.pattern != Pattern::regular) return std::nullopt;
  for (const Stagger stagger : {Stagger::none, Stagger::z}) {
    layout.stagger = stagger;
    const std::vector<Point> positions = layout_points(layout, grid.box(), {grid.nx(), grid.nz()});
    const auto missed = [&](Mode mode) { return sits_on_nodes(grid, positions, mode); };
    if (std::ranges::none_of(unstable, missed)) return stagger;
  }
  return std::nullopt;
}

// Fills in the unreachable modes and the stagger. Returns the sentences about them, if there are any.
std::string explain_reach(const LawOnTrial& trial, const ModalFilm& film, Prediction& prediction) {
  const std::vector<Mode> unstable = film.unstable_modes();
  const Rig& rig = trial.request.rig;
  const std::vector<JetShape> shapes = shapes_of(film.grid(), rig.actuators);
  const auto pushing = [&](Mode mode) {
    std::vector<Point> jets;
    for (long i = 0; i < std::ssize(rig.jets); ++i) {
      const JetShape& shape = shapes[rig.actuators.group_of(i)];
      if (shape(mode) >= 1e-7 * shape({0, 0})) jets.push_back(rig.jets[i]);
    }
    return jets;
  };
  for (const Mode mode : unstable) {
    if (const std::vector<Point> jets = pushing(mode); jets.empty() || sits_on_nodes(film.grid(), jets, mode))
      prediction.unreachable.push_back(mode);
  }
  if (prediction.unreachable.empty()) return "";

  const Mode first = prediction.unreachable.front();
  const std::size_t others = prediction.unreachable.size() - 1;
  const std::string opening =
      fmt::format("Mode {}{} out of the layout's reach, whatever the law", mode_text(first),
                  others == 0 ? " is" : fmt::format(" and {} more are", others));
  if (pushing(first).empty() && first.m != 0 && rig.actuators.groups[0].slot) {
    return opening +
           R"(: a slot acts alike across the span, and cannot push an oblique wave. Add jets with shape = "round".)";
  }
  if (pushing(first).empty()) {
    return fmt::format("{}: {} makes the jets too broad to push so short a wave. Use smaller ones.", opening,
                       rig.actuators.size_text(0));
  }
  if (rig.actuators.count() == 1) prediction.stagger = rescuing_stagger(trial.jets, film.grid(), unstable);
  const std::string remedy =
      prediction.stagger
          ? fmt::format("actuators.stagger = \"{}\" would reach it", name(*prediction.stagger))
          : fmt::format(
                "An actuator {} further in z would reach it",
                Scales(rig.plant.film).length_text(step_off_nodes(film.grid(), prediction.unreachable)));
  return fmt::format(
      "{}: its standing wave has a node on every actuator. {}, as would {} evenly spaced rows that run "
      "downhill (lanes).",
      opening, remedy, rows_needed(unstable, film.grid()));
}

// Fills in the unseen modes. Returns the sentences about them, if there are any.
std::string explain_sight(const LawOnTrial& trial, const ModalFilm& film, Prediction& prediction) {
  const std::vector<Point>& sensors = trial.request.rig.sensors.positions;
  if (!prediction.unseen || sensors.empty()) return "";
  const std::vector<Mode> unstable = film.unstable_modes();
  std::vector<Mode>& unseen = *prediction.unseen;
  const auto has_no_slope = [&](Mode mode) { return trial.request.rig.sensors.slope != 0 && mode.n == 0; };
  for (const Mode mode : unstable) {
    if (sits_on_nodes(film.grid(), sensors, mode) || has_no_slope(mode)) unseen.push_back(mode);
  }
  if (unseen.empty()) return "";
  if (const auto ridge = std::ranges::find_if(unseen, has_no_slope); ridge != unseen.end())
    return fmt::format(
        "Slope sensors cannot see mode {}, whose ridges run downhill. Use sensors.kind = \"height\".",
        mode_text(*ridge));

  const std::optional<Stagger> stagger = rescuing_stagger(trial.sensors, film.grid(), unstable);
  const Mode first = unseen.front();
  const std::size_t others = unseen.size() - 1;
  return fmt::format(
      "The sensors cannot see mode {}{}: its standing wave has a node on every sensor. {} would see it, as "
      "would {} evenly spaced rows that run downhill (lanes).",
      mode_text(first), others == 0 ? "" : fmt::format(" or {} more", others),
      stagger ? fmt::format("sensors.stagger = \"{}\"", name(*stagger))
              : fmt::format(
                    "A sensor {} further in z",
                    Scales(trial.request.rig.plant.film).length_text(step_off_nodes(film.grid(), unseen))),
      rows_needed(unstable, film.grid()));
}

// For a law with a design, every unstable mode of the plant being reached and seen.
std::string explain_design(const LawOnTrial& trial, const Design& design, Prediction& prediction,
                           const Monitor& monitor) {
  const DesignedLaw& law = trial.law;
  const Model model = design.conditions.plant.model;
  const Plant& plant = trial.request.rig.plant;
  const bool reads_fields = !law.controller;
  const std::string better_design =
      fmt::format("control.model = \"{}\"{}", name(plant.model),
                  reads_fields && plant.layout().has_depth()
                      ? R"(, with control.law = "lqg" if only heights can be measured)"
                      : "");

  // A law that reads fields is made again from its gain, since each model has other fields.
  LawRequest on_design = trial.request;
  on_design.rig.plant.model = model;
  on_design.saved_gain = design;
  const ModalFilm film(on_design.rig.plant, monitor);
  const auto growth_on_design = [&] {
    return law_eigenvalues(reads_fields ? design_law(on_design) : law, film, on_design.rig, {}, monitor)
        .at(0)
        .value.real();
  };
  const double designed_lag = design.conditions.actuators.largest(&ActuatorGroup::lag),
               lag = trial.request.rig.actuators.largest(&ActuatorGroup::lag);
  if (trial.request.saved_gain && designed_lag != lag) {
    const Scales si(plant.film);
    return fmt::format(
        "The saved gain is for pumps with a lag of {}, but actuators.lag = {}. Design a gain for this case.",
        si.time_text(designed_lag), si.time_text(lag));
  }
  const double growth = model == plant.model ? prediction.growth() : growth_on_design();
  prediction.design_growth = growth;
  if (growth < -marginal_growth) {
    return fmt::format(
        "The design model is stabilised ({}, growth {:.3g}) but the flow is not: the fault is model error, "
        "not the layout. Try {}.",
        name(model), growth, better_design);
  }
  if (reads_fields && design.conditions.plant.layout().has("q") && on_design.flux) {
    const std::string guess =
        fmt::format("guesses the flux from the height (control.flux = {:.4g})", *on_design.flux);
    on_design.flux.reset();
    if (const double measured = growth_on_design(); measured < -marginal_growth) {
      if (model == plant.model) {
        return fmt::format("The law {}. With control.flux = \"measured\" the growth would be {:.3g}.", guess,
                           measured);
      }
      return fmt::format(
          "The design model is stabilised when its flux is measured ({}, growth {:.3g}) but the flow is not: "
          "the law rests on a reduced model, and {}, which fails on that model too (growth {:.3g}). Try "
          "another control.flux, or {}.",
          name(model), measured, guess, growth, better_design);
    }
  }
  if (!design.uncontrollable_modes.empty()) {
    return fmt::format(
        "The design model is not stabilised either: its mode {} is out of the layout's reach. Try {}.",
        mode_text(design.uncontrollable_modes.front()),
        model == plant.model ? "more actuators" : better_design);
  }
  if (law.filter && !law.filter->unseen_modes.empty()) {
    return fmt::format(
        "The sensors cannot see mode {} of the design model. Try more sensors, or another sensors.interval.",
        mode_text(law.filter->unseen_modes.front()));
  }

  if (trial.request.saved_gain)
    return "The saved gain fails on its own design model of this film too. Design a gain for this case.";
  return law.advice;
}

}  // namespace

void explain(const LawOnTrial& trial, const ModalFilm& film, Prediction& prediction, const Monitor& monitor) {
  const LoopEigenvalue& leading = prediction.leading();
  const double growth = prediction.growth();
  const Scales si(trial.request.rig.plant.film);
  const bool controlled = !prediction.closed.empty();
  const std::string setting =
      fmt::format("on the {} model{}", name(prediction.model), controlled ? "" : " with no control");

  if (growth < -marginal_growth) {
    prediction.verdict = Stability::stable;
    prediction.explanation = fmt::format(
        "Stable {}: small waves decay at rate {} or faster, tenfold in a time of {}. The slowest "
        "is mode {}.",
        setting, si.rate_text(-growth), si.time_text(std::log(10) / -growth, 4), mode_text(leading.mode));
    return;
  }
  if (growth <= marginal_growth) {
    prediction.verdict = Stability::neutral;
    prediction.explanation =
        fmt::format("Neutral {}: mode {} neither grows nor decays.", setting, mode_text(leading.mode));
  } else {
    prediction.verdict = Stability::unstable;
    prediction.explanation = fmt::format("Unstable {}: mode {} grows at rate {}.", setting,
                                         mode_text(leading.mode), si.rate_text(growth));
  }
  if (!controlled) return;
  std::string cause = explain_reach(trial, film, prediction);
  if (const Rig& rig = trial.request.rig;
      cause.empty() && (rig.actuators.faulty() || !rig.sensors.dead.empty()))
    cause =
        "The rig has faults of which the law knows nothing; `stillfilm robust` shows how much it can bear.";
  if (const std::string sight = explain_sight(trial, film, prediction); !sight.empty()) {
    cause += (cause.empty() ? "" : " ") + sight;
  }
  if (cause.empty())
    cause =
        trial.law.design ? explain_design(trial, *trial.law.design, prediction, monitor) : trial.law.advice;
  if (cause.empty() && trial.request.saved_controller)
    cause = "The saved controller does not suit this rig; design one for it.";
  if (!cause.empty()) prediction.explanation += " " + cause;
}

}  // namespace stillfilm
