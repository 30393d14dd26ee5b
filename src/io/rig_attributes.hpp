// What a stored law says of its actuators, its wall and its sides. A plain rig, with one group of prompt jets
// in a wall at rest, says none of it, and so keeps an earlier format version.
#pragma once

#include "control/controller/controller_model.hpp"
#include "io/law_file.hpp"
#include "physics/actuators/actuator_set.hpp"

namespace stillfilm {

bool is_plain(const ActuatorSet& actuators, const Film& film, const FourierGrid& grid);

inline bool is_plain(const ControllerModel& model) {
  return is_plain(model.groups, model.film, model.grid) && model.slope == 0 && !model.dents;
}

/// Only for a rig that is not plain. `data` must have the dimension "actuator".
void add_rig(Dataset& data, const ActuatorSet& actuators, const Film& film, const FourierGrid& grid,
             const Scales& scales);

/// Those of a plain rig, if the file has none.
Film read_film(const LawFileReader& reader);
Sides read_sides(const LawFileReader& reader);
/// Empty for a plain rig.
std::optional<ActuatorSet> read_groups(const LawFileReader& reader, const FourierGrid& grid);

}  // namespace stillfilm
