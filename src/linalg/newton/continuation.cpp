#include "linalg/newton/continuation.hpp"

#include <algorithm>
#include <utility>

#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr int samples_in_step = 1000;

double last_of(const Vector& x) { return x[x.size() - 1]; }

}  // namespace

Continuation::Continuation(SmoothFunction f, Vector start, Vector heading, double tolerance,
                           std::function<void(const Vector&)> arrive)
    : f_(std::move(f)),
      arrive_(std::move(arrive)),
      tolerance_(tolerance),
      point_(std::move(start)),
      tangent_(std::move(heading)),
      earlier_point_(point_) {
  linearise();
}

void Continuation::linearise() {
  if (arrive_) arrive_(point_);
  earlier_tangent_ = tangent_;
  factors_.emplace(with_condition(f_, tangent_, 0), point_);
  tangent_ = factors_->solve(Vector::Unit(point_.size(), point_.size() - 1), 1e-6).normalized();
}

Vector Continuation::between(double share) const {
  const Vector chord = point_ - earlier_point_;
  const Vector first = chord.norm() * earlier_tangent_ - chord, second = chord - chord.norm() * tangent_;
  return earlier_point_ + share * (chord + (1 - share) * ((1 - share) * first + share * second));
}

bool Continuation::advance(double longest) {
  for (step_ = std::min(step_, longest); step_ > 1e-7; step_ /= 2) {
    const Vector predicted = point_ + step_ * tangent_;
    const auto on_plane = [&](const Vector& x) {
      return appended(f_.value(x), earlier_tangent_.dot(x - predicted));
    };
    Vector x = predicted;
    int steps = 0;
    // A long correction may have landed on another curve.
    if (!chord(on_plane, factors_.value(), x, tolerance_, steps)) continue;
    const double bend = (x - predicted).norm() / step_;
    if (bend > 0.2) continue;

    earlier_point_ = std::exchange(point_, x);
    try {
      linearise();
    } catch (const NumericalError&) {
      return false;
    }
    fold_.reset();
    if (const double side = last_of(earlier_tangent_); side * last_of(tangent_) < 0) {
      fold_ = parameter();
      for (int i = 0; i < samples_in_step; ++i) {
        if (const double value = last_of(between(1.0 * i / samples_in_step)); side * (value - *fold_) > 0)
          fold_ = value;
      }
    }
    step_ *= bend > 0.1 || steps > 20 ? 1 : 1.5;
    return true;
  }
  return false;
}

std::optional<Vector> Continuation::crossing(double value, const Monitor& monitor) const {
  const double side = value - last_of(earlier_point_);
  if (side * (value - parameter()) > 0 && side * (value - fold_.value_or(parameter())) > 0)
    return std::nullopt;
  int sample = 0;
  while (sample < samples_in_step && side * (value - last_of(between(1.0 * sample / samples_in_step))) > 0)
    ++sample;
  Vector x = between(1.0 * sample / samples_in_step).head(point_.size() - 1);
  if (!newton(with_last_held(f_, value), x, tolerance_, monitor)) return std::nullopt;
  return appended(x, value);
}

}  // namespace stillfilm
