#include "analysis/placement/score.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/closed_loop/prediction.hpp"
#include "analysis/stability/dispersion.hpp"

namespace stillfilm {
namespace {

double rms_height_gain(const Gain& gain) {
  const int points = gain.lattice().cell_size();
  double sum = 0;
  for (int i = 0; i < points; ++i) {
    sum += gain.grid().mean_product(gain.cell_spectrum(i, 0), gain.cell_spectrum(i, 0));
  }
  return std::sqrt(sum / points);
}

}  // namespace

LayoutScorer::LayoutScorer(LawRequest request, Accuracy accuracy, const Monitor& monitor)
    : request_(std::move(request)),
      accuracy_(accuracy),
      film_(request_.rig.plant, monitor),
      open_loop_growth_(film_.open_loop(1).at(0).value.real()) {
  if (kind_of(request_.law).designed) request_.shared_system = request_.system();
}

std::optional<Score> LayoutScorer::operator()(const std::vector<Point>& positions, double softness,
                                              const Monitor& monitor) const {
  LawRequest request = request_;
  request.rig.move_jets(positions);
  // Bad layouts are part of a search, and no cause for warnings.
  const Monitor quiet{.stop_requested = monitor.stop_requested};
  std::vector<LoopEigenvalue> eigenvalues;
  double gain = 1;
  try {
    const DesignedLaw law = design_law(request, quiet);
    if (law.design) gain = rms_height_gain(law.design->gain);
    const EigenvalueSearch search{.count = softness > 0 ? 12 : 1, .certify = accuracy_ == Accuracy::exact};
    eigenvalues = law_eigenvalues(law, film_, request.rig, search, quiet);
  } catch (const NumericalError&) {
    return std::nullopt;
  }
  if (eigenvalues.empty()) return std::nullopt;

  const double growth = eigenvalues.front().value.real();

  const double scale = softness * rate();
  if (scale == 0) return Score{growth, growth, gain};
  double sum = 0;
  for (const LoopEigenvalue& eigenvalue : eigenvalues)
    sum += std::exp((eigenvalue.value.real() - growth) / scale);
  return Score{growth, growth + scale * std::log(sum), gain};
}

Plant coarsened_for_search(Plant plant, int count) {
  const FourierGrid grid = plant.grid;
  const WavenumberBox unstable = Dispersion(plant.model, plant.film).unstable_box();
  // The actuators also stir the waves as short as their spacing, or as the unstable ones, which then matter.

  const double wavenumber = std::max({2 * unstable.k, 2 * unstable.l, 2 * pi / mean_spacing(grid, count)});
  const auto points = [&](double fundamental) {
    return 2 * static_cast<int>(std::clamp(std::ceil(wavenumber / fundamental), 3.0, 1e6)) + 1;
  };
  plant.grid =
      grid.with_points(std::min(grid.nx(), points(grid.k(1))), std::min(grid.nz(), points(grid.l(1))));
  plant.ny = std::min(plant.ny, 6);
  return plant;
}

}  // namespace stillfilm
