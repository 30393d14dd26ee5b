#pragma once

#include <cmath>

#include "case/layout.hpp"
#include "simulation/simulation.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {

/// A small film with large, lopsided waves, in which every nonlinear term is at work.
inline Case wavy_case(Model model = Model::navier_stokes) {
  Case c;
  c.film.reynolds = model == Model::benney ? 1 : 12;
  c.domain = {24, 20};
  c.grid = {16, 12, 4};
  c.initial.waves = {{{1, 0}, 0.1, 0.3}, {{1, 1}, 0.08, 1}, {{2, -1}, 0.04, 2}};
  c.actuators = {.layout = {{2, 2}}, .width = 0.6};
  c.simulation = {.model = model, .start = -1};
  return c;
}

/// a_i = −gain (h(x_i, z_i) − 1). With an interval it is sampled, and remembers how often it was asked.
class LocalSuction final : public Feedback {
 public:
  LocalSuction(const Case& c, double gain, double interval)
      : series_(FourierGrid(c), actuator_positions(c)), gain_(gain), interval_(interval) {}

  void respond(double /*time*/, Observation& film, std::span<double> amplitudes) override {
    series_.sample(film.height(), amplitudes);
    if (interval_ > 0) ++readings_;
    for (double& a : amplitudes) a *= -gain_ * (1 + 0.01 * readings_);
  }
  double interval() const override { return interval_; }
  double warm_up() const override { return 2 * interval_; }
  std::vector<double> memory() const override { return {readings_}; }
  void restore(std::span<const double> memory) override { readings_ = memory[0]; }

 private:
  PointSeries series_;
  double gain_, interval_, readings_ = 0;
};

inline ClosedLoopSimulation under_suction(const Case& c, double gain = 20, double interval = 0) {
  return {c, std::make_unique<LocalSuction>(c, gain, interval)};
}

inline Snapshot snapshot_at(ClosedLoopSimulation&& simulation, double end) {
  simulation.advance_to(end);
  return simulation.snapshot();
}

inline double largest_difference(const Field& a, const Field& b) {
  double largest = 0;
  for (int i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

}  // namespace stillfilm
