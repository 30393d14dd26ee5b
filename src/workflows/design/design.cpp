#include "workflows/design/design.hpp"

#include <fmt/format.h>

#include "case/build.hpp"
#include "case/validate.hpp"
#include "control/laws/steering.hpp"
#include "workflows/shape.hpp"

namespace stillfilm {

namespace {

DesignResult design_on_plate(const Case& c, Results& results) {
  if (!kind_of(c.control.law).designed) {
    throw InputError(
        fmt::format("control.law = \"{}\": needs no design. On an open plate, design takes control.law = "
                    "\"lqg\" and point sensors",
                    name(c.control.law)));
  }
  const LawRequest request = request_of(c);
  DesignedLaw law = design_law(request, results.monitor());
  const CheckResult checked = check_law(c, request, law, results);
  store_law(law, results, [](const char*) { return false; });
  return {std::move(law), results.finish(checked.summary), checked.along_plate};
}

}  // namespace

DesignResult design_workflow(const Case& c, const Destination& to, const Monitor& monitor) {
  validate(c);
  if (!c.control.gain_file.empty()) {
    throw InputError(
        fmt::format("control.gain_file = \"{}\": design computes a new gain, so leave this key out",
                    c.control.gain_file.string()));
  }
  Results results("design", c, to, monitor, {design_needs(c)});
  if (is_plate(c)) return design_on_plate(c, results);
  const LawKind& kind = kind_of(c.control.law);
  if (!kind.designed)
    results.monitor().warn(
        fmt::format("control.law = \"{}\" needs no design; this is the gain of \"lqr\"", kind.name));
  const LawRequest request = request_of(c);
  // A law that reads fields is no more than its gain, whatever the plant.
  DesignedLaw law =
      kind.reads_sensors || (kind.designed && has_target(c))
          ? steered_law(request, results.monitor())
          : DesignedLaw{.chain = open_chain(request.rig), .design = request.lqr_gain(results.monitor())};
  store_law(law, results, [](const char*) { return false; });
  Json summary = law_summary(law);
  std::optional<Dataset> shape = add_shape(summary, c, request.rig, law, results);
  return {std::move(law), results.finish(summary), {}, std::move(shape)};
}

}  // namespace stillfilm
