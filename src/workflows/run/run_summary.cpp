#include "workflows/run/run_summary.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/plate/plate_verdict.hpp"
#include "case/build.hpp"
#include "physics/scales.hpp"
#include "simulation/diagnosis.hpp"
#include "workflows/check/check.hpp"
#include "workflows/dents.hpp"
#include "workflows/transfer_summary.hpp"

namespace stillfilm {
namespace {

/// The simulation's results stand even if the prediction cannot be made.
std::optional<CheckResult> predict(const EndedRun& run, Results& results) {
  if (run.users_law) return std::nullopt;
  try {
    return check_law(run.c, run.request, run.law, results);
  } catch (const NumericalError& error) {
    results.monitor().warn(fmt::format("there is no linear prediction: {}", error.what()));
  } catch (const InputError& error) {
    results.monitor().warn(fmt::format("there is no linear prediction: {}", error.what()));
  }
  return std::nullopt;
}

}  // namespace

LastFigures last_figures(const Case& c, const Rig& rig, ClosedLoopSimulation& simulation,
                         std::span<const TransferLog> passed) {
  Estimator* estimator = simulation.chain().estimator();
  LastFigures figures{simulation.resolution(), simulation.statistics(),
                      simulation.pump_flows(), estimator ? estimator->flow().value_or(0) : 0,
                      simulation.step_error(), simulation.accurate()};
  if (!rig.objective.target.empty()) {
    figures.shape = measure_shape(grid_of(c), simulation.grid().gathered(simulation.observation().height()),
                                  rig.objective.target, simulation.amplitudes(), rig.actuators);
  }
  const double now = simulation.time();
  for (std::size_t i = 0; i < passed.size(); ++i)
    figures.transfer.push_back(measure_transfer(simulation.scalars()[i], passed[i], c.film,
                                                settled_from(c.simulation.start, now), now));
  return figures;
}

void summarise_run(const EndedRun& run, LastFigures figures, Results& results, const Monitor& live_monitor,
                   RunResult& result) {
  auto& [resolution, statistics, flows, believed_flow, step_error, accurate, shape, transfer] = figures;
  const Case& c = run.c;
  const std::vector<Sample>& series = run.series;
  const std::optional<std::string>& breakdown = run.breakdown;
  const std::optional<CheckResult> checked = predict(run, results);
  Json summary = checked ? checked->summary : law_summary(run.law);
  if (!checked) add_dents(summary, run.request.rig, run.law, results);
  const RunJudgement judgement =
      kind_of(c.domain).judge({c, run.request.rig, run.law, series, checked ? &*checked : nullptr,
                               breakdown.has_value(), run.probes, transfer},
                              results.monitor());
  for (const auto& [name, table] : judgement.tables) results.write(name, table);
  result.series.merge(judgement.data);
  RunVerdict& judged = result.verdict = judgement.verdict;
  if (breakdown) judged = {Verdict::broke_down, *breakdown, judged.fit};
  for (const std::string& warning : resolution.news(1)) live_monitor.warn(warning);
  for (const std::string& warning : resolution.news(0)) results.record(warning);
  if (!accurate) results.record(explain_step_error(step_error, accuracy_of(c)));
  const std::string caveat = resolution.caveat();
  if (!caveat.empty()) judged.message += " " + caveat;
  if (!judgement.caveat.empty()) judged.message += " " + judgement.caveat;
  if (aims_at_statistics(c) && !breakdown)
    judged.message +=
        " The steps aim at the statistics of the noise's waves; for each wave itself, give "
        "simulation.accuracy.";

  constexpr std::array verdicts = {"stabilised", "decaying", "not stabilised", "broke down"};
  const Scales si(c.film);
  if (judged.fit) summary["si"]["growth_per_s"] = judged.fit->growth / si.seconds;
  summary["si"]["final_rms_m"] = series.back().rms * si.metres;
  summary["si"]["end_s"] = series.back().t * si.seconds;
  summary["run"] = {{"verdict", verdicts.at(std::size_t(judged.verdict))},
                    {"message", judged.message},
                    {"doubtful", !caveat.empty()},
                    {"law", run.users_law ? "user" : name(c.control.law)},
                    {"final_rms", series.back().rms},
                    {"growth", judged.fit ? Json(judged.fit->growth) : Json()},
                    {"growth_window", judged.fit ? Json{judged.fit->from, judged.fit->to} : Json()},
                    {"predicted_growth", judgement.predicted_growth.value_or(NAN)},
                    {"cost", run.cost},
                    {"cost_terms", run.request.rig.objective.terms()},
                    {"end", series.back().t},
                    {"seconds", run.seconds()},
                    {"steps", statistics.steps},
                    {"residuals", statistics.residuals},
                    {"halvings", statistics.halvings},
                    {"aim", aims_at_statistics(c) ? "statistics" : "waves"},
                    {"accuracy", accuracy_of(c)},
                    {"step_error", step_error},
                    {"grid", {{"nx", c.grid.nx}, {"nz", c.grid.nz}, {"ny", c.grid.ny}}},
                    {"tails",
                     {{"x", resolution.worst()[0].share},
                      {"z", resolution.worst()[1].share},
                      {"y", resolution.worst()[2].share}}}};
  if (believed_flow > 0) {
    summary["run"]["flow_factor"] = believed_flow;
    std::get<BankForm>(run.law.controller->form).doubt(believed_flow, results.monitor());
  }
  if (run.law.chain.acts() || c.control.dither > 0) add_pump_flows(summary, "run", flows, c);
  if (shape) {
    summary["run"]["target_error"] = shape->error;
    add_shape_figures(summary, "run", *shape, c);
  }
  merge_sections(summary, judgement.summary);
  for (const RunTransfer& each : transfer)
    add_run_transfer(summary, each, c, std::string(kind_of(c.domain).traits().bulk_key), results.monitor());
  result.summary = results.finish(summary);
}

}  // namespace stillfilm
