#include "analysis/placement/score.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/closed_loop/rightmost.hpp"
#include "analysis/stability/dispersion.hpp"
#include "control/design/regulator.hpp"
#include "physics/modal_film.hpp"
#include "workflows/check/check.hpp"
#include "workflows/make_law.hpp"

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

LayoutScorer::LayoutScorer(const Case& c, Accuracy accuracy, const Monitor& monitor)
    : case_(c),
      accuracy_(accuracy),
      film_(std::make_unique<ModalFilm>(c, monitor)),
      open_loop_growth_(film_->open_loop(1).at(0).value.real()) {
  if (c.control.law == Law::lqr) design_system_ = std::make_unique<PeriodicSystem>(design_system(c));
}

LayoutScorer::~LayoutScorer() = default;

std::optional<Score> LayoutScorer::operator()(const std::vector<Point>& positions, double softness,
                                              const Monitor& monitor) const {
  const Case c = with_actuators(case_, positions);
  // Bad layouts are part of a search, and no cause for warnings.
  const Monitor quiet{.stop_requested = monitor.stop_requested};
  std::vector<LoopEigenvalue> eigenvalues;
  PreparedLaw law;
  try {
    if (design_system_) {
      law.design = design_gain(c, *design_system_, positions, quiet);
      law.linear = lqr_law(c, *law.design);
    } else {
      law = make_law(c, quiet);
    }
    const EigenvalueSearch search{.count = softness > 0 ? 12 : 1, .certify = accuracy_ == Accuracy::exact};
    eigenvalues = law_eigenvalues(c, law, *film_, search, quiet);
  } catch (const NumericalError&) {
    return std::nullopt;
  }
  if (eigenvalues.empty()) return std::nullopt;

  const double growth = eigenvalues.front().value.real();
  const double gain = law.design ? rms_height_gain(law.design->gain) : 1;
  const double scale = softness * rate();
  if (scale == 0) return Score{growth, growth, gain};
  double sum = 0;
  for (const LoopEigenvalue& eigenvalue : eigenvalues)
    sum += std::exp((eigenvalue.value.real() - growth) / scale);
  return Score{growth, growth + scale * std::log(sum), gain};
}

Case with_actuators(Case c, std::vector<Point> positions) {
  c.actuators.layout = {.positions = std::move(positions)};
  return c;
}

Case coarsened_for_search(Case c, int count) {
  const FourierGrid grid(c);
  const WavenumberBox unstable = Dispersion(c.simulation.model, c.film).unstable_box();
  // The actuators also stir the waves as short as their spacing, or as the unstable ones, which then matter.
  const double spacing = grid.nz() == 1 ? grid.length() / count : std::sqrt(grid.area() / count);
  const double wavenumber = std::max({2 * unstable.k, 2 * unstable.l, 2 * pi / spacing});
  const auto points = [&](double fundamental) {
    return 2 * static_cast<int>(std::clamp(std::ceil(wavenumber / fundamental), 3.0, 1e6)) + 1;
  };
  c.grid.nx = std::min(c.grid.nx, points(grid.k(1)));
  c.grid.nz = std::min(c.grid.nz, points(grid.l(1)));
  c.grid.ny = std::min(c.grid.ny, 6);
  return c;
}

}  // namespace stillfilm
