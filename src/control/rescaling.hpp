// A law that was designed for one liquid, in the film units of another. It does the same in SI units: so many
// m³/s or Pa, at the same places and times, for so many metres of wave.
#pragma once

#include <array>
#include "control/controller/controller_model.hpp"
#include "control/design/lqr_design.hpp"
#include "control/laws/law.hpp"

namespace stillfilm {

/// The factors that turn a length, a time, a stress and a temperature in the units of one film into those of
/// another.
struct UnitChange {
  double length = 1, time = 1, stress = 1, warmth = 1;

  static UnitChange between(const Scales& from, const Scales& to) {
    return {from.metres / to.metres, from.seconds / to.seconds, from.pascals / to.pascals,
            from.kelvins * to.kelvins > 0 ? from.kelvins / to.kelvins : 1};
  }
  /// To the film of with_other_liquid().
  static UnitChange to_other_liquid(double flow_rate, double viscosity);

  UnitChange inverse() const { return {1 / length, 1 / time, 1 / stress, 1 / warmth}; }
  double amplitude(Measure measure) const {
    return std::array{length * length * length / time, length * length / time, stress, warmth}.at(
        std::size_t(measure));
  }
  /// Of a group's input: what its amplitude is the peak of, or a speed through the wall.
  double input(const ActuatorGroup& group) const {
    const std::optional<Measure> peak = kind_of(group.kind).peak;
    return peak ? amplitude(*peak) : length / time;
  }
  /// Of a height, or of a slope.
  double reading(int slope) const { return slope == 0 ? length : 1; }
  FormUnits of_form(const ControllerModel& model) const;
};

/// With these factors on its flow rate and its viscosity.
Film with_other_liquid(Film film, double flow_rate, double viscosity);
/// The same rig under another film, in whose units it is then given.
Rig converted(Rig rig, const Film& film, const UnitChange& units);

// Both sets of scales must be known.
Design rescaled(const Design& design, const Scales& scales);
ControllerModel rescaled(ControllerModel model, const Scales& scales);

/// The same rig and law, unchanged in SI units, under another real `film`. On an open plate it throws
/// InputError if that film amplifies too much.
LawRequest rescaled(LawRequest request, const Film& film);

}  // namespace stillfilm
