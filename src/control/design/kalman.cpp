#include "control/design/kalman.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>

#include "core/geometry.hpp"
#include "core/parallel.hpp"
#include "linalg/riccati/discrete_riccati.hpp"
#include "linalg/riccati/subsystem.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {
namespace {

// A damped state that is left out of a problem is still predicted, and its error dies away by itself, so
// leaving it out costs a little accuracy but never stability.
/// The variance of h below which a state is left out, relative to that which the mean gains in unit time.
constexpr double least_variance = 1e-6;
/// The work is cubic in the damped states of a problem, so they are limited to this and two for each sensor.
constexpr int most_damped_states = 200;
/// A mix of states is hidden if the sensors see less of it than this, in amplitude.
constexpr double least_seen = 1e-6;

struct Member {
  const DisturbedMode* mode;
  int index;
  int column;  // Of KalmanFilter::weights.

  const ModalState& state() const { return mode->states[index]; }
  bool decays() const { return state().pole.real() < -neutral_growth; }
  double variance() const {
    if (!decays()) return std::numeric_limits<double>::infinity();
    return std::norm(state().height) * mode->disturbance(index, index).real() / (-2 * state().pole.real());
  }
};

// Multiplication by z, on the real and imaginary parts.
Eigen::Matrix2d as_real(Complex z) { return Eigen::Matrix2d{{z.real(), -z.imag()}, {z.imag(), z.real()}}; }

/// One class and its conjugate as a real problem, in the real and imaginary parts of the states and of
///
///     Y_c = mean over t of h(sensor(c, t)) exp(−i (k, l)·t),   with (k, l) in the first of the two classes.
class ClassFilter {
 public:
  ClassFilter(std::vector<Member> members, const Readings& readings)
      : members_(std::move(members)),
        readings_(readings),
        cell_(readings.sensors ? readings.sensors->cell_size() : 1),
        order_(readings.sensors ? readings.sensors->order() : readings.grid.field_size()) {
    keep_most_disturbed();
    const Mode mode = members_.front().state().mode;
    const int parts = is_self_conjugate(mode) ? 1 : 2;
    deviation_ = readings.noise / std::sqrt(order_ * parts);
    const int size = 2 * static_cast<int>(members_.size());
    problem_ = {Matrix::Zero(size, size), Matrix(parts * cell_, size), Matrix::Zero(size, size)};
    for (int p = 0; p < members_.size(); ++p) add_state(p);
  }

  /// Fills in the columns of its states, and returns the residual.
  double solve(ComplexMatrix& weights, std::vector<Mode>& unseen, const Monitor& monitor) const {
    const Matrix seen = seen_mixes(unseen);
    if (seen.cols() == 0) return 0;
    const FilterSolution solution =
        solve_filter({seen.transpose() * problem_.transition * seen, problem_.reading * seen,
                      seen.transpose() * problem_.disturbance * seen},
                     monitor);
    // The answer to a real Y is enough: the problem is linear over the complex numbers if Y is complex.
    const Matrix gain =
        seen * solution.gain.leftCols(cell_) / (deviation_ * (readings_.sensors ? order_ : 1));
    for (Eigen::Index p = 0; p < members_.size(); ++p) {
      for (int c = 0; c < cell_; ++c) weights(c, members_[p].column) = {gain(2 * p, c), gain(2 * p + 1, c)};
    }
    return solution.residual;
  }

 private:
  void keep_most_disturbed() {
    std::ranges::stable_sort(members_, std::greater{}, &Member::variance);
    const auto undamped = std::ranges::count(members_, false, &Member::decays);
    members_.resize(std::min<std::size_t>(members_.size(), undamped + most_damped_states + 2L * cell_));
  }

  // Negative for a mode of the first class, positive for one of its conjugate, and 0 if they are the same.
  int side(Mode mode) const {
    if (!readings_.sensors) return ModalState::has_real_height(readings_.grid, mode) ? 0 : -1;
    const int index = readings_.sensors->class_of(mode);
    return index - readings_.sensors->conjugate_class(index);
  }
  bool is_self_conjugate(Mode mode) const { return side(mode) == 0; }

  void add_state(Eigen::Index p) {
    const ModalState& state = members_[p].state();
    const double interval = readings_.interval;
    problem_.transition.block<2, 2>(2 * p, 2 * p) = as_real(std::exp(state.pole * interval));

    for (int c = 0; c < cell_; ++c) {
      const Point at = readings_.sensors ? readings_.sensors->cell_position(c) : Point{};

      const FourierGrid& grid = readings_.grid;
      // A mode's conjugate is in the other class, unless the two are one.
      const double copies =
          !readings_.sensors ? 1 : copies_of(grid, state.mode) / (is_self_conjugate(state.mode) ? 1.0 : 2.0);
      const Eigen::Matrix2d seen = as_real(copies / deviation_ * state.height * grid.wave(state.mode, at) *
                                           reading_of(readings_.slope, grid.k(state.mode.n)));
      problem_.reading.block<1, 2>(c, 2 * p) = seen.row(0);
      if (!is_self_conjugate(state.mode)) {
        problem_.reading.block<1, 2>(cell_ + c, 2 * p) = (side(state.mode) < 0 ? 1 : -1) * seen.row(1);
      }
    }

    for (Eigen::Index q = 0; q < members_.size(); ++q) {
      if (members_[q].mode != members_[p].mode) continue;
      const Complex rate = state.pole + std::conj(members_[q].state().pole);
      const Complex covariance = members_[p].mode->disturbance(members_[p].index, members_[q].index) *
                                 interval * mean_exponential(rate * interval);
      problem_.disturbance.block<2, 2>(2 * p, 2 * q) =
          as_real(covariance) / (state.is_real(readings_.grid) ? 1 : 2);
    }
  }

