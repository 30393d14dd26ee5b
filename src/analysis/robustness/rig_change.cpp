#include "analysis/robustness/rig_change.hpp"

#include <utility>

#include "control/rescaling.hpp"
#include "physics/transfer/scalar.hpp"

namespace stillfilm {

ChangedLoop changed_loop(LawRequest request, const DesignedLaw& law, const RigChange& change) {
  request.saved_controller = law.controller;
  request.saved_gain = law.linear ? law.design : std::nullopt;
  if (change.flow_rate != 1 || change.viscosity != 1) {
    const Film film = with_other_liquid(request.rig.plant.film, change.flow_rate, change.viscosity);
    request = rescaled(std::move(request), film);
  }
  Rig& rig = request.rig;
  if (change.reynolds != 1) {
    Plant& plant = rig.plant;
    // The liquid's own numbers outlast it.
    plant.film = without_liquid(plant.film);
    plant.film.reynolds *= change.reynolds;
    plant = prepared(plant);
  }
  for (ActuatorGroup& group : rig.actuators.groups) {
    group.strength *= change.strength;
    group.lag += change.lag;
  }
  rig.sensors.delay += change.delay;
  if (change.dead_jet) rig.actuators.dead.push_back(*change.dead_jet);
  if (change.dead_sensor) rig.sensors.dead.push_back(*change.dead_sensor);

  ChangedLoop changed{rig, design_law(request)};
  // A law that reads no sensors heeds no sensors.delay, and "proportional" would follow its jets.
  if (!law.controller) changed.law.chain.timing.delay += change.delay;
  if (!change.jets.empty()) changed.rig.jets = change.jets;
  return changed;
}

}  // namespace stillfilm
