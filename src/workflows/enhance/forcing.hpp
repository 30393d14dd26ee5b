// The ways to force a plate periodically.
#pragma once

#include <memory>
#include <string>

#include "io/summary_file.hpp"
#include "stillfilm/commands.hpp"

namespace stillfilm {

struct Beat {
  double frequency;  ///< Angular.
  double share;      ///< Of the largest amplitude that the limits allow.
};

class PeriodicForcing {
 public:
  virtual ~PeriodicForcing() = default;

  virtual std::string name() const = 0;
  /// The rig with its noise and its bias, but no law and no waves of the inlet's.
  virtual Case natural() const = 0;
  virtual Case forced(Beat beat) const = 0;
  /// The height of the inlet's wave, or the actuators' share of their range.
  virtual double amplitude(Beat beat) const = 0;
  /// The swing of the flow that it takes, or that would do the same, over the film's flow.
  virtual double cost(Beat beat) const = 0;
  /// What it takes, as a sentence. `run` is the summary of the forced run.
  virtual std::string describe(Beat beat, const Json& run) const = 0;
};

/// Throws InputError if the settings do not suit the case.
std::unique_ptr<PeriodicForcing> forcing_for(const Case& c, const EnhanceSettings& settings);

}  // namespace stillfilm
