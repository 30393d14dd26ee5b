#include "control/design/static_gain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"
#include "linalg/low_rank/rightmost.hpp"
#include "linalg/riccati/output_feedback.hpp"
#include "spectral/cell_pattern.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {
namespace {

/// One cost takes about a tenth of a second with this many poles, and a design takes up to a few hundred.
constexpr int largest_feedback_core = 256;

/// Each mode at each point of the cell. The factor √order gives the class's inputs unit cost.
ComplexMatrix waves_on_cell(const FourierGrid& grid, const Lattice& lattice, const std::vector<Mode>& modes,
                            int slope) {
  ComplexMatrix waves(lattice.cell_size(), modes.size());
  for (int j = 0; j < waves.cols(); ++j)
    waves.col(j) = std::sqrt(grid.twins(modes[j].m)) * reading_of(slope, grid.k(modes[j].n)) *
                   cell_pattern(grid, lattice, modes[j]).adjoint();
  return std::sqrt(lattice.order()) * waves;
}

/// Takes values on the cell to values on all the points, in the class of `mode`. Its columns are orthonormal.
ComplexMatrix spread_from_cell(const FourierGrid& grid, const Lattice& lattice, Mode mode) {
  ComplexMatrix spread = ComplexMatrix::Zero(lattice.count(), lattice.cell_size());
  for (int i = 0; i < lattice.count(); ++i) {
    spread(i, lattice.cell_point_of(i)) =
        std::polar(1.0, grid.phase(mode, lattice.translation(lattice.translation_of(i))));
  }
  return spread / std::sqrt(lattice.order());
}

/// With every block in the loop. A stability that cannot be shown counts as none.
bool whole_class_decays(const OutputFeedbackProblem& problem, const ComplexMatrix& gain,
                        const Monitor& monitor) {
  ModalLoop loop(gain.rows());
  if (problem.is_real) loop.set_real();
  for (std::size_t j = 0; j < problem.blocks.size(); ++j) {
    const Subsystem& block = *problem.blocks[j];
    const ComplexMatrix identity = ComplexMatrix::Identity(block.poles.size(), block.poles.size());
    const ComplexRow height = modal_output(block);
    loop.add({}, {block.poles, identity, identity}, block.modal_b.col(0), problem.coupling.row(j).transpose(),
             gain * problem.sensing.col(j) * height, height);
  }
  try {
    const Complex least_damped = rightmost_eigenvalues(loop, {}, monitor).front().value;
    return least_damped.real() < -1e-7 * (1 + std::abs(least_damped));  // the margin of the search
  } catch (const NumericalError&) {
    return false;
  }
}

OutputFeedback checked_class_feedback(const OutputFeedbackProblem& problem, int core_poles,
                                      const Monitor& monitor) {
  for (int poles = core_poles;; poles = std::min(2 * poles, largest_feedback_core)) {
    OutputFeedback found = solve_output_feedback(problem, poles, monitor);
    if (!found.is_truncated || std::isinf(found.cost) || whole_class_decays(problem, found.gain, monitor)) {
      return found;
    }
    // The gain upsets a mode that it was not shown, so a larger core may help, while one is affordable.
    found.cost = HUGE_VAL;
    if (poles >= largest_feedback_core) return found;
  }
}

}  // namespace

StaticGain static_gain(const PeriodicSystem& system, const std::vector<Point>& actuators,
                       const std::vector<Point>& sensors, const Monitor& monitor, int slope) {
  const FourierGrid& grid = system.grid();
  Lattice jets(grid, actuators), probes(grid, sensors);
  adopt_common_group(jets, probes);
  std::vector<std::vector<Mode>> classes = jets.distinct_classes(grid);
  // The mean thickness is left alone if it cannot be seen, or cannot be moved.
  const bool holds_mean = slope == 0 && !system.subsystem({}).b.isZero(0);
  for (std::vector<Mode>& modes : classes)
    std::erase_if(modes,
                  [&](Mode mode) { return grid.twins(mode.m) == 0 || (mode == Mode{} && !holds_mean); });
  std::erase(classes, std::vector<Mode>());
  const int count = static_cast<int>(classes.size());
  // Many classes share the time, and each has fewer of the poles that matter.
  const int core_poles = std::max(32, static_cast<int>(largest_feedback_core / std::sqrt(count)));
  const auto is_real = [&](int i) {
    const int index = jets.class_of(classes[i].front());
    return jets.conjugate_class(index) == index;
  };

  std::vector<OutputFeedback> found(count);
  parallel_for(count, monitor, [&](int i, const Monitor& shared) {
    OutputFeedbackProblem problem{{},
                                  waves_on_cell(grid, jets, classes[i], 0).adjoint(),
                                  waves_on_cell(grid, probes, classes[i], slope),
                                  is_real(i)};
    for (const Mode mode : classes[i]) problem.blocks.push_back(&system.subsystem(mode));
    found[i] = checked_class_feedback(problem, core_poles, shared);
  });

  StaticGain result{Matrix::Zero(jets.count(), probes.count()), jets};
  for (int i = 0; i < count; ++i) {
    const double copies = is_real(i) ? 1 : 2;  // for the conjugate class
    const Mode mode = classes[i].front();
    result.matrix += copies * (spread_from_cell(grid, jets, mode) * found[i].gain *
                               spread_from_cell(grid, probes, mode).adjoint())
                                  .real();
    // In the orthonormal basis a Fourier coefficient has the variance 1 / area.
    result.cost += copies * found[i].cost / grid.area();
    result.gradient = std::max(result.gradient, found[i].gradient);
  }
  result.stabilises = std::isfinite(result.cost);
  return result;
}

}  // namespace stillfilm
