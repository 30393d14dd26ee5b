#include "workflows/design/design.hpp"

#include <fmt/core.h>

#include "case/build.hpp"
#include "case/validate.hpp"

namespace stillfilm {

DesignResult design_workflow(const Case& c, const Destination& to, const Monitor& monitor) {
  validate(c);
  if (!c.control.gain_file.empty()) {
    throw InputError(
        fmt::format("control.gain_file = \"{}\": design computes a new gain, so leave this key out",
                    c.control.gain_file.string()));
  }
  Results results("design", c, to, monitor, {design_needs(c)});
  const LawKind& kind = kind_of(c.control.law);
  if (!kind.designed)
    results.monitor().warn(
        fmt::format("control.law = \"{}\" needs no design; this is the gain of \"lqr\"", kind.name));
  const LawRequest request = request_of(c);
  // A law that reads fields is no more than its gain, whatever the plant.
  DesignedLaw law = kind.reads_sensors ? design_law(request, results.monitor())
                                       : DesignedLaw{.chain = open_chain(request.rig),
                                                     .design = request.lqr_gain(results.monitor())};
  store_law(law, results, [](const char*) { return false; });
  Json summary = results.finish(law_summary(law));
  return {std::move(law), std::move(summary)};
}

}  // namespace stillfilm
