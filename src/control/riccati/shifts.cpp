#include "control/riccati/shifts.hpp"

#include <fmt/core.h>

#include "stillfilm/error.hpp"

namespace stillfilm {

ShiftChooser::ShiftChooser(const ComplexVector& poles, const Vector& authority, double tolerance)
    : open_damping_(poles.real().cwiseAbs()),
      damping_((open_damping_.cwiseAbs2() + authority.cwiseAbs2()).cwiseSqrt()),
      frequency_(poles.imag().cwiseAbs()),
      tolerance_(tolerance) {}

std::optional<Complex> ShiftChooser::next(const Vector& residuals) {
  const double total = residuals.sum();
  if (total <= tolerance_) return std::nullopt;
  if (steps_++ == 0) first_total_ = best_total_ = total;
  if (total < 0.9 * best_total_) {
    best_total_ = total;
    steps_since_best_ = 0;
  }
  constexpr int patience = 300;
  if (!std::isfinite(total) || ++steps_since_best_ > patience) {
    throw NumericalError(fmt::format("the low-rank iteration stalled after {} steps", steps_));
  }
  progress_ = std::log(first_total_ / best_total_) / std::log(first_total_ / tolerance_);

  Eigen::Index worst = 0;
  residuals.maxCoeff(&worst);
  return Complex(-damping_[worst], std::max(frequency_[worst], 0.2 * damping_[worst]));
}

}  // namespace stillfilm
