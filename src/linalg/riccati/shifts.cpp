#include "linalg/riccati/shifts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stillfilm/error.hpp"

namespace stillfilm {

ShiftChooser::ShiftChooser(ComplexVector poles, Vector authority, double tolerance)
    : poles_(std::move(poles)), authority_(std::move(authority)), tolerance_(tolerance) {
  for (Eigen::Index j = 0; j < poles_.size(); ++j) {
    if (poles_[j].real() > 0) growing_.push_back(j);
  }
}

std::optional<Complex> ShiftChooser::next(const Vector& residuals) {
  const double total = residuals.sum();
  if (total <= tolerance_) return std::nullopt;
  require_progress(total);
  const bool missed = steps_ > 0 && residuals[target_] > 0.5 * target_residual_;
  target_residual_ = residuals.maxCoeff(&target_);
  ++steps_;
  return missed ? exploring_shift() : shift_near(target_, lone_damping(target_));
}

double ShiftChooser::progress() const {
  return std::log(first_total_ / best_total_) / std::log(first_total_ / tolerance_);
}

void ShiftChooser::require_progress(double total) {
  if (steps_ == 0) first_total_ = best_total_ = total;
  if (total < 0.9 * best_total_) {
    best_total_ = total;
    best_step_ = steps_;
  }
  // The residual rises until every growing pole has been visited a few times.
  const auto patience = 200 + 8 * growing_.size();
  if (!std::isfinite(total) || steps_ - best_step_ > patience) {
    throw NumericalError(fmt::format("the low-rank iteration stalled after {} steps", steps_));
  }
}

double ShiftChooser::lone_damping(Eigen::Index state) const {
  return std::hypot(poles_[state].real(), authority_[state]);
}

Complex ShiftChooser::exploring_shift() {
  // A growing pole that is hard to reach ends at its mirror image, but its residual shows in other states.
  if (++misses_ % 2 == 0 && !growing_.empty()) {
    const Eigen::Index state = growing_[misses_ / 2 % growing_.size()];
    return shift_near(state, lone_damping(state));
  }
  // Under strong feedback the poles move together: a few go as far as all the authority takes them, and the
  // rest hardly at all. The golden ratio spreads the tries evenly over that range.
  const double low = std::max(std::abs(poles_[target_].real()), 1e-4 * lone_damping(target_));
  const double high = std::hypot(lone_damping(target_), authority_.norm());
  return shift_near(target_, low * std::pow(high / low, std::fmod(std::numbers::phi * misses_, 1.0)));
}

Complex ShiftChooser::shift_near(Eigen::Index state, double damping) const {
  // A pair that is nearly real would make the step singular, and so would the mirror image of a pole.
  Complex shift(-damping, std::max(std::abs(poles_[state].imag()), 0.2 * damping));
  const auto mirrors = [&](Eigen::Index j) {
    return std::abs(shift + Complex(poles_[j].real(), -std::abs(poles_[j].imag()))) < 0.02 * poles_[j].real();
  };
  while (std::ranges::any_of(growing_, mirrors)) shift.real(1.025 * shift.real());
  return shift;
}

}  // namespace stillfilm
