#include "workflows/robust/robust.hpp"

#include <fmt/format.h>

#include "analysis/robustness/margins.hpp"
#include "case/build.hpp"
#include "case/validate.hpp"
#include "core/stopwatch.hpp"
#include "workflows/check/check.hpp"
#include "workflows/saved_law.hpp"

namespace stillfilm {
namespace {

void validate_robust(const Case& c, const RobustSettings& settings) {
  validate(c);
  if (c.control.law == Law::none)
    throw InputError("control.law = \"none\": robust needs a law, whose margins it finds");
  if (!settings.outlet_ratio) return;
  if (!is_plate(c))
    throw InputError(fmt::format("--outlet-ratio {}: needs domain.ends = \"open\"", *settings.outlet_ratio));
  if (!(*settings.outlet_ratio > 0 && *settings.outlet_ratio <= 1e6))
    throw InputError(
        fmt::format("--outlet-ratio {}: must be positive, up to 1000000", *settings.outlet_ratio));
}

std::string range_text(const std::array<std::optional<double>, 2>& range) {
  const auto& [low, high] = range;
  if (low && high) return fmt::format("from {:.3g} to {:.3g}", *low, *high);
  return low    ? fmt::format("from {:.3g} up", *low)
         : high ? fmt::format("up to {:.3g}", *high)
                : "of any size tried";
}

std::string loss_text(const char* kind, const std::optional<WorstLoss>& loss, const Case& c, double limit) {
  if (!loss) return "";
  const std::string figure = !is_plate(c) ? "the growth is " + Scales(c.film).rate_text(loss->measure)
                             : std::isfinite(loss->measure)
                                 ? fmt::format("the outlet ratio is {:.3g}", loss->measure)
                                 : "the plate oscillates";
  return loss->measure < limit
             ? fmt::format(" It bears the loss of any one {}; at worst {}.", kind, figure)
             : fmt::format(" It fails if {} {} is lost: {}.", kind, loss->point + 1, figure);
}

std::string explain_margins(const Margins& margins, const Case& c, double limit) {
  const Scales si(c.film);
  const auto time = [&](std::optional<double> most) {
    return most ? "up to " + si.time_text(*most) : "any length tried";
  };
  return fmt::format(
      "With one change at a time, {} for a factor on the amplitudes {}, for Re {}, with an added delay of "
      "{}, with an added lag of {}, "
      "and with jets misplaced by {}.{}{} This holds for small waves.",
      is_plate(c) ? fmt::format("the outlet ratio stays below {:g}", limit) : "the loop stays stable",
      range_text(margins.gain), range_text(margins.reynolds), time(margins.delay), time(margins.lag),
      margins.position ? "an rms of up to " + si.length_text(*margins.position) : "any distance tried",
      loss_text("jet", margins.dead_jet, c, limit), loss_text("sensor", margins.dead_sensor, c, limit));
}

void add_margins(Json& summary, const Margins& margins, const Scales& si) {
  // JSON writes NaN as null.
  const auto ends = [](const auto& range) { return Json{range[0].value_or(NAN), range[1].value_or(NAN)}; };
  Json& section = summary["robust"];
  section.update({{"gain", ends(margins.gain)},
                  {"reynolds", ends(margins.reynolds)},
                  {"delay", margins.delay.value_or(NAN)},
                  {"lag", margins.lag.value_or(NAN)},
                  {"position", margins.position.value_or(NAN)}});
  for (const auto& [kind, loss] :
       {std::pair("actuator", margins.dead_jet), {"sensor", margins.dead_sensor}}) {
    section[fmt::format("dead_{}", kind)] = loss ? loss->measure : NAN;
    section[fmt::format("worst_{}", kind)] = loss ? Json(loss->point + 1) : Json();
  }
  summary["si"].update({{"delay_margin_s", margins.delay.value_or(NAN) * si.seconds},
                        {"lag_margin_s", margins.lag.value_or(NAN) * si.seconds},
                        {"position_margin_m", margins.position.value_or(NAN) * si.metres}});
}

}  // namespace

RobustResult robust_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                             const RobustSettings& settings) {
  validate_robust(c, settings);
  const Stopwatch watch;
  Results results("robust", c, to, monitor, {check_needs(c)});
  const LawRequest request = load_request(c, results.monitor());
  DesignedLaw law = design_law(request, results.monitor());
  law.chain.setpoint = nullptr;
  if (has_target(c))
    results.monitor().warn("[target] has no effect on robust, whose margins are those of the flat film");
  const CheckResult checked = check_law(c, request, law, results);
  const LoopTrial trial(request, law, settings.outlet_ratio.value_or(1), results.monitor());

  const bool passes = checked.prediction ? checked.prediction->verdict == Stability::stable
                                         : checked.along_plate.value().outlet_ratio() < trial.limit();
  RobustResult result{.summary = checked.summary};
  Margins margins;
  std::string explanation = "The law fails on the case's own rig, so it has no margins.";
  if (passes) {
    margins = find_margins(trial, settings.seed, results.monitor());
    explanation = explain_margins(margins, c, trial.limit());
  } else {
    results.monitor().warn("the law fails on the case's own rig, so every margin is null");
  }
  result.summary["robust"] = {{"verdict", passes ? "stable" : "fails"},
                              {"explanation", explanation},
                              {"measure", is_plate(c) ? "outlet_ratio" : "growth"},
                              {"limit", trial.limit()}};
  add_margins(result.summary, margins, Scales(c.film));
  result.summary["robust"].update(
      {{"trials", position_trials}, {"seed", settings.seed}, {"seconds", watch.seconds()}});
  result.summary = results.finish(result.summary);
  return result;
}

}  // namespace stillfilm
