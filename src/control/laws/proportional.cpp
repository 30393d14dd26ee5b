// The law "proportional": a_i = −gain (h(x_i − offset, z_i) − 1).

#include <fmt/core.h>

#include "control/laws/law.hpp"

namespace stillfilm {
namespace {

DesignedLaw design_proportional(const LawRequest& request, const Monitor& /*monitor*/) {
  const FourierGrid& grid = request.rig.plant.grid;
  Gain gain(grid, Lattice(grid, request.rig.jets), 1);
  const double strength = -request.gain / grid.area();
  for (int i = 0; i < gain.lattice().cell_size(); ++i) {
    const Point at = gain.lattice().cell_position(i);
    const Point upstream{at.x - request.offset, at.z};
    PointSeries(grid, {&upstream, 1}).spread({&strength, 1}, gain.cell_spectrum(i, 0));
  }
  DesignedLaw law = continuous_law(request.rig, {std::move(gain)});
  law.advice = fmt::format(
      "The layout reaches every unstable mode, so the fault is the law's. Change control.gain = {} or "
      "control.offset = {}, add actuators, or use control.law = \"lqr\".",
      request.gain, request.offset);
  return law;
}

}  // namespace

extern const LawKind proportional_law = {.name = "proportional", .design = design_proportional};

}  // namespace stillfilm
