#include "stillfilm/simulation.hpp"

#include <iterator>

#include "case/build.hpp"
#include "case/validate.hpp"
#include "control/laws/steering.hpp"
#include "core/serial_blas.hpp"
#include "physics/plate/inlet_noise.hpp"
#include "simulation/late_readings.hpp"
#include "workflows/run/automatic_grid.hpp"
#include "workflows/run/run.hpp"
#include "workflows/run/run_start.hpp"
#include "workflows/saved_law.hpp"

namespace stillfilm {

struct Simulation::Parts : ClosedLoopSimulation {
  using ClosedLoopSimulation::ClosedLoopSimulation;
  Grid grid;
  std::unique_ptr<LateReadings> readings;
};

Simulation::Simulation(const Case& given, FeedbackLaw law, const Monitor& monitor) {
  const SerialBlas serial_blas;
  validate(given);
  const Case c = with_chosen_grid(given, bool(law), monitor);
  for (const std::string& caution : cautions(c, true)) monitor.warn(caution);
  require_resources(c, run_needs(c), {});
  const SimulationSetup setup = setup_of(c, monitor);

  if (law && c.sensors.delay > 0) warn_of_rounded_delay(setup.rig.timing(), c.sensors.delay, monitor);
  warn_of_noise_on_grid(setup.rig.plant, c.inlet, monitor);
  parts_ = std::make_unique<Parts>(
      setup, law ? around_dents({user_chain(setup.rig, std::move(law))}, setup.rig, monitor).chain
                 : steered_law(load_request(c, monitor), monitor).chain);
  parts_->grid = c.grid;
  apply_initial_from(c, *parts_, monitor);
  parts_->readings = std::make_unique<LateReadings>(*parts_, setup.rig);
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

Grid Simulation::grid() const { return parts_->grid; }

double Simulation::time() const { return parts_->time(); }

FilmState Simulation::film() {
  const SerialBlas serial_blas;
  Snapshot now = parts_->snapshot();
  return {.time = now.sample.t,
          .rms = now.sample.rms,
          .injected = now.sample.injected,
          .cost = now.sample.cost,
          .h = std::move(now.h),
          .q = std::move(now.q),
          .f = std::move(now.f),
          .amplitudes = std::move(now.amplitudes),
          .readings = parts_->chain().sensors().for_user(parts_->readings->now())};
}

FilmReadings Simulation::read() {
  const SerialBlas serial_blas;
  const Sample now = parts_->sample();
  return {now.t, now.rms, now.cost, parts_->chain().sensors().for_user(parts_->readings->now())};
}

FilmFlow Simulation::flow() {
  const SerialBlas serial_blas;
  return parts_->flow(parts_->snapshot(), true);
}

void Simulation::advance_to(double time, const Monitor& monitor) {
  const SerialBlas serial_blas;
  // The simulation polls once a step, and knows nothing of the whole that it is a part of.
  Monitor relay{.warn = std::cref(monitor.warn)};
  relay.stop_requested = [&, start = parts_->time()] {
    if (time > start) monitor.progress("simulating", (parts_->time() - start) / (time - start));
    return monitor.stop_requested();
  };
  parts_->readings->advance_to(time, time, relay);
}
void Simulation::hold(std::span<const double> amplitudes) { parts_->hold(amplitudes); }
void Simulation::reseed_sensors(std::uint64_t seed) { parts_->chain().sensors().reseed(seed); }
void Simulation::reseed_inlet(std::uint64_t seed) { parts_->ends().reseed(seed); }

SavedSimulation Simulation::save() const {
  NamedArrays saved = parts_->state();
  parts_->readings->save(saved);
  return {std::make_move_iterator(saved.begin()), std::make_move_iterator(saved.end())};
}

void Simulation::restore(const SavedSimulation& saved) {
  const SerialBlas serial_blas;
  const NamedArrays state(saved);
  parts_->restore(state);
  parts_->readings->restore(state);
}

}  // namespace stillfilm
