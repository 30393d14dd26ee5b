// The table of the kinds of actuator.
#pragma once

#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include <optional>
#include "physics/film_constants.hpp"
#include "physics/input.hpp"
#include "physics/scales.hpp"
#include "stillfilm/law.hpp"

namespace stillfilm {

/// A row of the table. Each kind's file defines its own.
struct ActuatorKind {
  std::string_view name;
  std::string_view plural;  ///< In words.
  /// The loads of its input, from `actuators.shear` and its σ along x and z. Null if it blows through the
  /// wall.
  std::vector<Input::Share> (*footprint)(double shear, std::array<double, 2> sigmas) = nullptr;
  /// The blowing that a unit of its input amounts to, in a wave whose k² + l² is `square`.
  double (*as_blowing)(const Film& film, double shear, double sigma,
                       double square) = [](const Film&, double, double, double) { return 1.0; };
  /// What an amplitude is the peak of. Without one it is a flow of liquid, over the whole footprint.
  std::optional<Measure> peak = {};
  /// The least amplitude, and the reason for it.
  double least = -HUGE_VAL;
  std::string_view why_no_less = {};
  /// Whether it has positions, a shape and a size of its own.
  bool placed = true;
};

const ActuatorKind& kind_of(Actuator kind);
inline std::string name(Actuator kind) { return std::string(kind_of(kind).name); }
/// In the order of the enumeration.
std::vector<std::string_view> actuator_names();

}  // namespace stillfilm
