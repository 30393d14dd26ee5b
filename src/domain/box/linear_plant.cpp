#include "domain/box/box.hpp"

namespace stillfilm {

std::vector<Point> Box::usual_outputs(const Rig& rig) const { return rig.jets; }

RigResponse Box::response(const Rig& rig, const std::vector<Point>& outputs, const Monitor& monitor) const {
  return box_response(rig, outputs, monitor);
}

RealSystem Box::linear_system(const Rig& rig, const Monitor& /*monitor*/) const { return real_system(rig); }

}  // namespace stillfilm
