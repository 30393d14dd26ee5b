#include "control/design/regulator.hpp"

#include <algorithm>
#include <atomic>
#include <optional>

#include "core/geometry.hpp"
#include "core/parallel.hpp"
#include "linalg/riccati/riccati.hpp"
#include "spectral/cell_pattern.hpp"

namespace stillfilm {
namespace {

/// Two modes look alike to the points if their patterns are parallel to within this angle.
constexpr double alike_angle = 1e-6;
// Sizes of a mode's b, relative to the longest waves'.
/// A growing mode below this would need so large a gain that round-off in the state would swamp the law.
constexpr double weakest_usable_input = 1e-7;
/// A decaying mode below this has a gain of zero to round-off.
constexpr double weakest_felt_input = 1e-14;

/// The factor with second = factor first, for rows of equal length, if they are parallel.
std::optional<Complex> parallel_factor(const ComplexRow& first, const ComplexRow& second) {
  const Complex factor = first.dot(second) / first.squaredNorm();
  if ((second - factor * first).norm() > alike_angle * first.norm()) return std::nullopt;
  return factor / std::abs(factor);
}

}  // namespace

/// The Riccati problem of one class of modes, less what its inputs cannot reach. The inputs are √order times
/// the amplitudes of the lattice's cell, which gives them unit cost.
class PeriodicSystem::ClassProblem {
 public:
  ClassProblem(const PeriodicSystem& system, const Lattice& lattice, const std::vector<Mode>& modes,
               const std::vector<int>& drives)
      : system_(system), lattice_(lattice) {
    const int index = lattice.class_of(modes.front());
    // Only the methods for several inputs gain from a real problem.
    problem_.with_conjugates = lattice.cell_size() > 1 && lattice.conjugate_class(index) == index;
    for (int c = 0; c < lattice.cell_size() && !drives.empty(); ++c)
      problem_.drives.push_back(drives[lattice.point(c)]);
    const double long_input = std::max(system.subsystem({0, 0}).b.norm(), system.subsystem({1, 0}).b.norm());
    for (const Mode mode : modes) {
      const bool has_twin = mode.m != 0 && lattice.class_of({mode.n, -mode.m}) == index;
      if ((has_twin && mode.m < 0) || (problem_.with_conjugates && mode.n < 0)) continue;
      const Subsystem& block = system.subsystem(mode);
      // Between walls all the points may stand on the nodes of a wave.
      const double reach = block.b.norm() * std::min(1.0, pattern(mode).norm());
      if (reach < (block.decays() ? weakest_felt_input : weakest_usable_input) * long_input) {
        if (mode != Mode{}) note_if_growing(mode);
      } else if (problem_.with_conjugates && mode.n == 0) {
        add_spanwise(mode);
      } else if (has_twin) {
        add_twins(mode);
      } else {
        add_block(mode, pattern(mode), 1);
      }
    }
    const int cell = lattice.cell_size();
    problem_.coupling.setZero(static_cast<int>(rows_.size()), cell + static_cast<int>(idle_.size()));
    for (std::size_t j = 0; j < rows_.size(); ++j) problem_.coupling.row(j).head(cell) = rows_[j];
    for (std::size_t i = 0; i < idle_.size(); ++i) {
      problem_.coupling(idle_[i].first, cell + i) = idle_[i].second;
      // Some groups may not drive this mode at all, as air does not the mean.
      int strongest = 0;
      problem_.blocks[idle_[i].first]->b.colwise().norm().maxCoeff(&strongest);
      if (!drives.empty()) problem_.drives.push_back(strongest);
    }
  }

  const std::vector<Mode>& unreachable() const { return unreachable_; }

  /// Fills in the gain on this class and its conjugate, and returns the residual.
  double solve(Gain& gain, const Monitor& monitor) const {
    const RiccatiSolution solution = solve_riccati(problem_, monitor);
    const double scale = -1 / std::sqrt(lattice_.order());
    for (const auto& [mode, block, share] : members_) {
      // subsystem(mode) is that of the mode itself or of its mirror image.
      const bool is_mirrored = mode.n < 0 ? mode.m > 0 : mode.m < 0;
      for (int c = 0; c < lattice_.cell_size(); ++c) {
        for (int s = 0; s < gain.components(); ++s) {
          const double sign = is_mirrored ? system_.parity_[s] : 1;
          const Complex weight = scale * sign * share * solution.gain(c, block * gain.components() + s);
          gain.set_cell_weight(c, s, mode, weight);
        }
      }
    }
    return solution.residual;
  }

 private:
  /// The state of a block is Σ share x(mode) over its members.
  struct Member {
    Mode mode;
    int block;
    Complex share;
  };

  ComplexRow pattern(Mode mode) const {
    ComplexRow row = std::sqrt(lattice_.order()) * cell_pattern(system_.grid_, lattice_, mode);
    // A slot does nothing to an oblique wave, wherever it stands.
    for (std::size_t c = 0; c < problem_.drives.size(); ++c) {
      if (system_.subsystem(mode).b.col(problem_.drives[c]).isZero(0)) row[static_cast<long>(c)] = 0;
    }
    return row;
  }

