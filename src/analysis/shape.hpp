// What a shaped film gains and costs, and whether a run has come to hold it.
#pragma once

#include <span>

#include "analysis/run_verdict.hpp"
#include "control/setpoint.hpp"
#include "physics/actuators/actuator_set.hpp"

namespace stillfilm {

struct ShapeFigures {
  double error;          ///< The rms of h − target, over that of target − 1.
  double area_gain;      ///< The surface's area over the flat film's, less 1.
  double pumping;        ///< The flow of all the jets that blow. In a steady film the others suck as much.
  double pumping_share;  ///< That, over the flow of the film itself.
};

/// Both spectra are less 1.
ShapeFigures measure_shape(const FourierGrid& grid, const Spectrum& h, const Spectrum& target,
                           std::span<const double> amplitudes, const ActuatorSet& actuators = {});

/// Beyond this error a surface is more unlike its target than like it.
inline constexpr double hopeless_error = 0.7;

/// Judges a run by its departure from the surface that its law steers to. Needs a sample that has one.
RunVerdict judge_steering(std::span<const Sample> series, const FourierGrid& grid, const Setpoint& setpoint,
                          VerdictContext context);

}  // namespace stillfilm
