#include "solvers/stepping/input_signal.hpp"

#include <algorithm>
#include <utility>

#include "physics/input.hpp"
#include "solvers/stepping/step_rules.hpp"

namespace stillfilm {
namespace {

// Adams' formula is unstable from a loop gain of about 1.
constexpr double mild_loop_gain = 0.4;
// Its error constant, over that of the backward formula.
constexpr double adams = 19.0 / 144;

bool any_of(const Spectrum& f) {
  return std::ranges::any_of(f, [](Complex value) { return value != 0.0; });
}

template <class Number>
Number at_end(Number c0, Number c1, Number c2, Number c3) {
  return c0 + c1 + c2 * 0.5 + c3 * (1.0 / 6);
}

inline Complex at_end(const Cubic& f, std::size_t i) { return at_end(f[0][i], f[1][i], f[2][i], f[3][i]); }

}  // namespace

InputSignal::InputSignal(const FourierGrid& grid, std::string_view name, std::vector<Forcing*> terms)
    : grid_(grid),
      key_(name == blowing_input().name ? "blowing" : "input_" + std::string(name)),
      terms_(std::move(terms)),
      before_(grid.spectrum_size()),
      felt_(before_),
      change_(before_),
      own_end_(before_),

      miss_(before_),
      last_miss_(before_) {
  for (Cubic* f : {&last_, &own_, &total_, &planned_}) f->fill(before_);
}

void InputSignal::hold(const Spectrum& f) {
  if (!std::exchange(prescribed_, false) && known_ == 0 && f == last_[0] && !any_of(last_[1])) return;
  std::ranges::copy(f, last_[0].begin());
  for (int k = 1; k < 4; ++k) std::ranges::fill(last_[k], 0);
  known_ = 0;
  stiffness_ = unknown_stiffness;
  jumps_ = true;
}

void InputSignal::prescribe(int order, const Spectrum& coefficient) {
  double size = 0, gap = 0;
  for (std::size_t i = 0; order == 0 && i < coefficient.size(); ++i) {
    size += squared(last_[0][i]) + squared(coefficient[i]);
    gap += squared(coefficient[i] - at_end(last_, i));
  }
  if (gap > 1e-18 * size) hold(coefficient);
  std::ranges::copy(coefficient, planned_[order].begin());
  prescribed_ = true;
}

void InputSignal::restart(const Spectrum& f) {
  hold(f);
  stiffness_ = unknown_stiffness;
  felt_ = before_ = f;
  std::ranges::fill(last_miss_, 0);
  jumps_ = false;
}

void InputSignal::begin(double time, double dt) {
  const double ratio = dt / steps_[0];
  const double square = ratio * ratio, cube = square * ratio;
  for (std::size_t i = 0; i < before_.size(); ++i) {
    const Complex c1 = last_[1][i], c2 = last_[2][i], c3 = last_[3][i];
    const std::array now = {at_end(last_[0][i], c1, c2, c3), ratio * (c1 + c2 + 0.5 * c3), square * (c2 + c3),
                            cube * c3};
    for (int k = 0; k < 4; ++k) own_[k][i] = now[k];
    own_end_[i] = at_end(now[0], now[1], now[2], now[3]);
    miss_[i] = change_[i] = 0;
  }
  if (prescribed_) {
    own_ = planned_;
    for (std::size_t i = 0; i < own_end_.size(); ++i) own_end_[i] = at_end(own_, i);
  }
  if (!terms_.empty()) total_ = own_;
  for (Forcing* term : terms_) term->begin(time, dt, total_);
  acts_ = any_of(before_) || any_of(felt_) || std::ranges::any_of(during(), any_of);
  dt_ = dt;
  steered_ = false;

  next_stiffness_ = stiffness_;
  mild_ = stiffness_ * dt < mild_loop_gain;

  // The polynomial whose zeros are the ends of the known steps, or its derivative.
  std::array<double, 4> powers = {1, 0, 0, 0};  // Of τ, τ², …
  double age = 0;
  for (int i = 0; i < std::min(known_, mild_ ? 2 : 3); ++i) {
    age += steps_[i] / dt;
    for (int k = 3; k >= 0; --k) powers[k] = age * powers[k] + (k > 0 ? powers[k - 1] : 0);
  }
  shape_ = {powers[0], 2 * powers[1], 6 * powers[2], 24 * powers[3]};
  if (mild_) shape_ = {0, powers[0], 2 * powers[1], 6 * powers[2]};
  const double end = at_end(shape_[0], shape_[1], shape_[2], shape_[3]);
  for (double& coefficient : shape_) coefficient /= end;
}

void InputSignal::steer(const Spectrum& f) {
  for (std::size_t i = 0; i < f.size(); ++i) change_[i] = f[i] - own_end_[i];
  steered_ = true;
}

void InputSignal::follow() {
  const auto add = [&](double share, Spectrum& f) {
    std::ranges::transform(f, change_, f.begin(), [share](Complex a, Complex b) { return a + share * b; });
  };
  add(1, miss_);
  add(1, own_end_);
  for (int k = 0; k < 4; ++k) {
    add(shape_[k], own_[k]);
    if (!terms_.empty()) add(shape_[k], total_[k]);
  }
  acts_ = acts_ || any_of(change_);
}

// The constants are those of the two formulas, and pumps that lag take a formula of their own. Neither holds
// at a corner, which shows as a miss that is unlike the last, and whose error stays in the pumps.
void InputSignal::square_errors(int n, Spectrum& squares) const {
  const double growth = std::pow(dt_ / steps_[0], 4);
  const double smooth = std::pow(((mild_ ? adams : 1) + (law_.lag > 0 ? adams : 0)) / (known_ + 2), 2);
  const double corner = std::pow(step_rules::corner_share * (1 + law_.lag / dt_), 2);
  for (int i = n * grid_.nz(); i < (n + 1) * grid_.nz(); ++i) {
    const double miss = squared(miss_[i]);
    const double unlike = law_.has_corners ? squared(miss_[i] - growth * last_miss_[i]) - miss / 2 : 0;
    squares[i] = (smooth * miss + corner * std::max(0.0, unlike)) * Complex(1, 1);
  }
}

double InputSignal::volume() const { return dt_ * mean_of(own_, 0).real(); }

// On an uneven film df/dt has a nonlinear part, so the remainder must feel every change of f, if only a step
// late. A jump is spread over its step, which delays it; overshooting by half and coming back undoes the
// delay.
void InputSignal::accept(double frame_speed) {
  const Cubic& f = during();
  for (int n = 0, i = 0; n <= grid_.max_n(); ++n) {
    const Complex carried = jumps_ ? std::polar(overshoot(), -grid_.k(n) * frame_speed * dt_) : 0;
    for (; i < (n + 1) * grid_.nz(); ++i) {
      const Complex end = at_end(f, i);
      felt_[i] = end - change_[i];
      if (jumps_) felt_[i] += carried * (f[0][i] - before_[i]);
      before_[i] = end;
    }
  }
  stiffness_ = next_stiffness_;
  std::swap(last_, own_);
  std::swap(last_miss_, miss_);
  steps_ = {dt_, steps_[0], steps_[1]};
  known_ = steered_ ? std::min(known_ + 1, 3) : 0;
  jumps_ = false;
}

void InputSignal::save(NamedArrays& arrays) const {
  arrays[key_ + "_steps"] = {1.0 * known_, jumps_ ? 1.0 : 0.0, steps_[0], steps_[1], steps_[2], stiffness_};
  std::vector<double>& spectra = arrays[key_] = {};
  for (const Spectrum& coefficient : last_) append_spectrum(spectra, coefficient);
  append_spectrum(spectra, before_);
  append_spectrum(spectra, felt_);
  append_spectrum(spectra, last_miss_);
}

void InputSignal::restore(const NamedArrays& arrays) {
  const std::vector<double>& steps = stored_array(arrays, key_ + "_steps", 6);
  const std::vector<double>& spectra = stored_array(arrays, key_, 14L * grid_.spectrum_size());
  if (steps[0] < 0 || steps[0] > 3 || std::min({steps[2], steps[3], steps[4]}) <= 0)
    refuse_state(key_ + "_steps", "is damaged");
  known_ = static_cast<int>(steps[0]);
  prescribed_ = false;
  jumps_ = steps[1] != 0;
  stiffness_ = steps[5];
  steps_ = {steps[2], steps[3], steps[4]};
  for (int k = 0; k < 4; ++k) last_[k] = nth_spectrum(spectra, grid_, k);
  before_ = nth_spectrum(spectra, grid_, 4);
  felt_ = nth_spectrum(spectra, grid_, 5);
  last_miss_ = nth_spectrum(spectra, grid_, 6);
}

}  // namespace stillfilm
