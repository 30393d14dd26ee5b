#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "case/names.hpp"
#include "case/resources.hpp"
#include "case/validate.hpp"
#include "io/controller_file.hpp"
#include "io/gain_file.hpp"
#include "workflows/commands.hpp"
#include "workflows/make_law.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

Json design_command(const Case& c, const Destination& to, const Monitor& monitor) {
  validate(c);
  if (!c.control.gain_file.empty()) {
    throw InputError(
        fmt::format("control.gain_file = \"{}\": design computes a new gain, so leave this key out",
                    c.control.gain_file.string()));
  }
  require_resources(c, Work::design, to.directory);
  Results results("design", c, to);
  const Monitor recording = results.recording(monitor);
  if (c.control.law == Law::none || c.control.law == Law::proportional) {
    recording.warn(fmt::format("control.law = \"{}\" needs no design; this is the gain of \"lqr\"",
                               name(c.control.law)));
  }
  const Design design = design_gain(c, recording);
  Json summary = {{"design", design_summary(design)}};
  if (c.control.law == Law::lqg) {
    const LqgDesign lqg = design_lqg(c, design, recording);
    summary["estimator"] = estimator_summary(lqg);
    if (results.stored()) write_controller_file(results.file("controller.nc"), c.film, *lqg.controller);
  }
  if (results.stored()) write_gain_file(results.file("gain.nc"), design, monitor);
  return results.finish(summary, monitor);
}

}  // namespace stillfilm
