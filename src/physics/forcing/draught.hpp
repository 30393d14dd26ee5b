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
        slopes_(pressures_),
        nz_(grid.nz()),
        line_(grid, 2) {}

  const Schedule& schedule() const { return schedule_; }
  std::string_view input() const override { return Gusts::input_name; }
  void begin(double time, double dt) override {
    read_schedule(schedule_, time, pressures_, slopes_);
    for (double& slope : slopes_) slope *= dt;
    line_.set(0, jets_.of_group(pressures_, 0));
    line_.set(1, jets_.of_group(slopes_, 0));
  }
  void add_input(int column, Column f) const override {
    for (int k = 0; k < 2; ++k) {
      for (int slot = 0; slot < nz_; ++slot) f[k][slot] += line_.column(column)[k][slot];
    }
  }

 private:
  Schedule schedule_;
  Jets jets_;
  std::vector<double> pressures_, slopes_;
  int nz_;
  ModeArray line_;  // The first two terms of the cubic.
};

}  // namespace stillfilm
