#include "workflows/robust/robust.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/robustness/borne.hpp"
#include "analysis/robustness/margins.hpp"
#include "case/build.hpp"
#include "case/plate_rules.hpp"
#include "case/validate.hpp"
#include "core/stopwatch.hpp"
#include "workflows/check/check.hpp"
#include "workflows/saved_law.hpp"

namespace stillfilm {
namespace {

void validate_robust(const Case& c, const RobustSettings& settings) {
  validate(c);
  if (c.control.law == Law::none || c.control.law == Law::schedule)
    throw InputError(
        fmt::format("control.law = \"{}\": robust needs a law that reads the film, whose margins it finds",
                    name(c.control.law)));
  if (!settings.outlet_ratio) return;
  require_plate(c, fmt::format("--outlet-ratio {}: needs domain.ends = \"open\"", *settings.outlet_ratio));
  if (!(*settings.outlet_ratio > 0 && *settings.outlet_ratio <= 1e6))
    throw InputError(
        fmt::format("--outlet-ratio {}: must be positive, up to 1000000", *settings.outlet_ratio));
}

Margins::Range times(Margins::Range factors, double own) {
  for (std::optional<double>& end : factors) {
    if (end) *end *= own;
  }
  return factors;
}

double flow_rate_of(const Scales& si) { return 2 * si.unit(Measure::flow_per_span) / 3; }

std::string range_text(const Margins::Range& range, const std::string& unit = "") {
  const auto& [low, high] = range;
  if (low && high) return fmt::format("from {:.3g} to {:.3g}{}", *low, *high, unit);
  return low    ? fmt::format("from {:.3g}{} up", *low, unit)
         : high ? fmt::format("up to {:.3g}{}", *high, unit)
                : "of any size tried";
}

// No rig can change Re alone, so a real liquid is told of what it can change.
std::string film_text(const Margins& margins, const Film& film) {
  if (!film.fluid) return "for Re " + range_text(times(margins.reynolds, film.reynolds));
  const auto both = [](const Margins::Range& factors, double own, const char* unit) {
    const std::string text = range_text(factors, " times the case's");
    return factors[0] || factors[1] ? fmt::format("{} ({})", text, range_text(times(factors, own), unit))
                                    : text;
  };
  return fmt::format("for a flow rate {}, for a viscosity {}",
                     both(margins.flow_rate, flow_rate_of(Scales(film)), " m²/s"),
                     both(margins.viscosity, 1e3 * film.fluid->viscosity, " mPa s"));
}

std::string loss_text(const char* kind, const std::optional<WorstLoss>& loss, const Case& c, double limit) {
  if (!loss) return "";
  const std::string figure = kind_of(c.domain).outcome_text(loss->measure, Scales(c.film));
  return is_borne(loss->measure, limit)
             ? fmt::format(" It bears the loss of any one {}; at worst {}.", kind, figure)
             : fmt::format(" It fails if {} {} is lost: {}.", kind, loss->point + 1, figure);
}

std::string explain_margins(const Margins& margins, const Case& c, double limit) {
  const Scales si(c.film);
  const auto time = [&](std::optional<double> most) {
    return most ? "up to " + si.time_text(*most) : "any length tried";
  };
  return fmt::format(
      "With one change at a time, {} for a factor on the amplitudes {}, {}, with an added delay of "
      "{}, with an added lag of {}, "
      "and with jets misplaced by {}.{}{} This holds for small waves.",
      kind_of(c.domain).aim_text(limit), range_text(margins.gain), film_text(margins, c.film),
      time(margins.delay), time(margins.lag),
      margins.position ? "an rms of up to " + si.length_text(*margins.position) : "any distance tried",
      loss_text("jet", margins.dead_jet, c, limit), loss_text("sensor", margins.dead_sensor, c, limit));
}

void add_margins(Json& summary, const Margins& margins, const Film& film) {
  const Scales si(film);
  // JSON writes NaN as null.
  const auto ends = [](const auto& range) { return Json{range[0].value_or(NAN), range[1].value_or(NAN)}; };
  Json& section = summary["robust"];
  section["gain"] = ends(margins.gain);
  if (film.fluid) {
    section.update({{"flow_rate", ends(margins.flow_rate)}, {"viscosity", ends(margins.viscosity)}});
    summary["si"].update({{"flow_rate_margin_m2_per_s", ends(times(margins.flow_rate, flow_rate_of(si)))},
                          {"viscosity_margin_pa_s", ends(times(margins.viscosity, film.fluid->viscosity))}});
  }
  section.update({{"reynolds", ends(times(margins.reynolds, film.reynolds))},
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

  // Null would say that there is no limit.
  for (const std::string& key : std::set(margins.unfinished.begin(), margins.unfinished.end())) {
    section["unfinished"].push_back(key);
    section.erase(key);
    for (const char* unit : {"s", "m", "pa_s", "m2_per_s"})
      summary["si"].erase(fmt::format("{}_margin_{}", key, unit));
  }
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
  const DomainKind& domain = kind_of(c.domain);
  const auto trial = domain.loop_trial(request, law, settings.outlet_ratio.value_or(1), results.monitor());

  const double own = trial->own_measure(checked.measure);
  const bool passes = checked.stable && own < trial->limit();
  RobustResult result{.summary = checked.summary};
  Margins margins;
  std::string explanation = "The law fails on the case's own rig, so it has no margins.";
  std::exception_ptr stop;
  if (passes) {
    try {
      find_margins(*trial, settings.seed, margins, results.monitor());
    } catch (const Interrupted&) {
      stop = std::current_exception();
    }
    explanation = stop ? "It was stopped, and has only the margins that it had found by then."
                       : explain_margins(margins, c, trial->limit());
    if (!settings.outlet_ratio) explanation += domain.traits().margins_hint;
  } else {
    results.monitor().warn("the law fails on the case's own rig, so every margin is null");
  }
  result.summary["robust"] = {{"verdict", stop     ? "stopped"
                                          : passes ? "stable"
                                                   : "fails"},
                              {"explanation", explanation},
                              {"measure", domain.traits().measure_key},
                              {"own", own},
                              {"limit", trial->limit()}};
  add_margins(result.summary, margins, c.film);
  result.summary["robust"].update(
      {{"trials", position_trials}, {"seed", settings.seed}, {"seconds", watch.seconds()}});
  result.summary = results.finish(result.summary);
  if (stop) std::rethrow_exception(stop);
  return result;
}

}  // namespace stillfilm
