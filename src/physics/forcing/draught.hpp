// Gusts of air that follow a schedule, on an input of their own.
#pragma once

#include "physics/actuators/jets.hpp"
#include "physics/actuators/schedule.hpp"
#include "physics/forcing/forcing.hpp"

namespace stillfilm {

struct Gusts {
  std::vector<Point> positions;  ///< Empty for none.
  ActuatorGroup group;
  Schedule schedule;

  static constexpr std::string_view input_name = "draught";
  Input input(const FourierGrid& grid) const {
    return {std::string(input_name), kind_of(group.kind).footprint(group.shear, group.size.sigmas(grid))};
  }
};

/// No step may pass over a row of the schedule. Nothing allocates after construction.
class DraughtForcing final : public Forcing {
 public:
  DraughtForcing(const FourierGrid& grid, const Gusts& gusts)
      : schedule_(gusts.schedule),
        jets_(grid, gusts.positions, {{gusts.group}}),
        pressures_(gusts.positions.size()),
        slopes_(pressures_) {}

  const Schedule& schedule() const { return schedule_; }
  std::string_view input() const override { return Gusts::input_name; }
  void begin(double time, double dt, Cubic& f) override {
    read_schedule(schedule_, time, pressures_, slopes_);
    for (double& slope : slopes_) slope *= dt;
    std::ranges::transform(f[0], jets_.of_group(pressures_, 0), f[0].begin(), std::plus{});
    std::ranges::transform(f[1], jets_.of_group(slopes_, 0), f[1].begin(), std::plus{});
  }

 private:
  Schedule schedule_;
  Jets jets_;
  std::vector<double> pressures_, slopes_;
};

}  // namespace stillfilm
