#pragma once

#include <cmath>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "simulation/simulation.hpp"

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

inline ClosedLoopSimulation free_film(const Case& c) { return {setup_of(c), open_chain(rig_of(c))}; }

/// Its one state is the number of readings so far.
class ReadingCounter final : public Estimator {
 public:
  explicit ReadingCounter(const FourierGrid& grid) : flat_(grid.spectrum_size()) {}

  std::span<const Complex> correct(std::span<const double> /*heights*/, ActuatorBank& /*applied*/) override {
    count_ += 1;
    return memory();
  }
  void expect(std::span<double> /*heights*/) override {}
  void under_jets(std::span<double> /*waves*/) override {}
  void advance(ActuatorBank& /*applied*/) override {}
  std::span<Complex> memory() override { return {&count_, 1}; }
  const Spectrum* height(std::span<const Complex> /*state*/) override { return &flat_; }

 private:
  Complex count_;
  Spectrum flat_;
};

/// a_i = −gain (h(x_i, z_i) − 1). With an interval it is sampled, and remembers how often it was asked.
inline ClosedLoopSimulation under_suction(const Case& c, double gain = 20, double interval = 0) {
  ChainDesign chain = open_chain(rig_of(c));
  chain.sensors = {.positions = chain.jets, .warm_up = 2 * interval};
  chain.timing = {interval};
  chain.reads_sensors = true;
  chain.links = [=](const FourierGrid& /*grid*/) {
    return Links{interval > 0 ? std::make_unique<ReadingCounter>(grid_of(c)) : nullptr,
                 [=](const Evidence& evidence, std::span<double> commands) {
                   const double readings = evidence.estimate.empty() ? 0 : evidence.estimate[0].real();
                   for (int i = 0; i < commands.size(); ++i)
                     commands[i] = -gain * (1 + 0.01 * readings) * (evidence.readings[i] - 1);
                 }};
  };
  return {setup_of(c), chain};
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