  int add_block(Mode mode, const ComplexRow& coupling, Complex share) {
    const int block = static_cast<int>(rows_.size());
    problem_.blocks.push_back(&system_.subsystem(mode));
    rows_.push_back(coupling);
    members_.push_back({mode, block, share});
    return block;
  }

  void note_if_growing(Mode mode) {
    if (!system_.subsystem(mode).decays()) unreachable_.push_back(first_quadrant(mode));
  }

  /// (n, m) and (n, −m) have the same dynamics, so if they look alike only one mix of them is driven.
  void add_twins(Mode mode) {
    const Mode twin{mode.n, -mode.m};
    const ComplexRow first = pattern(mode);
    const ComplexRow second = pattern(twin);
    const auto factor = parallel_factor(first, second);
    if (!factor) {
      add_block(mode, first, 1);
      add_block(twin, second, 1);
      return;
    }
    const double half = std::sqrt(0.5);
    const int block = add_block(mode, half * (first + std::conj(*factor) * second), half);
    members_.push_back({twin, block, half * std::conj(*factor)});
    // Between walls the other mix is no wave of the film.
    if (!system_.grid_.mirrored()) note_if_growing(mode);
  }

  /// In a real problem the twin of (0, m) is its conjugate, and is there already; the mean mode is there
  /// twice, at half strength. A growing mix that is not driven cannot be left out, so it gets an idle input
  /// of its own, which touches nothing else and whose gain is dropped.
  void add_spanwise(Mode mode) {
    const double copies = mode.m == 0 ? 2 : 1;
    const ComplexRow row = pattern(mode) / std::sqrt(copies);
    const int block = add_block(mode, row, std::sqrt(copies));
    const auto factor = parallel_factor(row.conjugate(), row);
    if (!factor || system_.subsystem(mode).decays()) return;
    idle_.emplace_back(block, imaginary_unit * std::sqrt(*factor) * row.norm());
    if (mode.m != 0 && !system_.grid_.mirrored()) note_if_growing(mode);
  }

  const PeriodicSystem& system_;
  const Lattice& lattice_;
  RiccatiProblem problem_;
  std::vector<ComplexRow> rows_;
  std::vector<Member> members_;
  std::vector<std::pair<int, Complex>> idle_;  // block and coupling
  std::vector<Mode> unreachable_;
};

PeriodicSystem::PeriodicSystem(const FourierGrid& grid, std::vector<int> parity,
                               const std::function<Subsystem(Mode)>& subsystem)
    : grid_(grid), parity_(std::move(parity)), subsystems_((2 * grid.max_n() + 1) * (grid.max_m() + 1)) {
  const int row = grid.max_m() + 1;
  parallel_for(grid.max_n() + 1, [&](int n) {
    for (int m = 0; m < row; ++m) {
      Subsystem& block = subsystems_[(grid.max_n() + n) * row + m];
      block = subsystem({n, m});
      if (n > 0) subsystems_[(grid.max_n() - n) * row + m] = block.conjugate();
    }
  });
}

const Subsystem& PeriodicSystem::subsystem(Mode mode) const {
  return subsystems_[(grid_.max_n() + mode.n) * (grid_.max_m() + 1) + std::abs(mode.m)];
}

Regulator PeriodicSystem::regulator(std::vector<Point> positions, const Monitor& monitor,
                                    const std::vector<int>& drives) const {
  Regulator result{
      Gain(grid_, Lattice(grid_, std::move(positions), drives), static_cast<int>(parity_.size())), 0, {}};
  const Lattice& lattice = result.gain.lattice();
  const std::vector<std::vector<Mode>> classes = lattice.distinct_classes(grid_);
  const int count = static_cast<int>(classes.size());
  std::vector<double> residuals(count);
  std::vector<std::vector<Mode>> unreachable(count);
  std::atomic<int> done = 0;
  const auto solve_class = [&](int i, const Monitor& relay) {
    const Monitor part{.progress = [&](const std::string& stage,
                                       double fraction) { relay.progress(stage, (done + fraction) / count); },
                       .stop_requested = relay.stop_requested};
    part.progress("gain", 0);
    const ClassProblem problem(*this, lattice, classes[i], drives);
    residuals[i] = problem.solve(result.gain, part);
    unreachable[i] = problem.unreachable();
    ++done;
  };
  // A few classes of several inputs use the threads better within each solve.
  if (lattice.cell_size() > 1 && count < 2 * thread_count()) {
    for (int i = 0; i < count; ++i) solve_class(i, monitor);
  } else {
    parallel_for(count, monitor, solve_class);
  }
  monitor.progress("gain", 1);

  result.residual = *std::max_element(residuals.begin(), residuals.end());
  std::vector<Mode>& modes = result.unreachable;
  for (const std::vector<Mode>& some : unreachable) modes.insert(modes.end(), some.begin(), some.end());
  sort_and_drop_repeats(modes);
  return result;
}

}  // namespace stillfilm
