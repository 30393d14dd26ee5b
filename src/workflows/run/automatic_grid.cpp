#include "workflows/run/automatic_grid.hpp"

#include "case/build.hpp"
#include "case/limits.hpp"
#include "control/laws/steering.hpp"
#include "workflows/run/run.hpp"
#include "workflows/run/run_start.hpp"
#include "workflows/run/shared_law.hpp"
#include "workflows/saved_law.hpp"

namespace stillfilm {
namespace {

constexpr int most_refinements = 8;
constexpr double rough_accuracy = 0.03;

/// The grid that `trial` calls for: its own, if the film never outgrows it.
Grid needed_grid(const Case& trial, double strictness, const Monitor& monitor, const Crew& crew) {
  const Monitor silent{.stop_requested = monitor.stop_requested};
  SimulationSetup setup = setup_of(trial);
  setup.scalars.clear();
  setup.crew = crew;
  ClosedLoopSimulation simulation(
      setup, shared_law(crew, trial, {}, [&] { return steered_law(load_request(trial), silent); }).chain);
  apply_initial_from(trial, simulation, silent);

  Grid grid = trial.grid;
  const auto outgrows = [&](double margin) {
    bool outgrown = false;
    for (int i = 0; int* side : {&grid.nx, &grid.nz, &grid.ny}) {
      const ResolutionWatch& watch = simulation.resolution();
      if (grid.automatic[i] && watch.excess(i) > strictness) {
        *side = watch.enough(i, strictness);
        outgrown = outgrown || watch.excess(i) > margin * strictness;
      }
      ++i;
    }
    return outgrown;
  };
  const SimulationSettings& span = trial.simulation;
  try {
    // It goes on a little beyond the limit, to learn how far the tail is heading.
    while (simulation.time() < span.end && !outgrows(10)) {
      monitor.progress("choosing the grid", (simulation.time() - span.start) / (span.end - span.start));
      simulation.advance_to(std::min(span.end, std::floor(simulation.time()) + 1), silent);
    }
  } catch (const Breakdown&) {  // NOLINT(bugprone-empty-catch)
    // The tails show whether the grid is to blame.
  }
  outgrows(1);
  return grid;
}

}  // namespace

Case with_chosen_grid(Case c, bool own_law, const Monitor& monitor, const Crew& crew) {
  if (!has_automatic_side(c.grid)) return c;
  Case trial = c;
  trial.simulation.accuracy = rough_accuracy;
  if (own_law) trial.control = {.law = Law::none};
  // The error is about the square of the tail.
  const double strictness = 0.8 * std::min(1.0, std::sqrt(accuracy_of(c) / default_accuracy));

  // A film that tears has no smooth limit, so the grid may grow only so far. The run then warns of it.
  const double most_points = 48.0 * c.grid.nx * c.grid.nz * c.grid.ny;
  for (int round = 0; round < most_refinements; ++round) {
    const Grid finer = needed_grid(trial, strictness, monitor, crew);
    if (finer.nx == c.grid.nx && finer.nz == c.grid.nz && finer.ny == c.grid.ny) break;
    trial.grid = finer;
    if (1.0 * finer.nx * finer.nz * finer.ny > most_points || finer.ny > limits::polynomials ||
        std::max(finer.nx, finer.nz) > limits::grid_side ||
        crew.any(rank_needs(trial, crew).memory > available_resources({}).memory))
      break;
    c.grid = finer;
  }
  c.grid.automatic = {};
  return c;
}

}  // namespace stillfilm
