#include "analysis/plate/rehearsal.hpp"

#include "control/laws/steering.hpp"
#include "physics/film_constants.hpp"
#include "physics/plate/plate.hpp"
#include "simulation/simulation.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr double rehearsal_accuracy = 0.1;
constexpr int rehearsal_polynomials = 4, rehearsal_looks = 400;

/// Under 1.8% the laboratory plate's outlet is a fifth above linear theory, and under 4.4% five times.
double deep_dent_of(const DesignedLaw& law, const FourierGrid& grid) {
  constexpr double unnoticed = 0.02;
  if (!law.chain.dents || law.chain.dents->surface.empty()) return 0;
  const auto [low, high] = std::ranges::minmax(Transform(grid).to_shown(law.chain.dents->surface));
  return std::max(-low, high) > unnoticed ? std::max(-low, high) : 0;
}

bool comes_in_bursts(const PlatePrediction& prediction, const Rig& rig) {
  const auto [first, last] = std::ranges::minmax(rig.jets, {}, &Point::x);
  const double expected = prediction.expected_with.back();
  return last.x > first.x && expected > 1.5 * prediction.with.back() &&
         expected < 0.5 * prediction.expected_without.back();
}

/// It holds the harmonics of the growing waves, but not all of the dent under a narrow jet.
Rig rough_rig(Rig rig) {
  const FourierGrid shown = rig.plant.grid.shown();
  const double enough = 5 * FilmConstants(rig.plant.film).typical_wavenumber() * shown.length() / pi;
  const int nx = static_cast<int>(std::clamp(enough, 0.5 * shown.nx(), 1.0 * shown.nx()));
  rig.plant.ny = std::min(rig.plant.ny, rehearsal_polynomials);
  rig.plant = as_open_plate(rig.plant.on(shown.with_points(nx, shown.nz())));
  rig.inlet = predicted_inlet(rig);
  rig.sensors.remove_strays();
  rig.dither = 0;
  rig.draught = {};
  return rig;
}

/// At each x of the grid, over z and the last half of the run.
std::vector<double> mean_squares(const Rig& rig, const DesignedLaw& law, double end, const Monitor& monitor) {
  const Monitor quiet{.stop_requested = monitor.stop_requested};
  const ChainDesign chain = around_dents(sampled_law(rig, law.controller), rig, quiet).chain;
  ClosedLoopSimulation simulation({rig, 0, rehearsal_accuracy, 1, HUGE_VAL}, chain);
  const FourierGrid shown = rig.plant.grid.seen();
  Transform transform(rig.plant.grid);
  Field h(shown.field_size()), dents = h;
  if (chain.dents && !chain.dents->surface.empty()) transform.to_plate(chain.dents->surface, dents);
  std::vector<double> squares(shown.nx());
  const double interval = law.controller->timing.interval;
  for (int look = 1 - rehearsal_looks; look <= rehearsal_looks; ++look) {
    const double share = 0.5 + 0.5 * look / rehearsal_looks;
    monitor.progress("a rough run", share);
    simulation.advance_to(interval * std::ceil(share * end / interval), quiet);
    if (look <= 0) continue;
    transform.to_plate(simulation.observation().height(), h);
    for (std::size_t i = 0; i < h.size(); ++i)
      squares[i % shown.nx()] += std::pow(h[i] - dents[i], 2) / (rehearsal_looks * shown.nz());
  }
  return squares;
}

}  // namespace

void rehearse_bursts(PlatePrediction& prediction, const Rig& rig, const DesignedLaw& law, double end,
                     const Monitor& monitor) {
  if (!law.controller || !prediction.law) return;
  prediction.deep_dent = deep_dent_of(law, rig.plant.grid);
  // In three dimensions it would take about as long as the run itself.
  const bool dented = prediction.deep_dent > 0 && rig.plant.grid.nz() == 1;
  if (!dented && !comes_in_bursts(prediction, rig)) return;
  const Rig rough = rough_rig(rig);
  const double passage = passage_time(rig.plant.grid, rig.plant.film),
               length = rig.plant.grid.shown().length();
  try {
    const std::vector<double> squares =
        mean_squares(rough, law, std::clamp(end, 2 * passage, 3 * passage), monitor);
    for (std::size_t i = 0; i < prediction.x.size(); ++i) {
      const auto nearest = static_cast<std::size_t>(std::lround(prediction.x[i] / length * squares.size()));
      prediction.expected_with[i] = std::sqrt(squares[std::min(nearest, squares.size() - 1)]);
    }
  } catch (const Breakdown&) {
    monitor.warn(
        "the film broke down in a rough run, so the expected rms may mean nothing; confirm it with `run`");
  }
}

}  // namespace stillfilm
