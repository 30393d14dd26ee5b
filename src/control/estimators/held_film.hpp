// Carries modal states exactly from one reading to the next, under commands that are held.
//
// Each group feels its commands late, by the readings' delay and its own dead time. If that is between d − 1
// and d intervals, a reading is taken while it feels those that were given d updates ago.
#pragma once

#include "control/actuators/actuator_bank.hpp"
#include "control/estimators/modal_states.hpp"
#include "control/sensors/timing.hpp"

namespace stillfilm {

/// How many sets of commands are on their way, to the slowest group.
inline int commands_in_flight(const Timing& timing, const ActuatorSet& actuators) {
  return timing.later_by(actuators.largest(&ActuatorGroup::delay)).delayed_updates();
}

/// Nothing allocates after construction.
class HeldFilm {
 public:
  HeldFilm(const FourierGrid& grid, std::span<const ModalState> states, const Timing& timing,
           const ActuatorSet& actuators);

  // Together these two take the states through one interval. Between them the update gives its commands.
  void before_update(std::span<Complex> values, ActuatorBank& given) const;
  void after_update(std::span<Complex> values, ActuatorBank& given) const;
  /// From a reading to the time at which the slowest group will feel the next command, under those given so
  /// far.
  void look_ahead(std::span<Complex> values, ActuatorBank& given) const;

 private:
  /// The states fade for `duration`, and gain what a group adds by being held for a while, that ended
  /// `since`.
  class Hold {
   public:
    Hold(const FourierGrid& grid, std::span<const ModalState> states, int group, double duration, double held,
         double since);
    void advance(std::span<Complex> values, ActuatorBank& given, int age) const;

   private:
    struct Factors {
      Complex transition, input;
      int slot;
    };
    int group_;
    std::vector<Factors> factors_;
    std::vector<int> real_states_;
  };

  struct Group {
    int late;  // In updates.
    Hold early, later, oldest, whole;
  };
  std::vector<Group> groups_;  // The slowest is first, and its Holds do the fading.
};

}  // namespace stillfilm