  // States can hide each other only if one interval multiplies them alike, as for (n, m) and (n, −m).
  std::vector<std::vector<int>> alike_states() const {
    std::vector<std::vector<int>> groups;
    std::vector<Complex> exponents;
    for (int p = 0; p < members_.size(); ++p) {
      const Complex z = members_[p].state().pole * readings_.interval;
      const Complex exponent{z.real(), std::abs(std::remainder(z.imag(), 2 * pi))};
      const auto found = std::ranges::find_if(
          exponents, [&](Complex other) { return std::abs(other - exponent) < 1e-10 * readings_.interval; });
      const auto group = found - exponents.begin();
      if (found == exponents.end()) {
        exponents.push_back(exponent);
        groups.emplace_back();
      }
      groups[group].insert(groups[group].end(), {2 * p, 2 * p + 1});
    }
    return groups;
  }

  // An orthonormal basis of all that is not hidden. A hidden mix evolves without showing in the rest, so the
  // filter is designed without it.
  Matrix seen_mixes(std::vector<Mode>& unseen) const {
    const Eigen::Index size = problem_.transition.rows();
    Matrix basis = Matrix::Zero(size, size);
    int found = 0;
    for (const std::vector<int>& group : alike_states()) {
      const auto count = static_cast<Eigen::Index>(group.size());
      // Two readings show all that any number can, since the transition is a multiple of a rotation.
      Matrix turn = Matrix::Zero(count, count);
      for (Eigen::Index i = 0; i < count; i += 2) {
        const double sine = std::sin(members_[group[i] / 2].state().pole.imag() * readings_.interval);
        if (std::abs(sine) < 1e-10 * readings_.interval) continue;
        turn.block<2, 2>(i, i) = as_real({0, std::copysign(1, sine)});
      }
      const Matrix now = problem_.reading(Eigen::indexing::all, group);
      const Matrix gramian = now.transpose() * now + (now * turn).transpose() * (now * turn);
      const Eigensystem mixes = hermitian_eigensystem(gramian.cast<Complex>());
      const double threshold = least_seen * least_seen * mixes.values[count - 1].real();
      for (int j = 0; j < count; ++j) {
        const Vector mix = mixes.vectors.col(j).real();
        if (mixes.values[j].real() > threshold) {
          basis(group, found++) = mix;
          continue;
        }
        for (int i = 0; i < count; ++i) {
          const Member& member = members_[group[i] / 2];
          const Mode mode = member.state().mode;
          // The imaginary part of a real state is hidden too, but is always zero.
          const bool is_zero = i % 2 == 1 && member.state().is_real(readings_.grid);
          if (std::abs(mix[i]) > 0.1 && !member.decays() && mode != Mode{} && !is_zero) {
            unseen.push_back({mode.n, std::abs(mode.m)});
          }
        }
      }
    }
    return basis.leftCols(found);
  }

  std::vector<Member> members_;
  const Readings& readings_;
  int cell_;
  int order_;
  double deviation_;  // Of each real part of Y.
  FilterProblem problem_;
};

}  // namespace

KalmanFilter kalman_filter(std::span<const DisturbedMode> modes, const Readings& readings,
                           const Monitor& monitor) {
  const auto mean = std::ranges::find(modes, Mode{}, [](const DisturbedMode& m) { return m.states[0].mode; });
  const double threshold =
      least_variance * std::norm(mean->states[0].height) * mean->disturbance(0, 0).real();

  std::map<int, std::vector<Member>> by_class;
  int columns = 0;
  for (const DisturbedMode& mode : modes) {
    const Mode wave = mode.states[0].mode;
    int key = readings.sensors ? readings.sensors->class_of(wave) : readings.grid.index(wave);
    if (readings.sensors) key = std::min(key, readings.sensors->conjugate_class(key));
    for (int p = 0; p < mode.states.size(); ++p) {
      const Member member{&mode, p, columns++};
      if (member.variance() > threshold) by_class[key].push_back(member);
    }
  }
  std::vector<std::vector<Member>> classes;
  classes.reserve(by_class.size());
  for (auto& [key, members] : by_class) classes.push_back(std::move(members));

  KalmanFilter filter{ComplexMatrix::Zero(readings.sensors ? readings.sensors->cell_size() : 1, columns)};
  const int count = static_cast<int>(classes.size());
  std::vector<double> residuals(count);
  std::vector<std::vector<Mode>> unseen(count);
  parallel_for(count, monitor, [&](int i, const Monitor& polled) {
    residuals[i] = ClassFilter(std::move(classes[i]), readings).solve(filter.weights, unseen[i], polled);
  });

  filter.residual = std::ranges::max(residuals);
  for (const std::vector<Mode>& some : unseen)
    filter.unseen.insert(filter.unseen.end(), some.begin(), some.end());
  sort_and_drop_repeats(filter.unseen);
  return filter;
}

}  // namespace stillfilm
