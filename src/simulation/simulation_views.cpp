// What a simulation shows of its film.
#include <algorithm>
#include <numeric>

#include "physics/interior.hpp"
#include "simulation/simulation.hpp"

namespace stillfilm {
namespace {

double mean_square(const std::vector<double>& values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0) / values.size();
}

}  // namespace

Sample ClosedLoopSimulation::waves() {
  const FourierGrid& grid = plant_.grid;
  const Spectrum& h = stepper_.observe().height();
  Sample now{
      .t = time(), .outlet_rms = std::sqrt(gauge().outlet_square), .outlet_integral = outlet_integral_};
  now.rms = std::sqrt(gauge().square);
  if (const Setpoint* setpoint = chain_.setpoint(); setpoint != nullptr && clock_.reached(0))
    now.departure = std::sqrt(grid.mean_square_difference(h, grid.own_part(setpoint->surface)));
  return now;
}

Sample ClosedLoopSimulation::sample() {
  try {
    take_due_orders();
  } catch (const Breakdown&) {  // NOLINT(bugprone-empty-catch)
    // The next step reports the law's fault.
  }
  Sample now = waves();
  now.cost = cost_;
  return now;
}

Snapshot ClosedLoopSimulation::snapshot() {
  Snapshot now{.amplitudes = pumps_.flows()};
  try {
    take_due_orders();
    now.amplitudes = pumps_.flows();
    if (continuous() && pumps_.lag() == 0) {
      respond(clock_.time(), stepper_.observe());
      pumps_.follow(1, answer_, now.amplitudes);
    }
  } catch (const Breakdown&) {  // NOLINT(bugprone-empty-catch)
    // The film itself is sound, and the next step reports the law's fault.
  }
  const Spectrum& h = stepper_.observe().height();
  stepper_.output(Observable::q, q_);

  const FourierGrid& grid = plant_.grid;
  now.h = transform_.to_shown(h);
  now.q = transform_.to_shown(q_);
  now.f = transform_.to_shown(jets_.spread(now.amplitudes));
  for (std::size_t i = 0; i < now.h.size(); ++i) now.q[i] += 2.0 / 3 + plant_.film.wall_speed * ++now.h[i];

  const auto [low, high] = range_of(now.h);
  Sample& sample = now.sample = waves();
  sample.min_h = low;
  sample.max_h = high;
  sample.mean_h = 1 + gauge().mean;
  sample.injected = stepper_.injected() * (grid.length() / grid.shown().length());
  sample.cost = cost_;
  sample.effort = std::sqrt(mean_square(now.amplitudes));
  sample.estimation_error = chain_.estimation_error();
  return now;
}

FilmFlow ClosedLoopSimulation::flow(const Snapshot& now, bool with_velocity) {
  std::vector<Spectrum> unknowns(stepper_.layout().states(), q_);
  for (int i = 0; Spectrum & field : unknowns) stepper_.unknown(i++, field);
  std::array fluxes = {q_, q_};
  stepper_.output(Observable::q, fluxes[0]);
  stepper_.output(Observable::r, fluxes[1]);
  FilmFlow inside = flow_inside(plant_, unknowns, fluxes, jets_.spread(now.amplitudes), with_velocity);
  for (const CarriedScalar& scalar : scalars_) inside.*scalar.scalar().kind->values = scalar.field();
  return inside;
}

}  // namespace stillfilm
