#include "workflows/check/check.hpp"

#include "case/build.hpp"
#include "case/validate.hpp"
#include "control/laws/steering.hpp"
#include "workflows/dents.hpp"
#include "workflows/saved_law.hpp"
#include "workflows/shape.hpp"

namespace stillfilm {

Resources check_needs(const Case& c) {
  return {law_needs(c).memory + kind_of(c.domain).assessment_memory(c)};
}

CheckResult describe_law(const Case& c, const Rig& rig, const DesignedLaw& law, Assessment assessment,
                         Results& results) {
  for (const auto& [name, table] : assessment.tables) results.write(name, table);
  Json summary = law_summary(law);
  merge_sections(summary, assessment.summary);
  add_dents(summary, rig, law, results);
  std::optional<Dataset> shape = add_shape(summary, c, rig, law, results);
  if (shape && summary.contains("closed_loop")) {
    const Json error = summary["target"]["error"];
    Json& section = summary["closed_loop"];
    section["target_error"] = error;
    section["explanation"] =
        section["explanation"].get<std::string>() +
        " That is the loop around the flat film. Around a steep target it may differ, which a run shows.";
  }
  assessment.summary = std::move(summary);
  return {std::move(assessment), std::move(shape)};
}

CheckResult check_law(const Case& c, const LawRequest& request, const DesignedLaw& law, Results& results) {
  const LawOnTrial trial{request,         law, c.actuators.layout, c.sensors.layout, results.beyond(),
                         c.simulation.end};
  return describe_law(c, request.rig, law, kind_of(c.domain).assess(trial, results.monitor()), results);
}

CheckResult check_workflow(const Case& c, const Destination& to, const Monitor& monitor) {
  validate(c);
  Results results("check", c, to, monitor, {check_needs(c)});
  const LawRequest request = load_request(c, results.monitor());
  if (c.control.dither > 0 || request.rig.sensors.stray()) {
    results.monitor().warn(
        "the prediction leaves out control.dither and the sensors' offset, drift and dropouts; `run` shows "
        "what "
        "they do");
  }
  if (c.control.law == Law::schedule || !c.draught.positions.empty())
    results.monitor().warn(
        "the prediction leaves out control.schedule and [draught]; `run` shows what they do");
  CheckResult result = check_law(c, request, steered_law(request, results.monitor()), results);
  result.summary = results.finish(result.summary);
  return result;
}

}  // namespace stillfilm
