#include "physics/actuators/actuator_kind.hpp"

#include <algorithm>

namespace stillfilm {

extern const ActuatorKind wall_jet_kind, air_jet_kind, inlet_kind, heater_kind;

// In the order of the enumeration Actuator.
constexpr std::array actuator_table = {&wall_jet_kind, &air_jet_kind, &inlet_kind, &heater_kind};

const ActuatorKind& kind_of(Actuator kind) { return *actuator_table.at(std::size_t(kind)); }

std::vector<std::string_view> actuator_names() {
  std::vector<std::string_view> names(actuator_table.size());
  std::ranges::transform(actuator_table, names.begin(), &ActuatorKind::name);
  return names;
}

}  // namespace stillfilm
