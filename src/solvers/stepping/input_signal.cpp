#include "solvers/stepping/input_signal.hpp"

#include <algorithm>
#include <utility>

#include <atomic>
#include "core/pack_functions.hpp"
#include "physics/input.hpp"
#include "solvers/stepping/step_rules.hpp"

namespace stillfilm {
namespace {

// Adams' formula is unstable from a loop gain of about 1.
constexpr double mild_loop_gain = 0.4;
// Its error constant, over that of the backward formula.
constexpr double adams = 19.0 / 144;

template <class Number>
Number at_end(const Number& c0, const Number& c1, const Number& c2, const Number& c3) {
  return c0 + c1 + 0.5 * c2 + (1.0 / 6) * c3;
}

inline ComplexPack at_end(ConstColumn f, int i) { return at_end(f[0][i], f[1][i], f[2][i], f[3][i]); }

/// Zero only if the number is, where its square might underflow.
inline Pack extent(const ComplexPack& a) { return max(max(a.re, -a.re), max(a.im, -a.im)); }

}  // namespace

InputSignal::InputSignal(const FourierGrid& grid, const Team& team, std::string_view name,
                         std::vector<Forcing*> terms)
    : grid_(grid),
      team_(&team),
      key_(name == blowing_input().name ? "blowing" : "input_" + std::string(name)),
      terms_(std::move(terms)),
      last_(grid, cubic_terms),
      own_(grid, cubic_terms),
      total_(grid, cubic_terms),
      planned_(grid, cubic_terms),
      before_(grid, 1),
      felt_(grid, 1),
      change_(grid, 1),
      own_end_(grid, 1),
      given_(grid, 1),
      steered_by_(grid.spectrum_size()),
      unused_(terms_.empty()),
      miss_(grid, 1),
      last_miss_(grid, 1) {}

template <class Body>
bool InputSignal::for_columns(const Body& body) {
  std::atomic<bool> any = false;
  team_->for_each(column_count(grid_), [&](int column, int /*worker*/) {
    vectorised([&] {
      if constexpr (std::is_void_v<decltype(body(column))>) {
        body(column);
      } else if (body(column) && !any.load(std::memory_order_relaxed)) {
        any.store(true, std::memory_order_relaxed);
      }
    });
  });
  return !std::is_void_v<decltype(body(0))> && grid_.crew().any(any);
}

void InputSignal::hold(const Spectrum& f) {
  const int nz = grid_.nz();
  const bool differs = for_columns([&](int column) {
    ComplexPack* given = given_.column(column)[0];
    read_column(grid_, column, f, given);
    const ConstColumn last = last_.column(column);
    Pack gap = {};
    for (int i = 0; i < nz; ++i) gap += extent(given[i] - last[0][i]) + extent(last[1][i]);
    return sum(gap) != 0;
  });
  if (!std::exchange(prescribed_, false) && known_ == 0 && !differs) return;
  for_columns([&](int column) {
    for (int k = 0; k < cubic_terms; ++k) {
      for (int i = 0; i < nz; ++i)
        last_.column(column)[k][i] = k == 0 ? given_.column(column)[0][i] : ComplexPack{};
    }
  });
  known_ = 0;
  stiffness_ = unknown_stiffness;
  jumps_ = true;
  unused_ = false;
}

void InputSignal::prescribe(int order, const Spectrum& coefficient) {
  planned_.set(order, coefficient);
  Pack size = {}, gap = {};
  vectorised([&] {
    for (int column = 0; order == 0 && column < column_count(grid_); ++column) {
      const ConstColumn last = last_.column(column);
      const ComplexPack* start = planned_.column(column)[0];
      for (int i = 0; i < grid_.nz(); ++i) {
        size += squared(last[0][i]) + squared(start[i]);
        gap += squared(start[i] - at_end(last, i));
      }
    }
  });
  if (order == 0 && grid_.crew().sum(sum(gap) - 1e-18 * sum(size)) > 0) hold(coefficient);
  prescribed_ = true;
  unused_ = false;
}

void InputSignal::restart(const Spectrum& f) {
  hold(f);
  stiffness_ = unknown_stiffness;
  jumps_ = false;
  if (unused_) return;
  before_.set(0, f);
  felt_.set(0, f);
  last_miss_.clear(0);
}

inline bool InputSignal::begin_column(int column, double ratio) {
  const int nz = grid_.nz();
  const double square = ratio * ratio, cube = square * ratio;
  const ConstColumn last = last_.column(column), planned = planned_.column(column);
  const Column own = own_.column(column), total = total_.column(column);
  ComplexPack *end = own_end_.column(column)[0], *miss = miss_.column(column)[0],
              *change = change_.column(column)[0];
  for (int i = 0; i < nz; ++i) {
    const ComplexPack c1 = last[1][i], c2 = last[2][i], c3 = last[3][i];
    own[0][i] = prescribed_ ? planned[0][i] : at_end(last, i);
    own[1][i] = prescribed_ ? planned[1][i] : ratio * (c1 + c2 + 0.5 * c3);
    own[2][i] = prescribed_ ? planned[2][i] : square * (c2 + c3);
    own[3][i] = prescribed_ ? planned[3][i] : cube * c3;
    end[i] = at_end(own, i);
    miss[i] = change[i] = ComplexPack{};
  }
  for (int k = 0; k < cubic_terms && !terms_.empty(); ++k) std::copy_n(own[k], nz, total[k]);
  for (const Forcing* term : terms_) term->add_input(column, total);
  const ConstColumn f = during(column);
  for (int i = 0; i < nz; ++i) {
    Pack size = extent(before(column)[i]) + extent(felt(column)[i]);
    for (int k = 0; k < cubic_terms; ++k) size += extent(f[k][i]);
    if (sum(size) != 0) return true;
  }
  return false;
}

void InputSignal::begin(double time, double dt) {
  for (Forcing* term : terms_) term->begin(time, dt);
  acts_ = !unused_ && for_columns([&](int column) { return begin_column(column, dt / steps_[0]); });
  dt_ = dt;
  steered_ = false;
  next_stiffness_ = stiffness_;
  mild_ = stiffness_ * dt < mild_loop_gain;
  choose_shape();
}

void InputSignal::choose_shape() {
  // The polynomial whose zeros are the ends of the known steps, or its derivative.
  std::array<double, 4> powers = {1, 0, 0, 0};  // Of τ, τ², …
  double age = 0;
  for (int i = 0; i < std::min(known_, mild_ ? 2 : 3); ++i) {
    age += steps_[i] / dt_;
    for (int k = 3; k >= 0; --k) powers[k] = age * powers[k] + (k > 0 ? powers[k - 1] : 0);
  }
  shape_ = {powers[0], 2 * powers[1], 6 * powers[2], 24 * powers[3]};
  if (mild_) shape_ = {0, powers[0], 2 * powers[1], 6 * powers[2]};
  const double end = at_end(shape_[0], shape_[1], shape_[2], shape_[3]);
  for (double& coefficient : shape_) coefficient /= end;
}

// A law steers several times in a step, from one thread.
void InputSignal::steer(const Spectrum& f) {
  change_.set(0, f);
  vectorised([&] {
    for (int column = 0; column < column_count(grid_); ++column) {
      ComplexPack* change = change_.column(column)[0];
      const ComplexPack* end = own_end_.column(column)[0];
      for (int i = 0; i < grid_.nz(); ++i) change[i] = change[i] - end[i];
    }
  });
  change_.get(0, steered_by_);
  steered_ = true;
  unused_ = false;
}

void InputSignal::follow() {
  const bool changes = for_columns([&, nz = grid_.nz()](int column) {
    const ComplexPack* by = change(column);
    const auto add = [&](double share, ComplexPack* f) {
      for (int i = 0; i < nz; ++i) f[i] += share * by[i];
    };
    add(1, miss_.column(column)[0]);
    add(1, own_end_.column(column)[0]);
    for (int k = 0; k < cubic_terms; ++k) {
      add(shape_[k], own_.column(column)[k]);
      if (!terms_.empty()) add(shape_[k], total_.column(column)[k]);
    }
    return std::any_of(by, by + nz, [](const ComplexPack& value) { return sum(extent(value)) != 0; });
  });
  acts_ = acts_ || changes;
}

// The constants are those of the two formulas, and pumps that lag take a formula of their own. Neither holds
// at a corner, which shows as a miss that is unlike the last, and whose error stays in the pumps.
void InputSignal::square_errors(int column, ComplexPack* squares) const {
  const double growth = std::pow(dt_ / steps_[0], 4);
  const double smooth = std::pow(((mild_ ? adams : 1) + (law_.lag > 0 ? adams : 0)) / (known_ + 2), 2);
  const double corner = std::pow(step_rules::corner_share * (1 + law_.lag / dt_), 2);
  vectorised([&] {
    const ComplexPack *now = miss_.column(column)[0], *last = last_miss_.column(column)[0];
    for (int i = 0; i < grid_.nz(); ++i) {
      const Pack miss = squared(now[i]);
      const Pack unlike = law_.has_corners ? squared(now[i] - growth * last[i]) - miss / 2 : Pack{};
      squares[i].re = smooth * miss + corner * max(Pack{}, unlike);
    }
  });
}

double InputSignal::volume() const {
  return grid_.crew().sum(grid_.crew().leads() ? dt_ * mean_of(own_.column(0), 0).re[0] : 0);
}

void InputSignal::last_mean(Spectrum& mean) {
  for_columns([&](int column) {
    ComplexPack* slots = given_.column(column)[0];
    for (int i = 0; i < grid_.nz(); ++i) slots[i] = mean_of(last_.column(column), i);
    write_column(grid_, column, slots, mean);
  });
}

// On an uneven film df/dt has a nonlinear part, so the remainder must feel every change of f, if only a step
// late. A jump is spread over its step, which delays it; overshooting by half and coming back undoes the
// delay.
void InputSignal::accept(double frame_speed) {
  const auto accept_column = [&](int column) {
    const ConstColumn f = during(column);
    const ComplexPack carried = overshoot() * phasor(-frame_speed * dt_ * wavenumbers(grid_, column));
    ComplexPack *felt = felt_.column(column)[0], *before = before_.column(column)[0];
    const ComplexPack* by = change(column);
    for (int i = 0, nz = grid_.nz(); i < nz; ++i) {
      const ComplexPack end = at_end(f, i);
      felt[i] = end - by[i] + carried * (f[0][i] - before[i]);
      before[i] = end;
    }
  };
  if (!unused_) for_columns(accept_column);
  stiffness_ = next_stiffness_;
  std::swap(last_, own_);
  std::swap(last_miss_, miss_);
  steps_ = {dt_, steps_[0], steps_[1]};
  known_ = steered_ ? std::min(known_ + 1, 3) : 0;
  jumps_ = false;
}

void InputSignal::save(NamedArrays& arrays) const {
  arrays[key_ + "_steps"] = {1.0 * known_, jumps_ ? 1.0 : 0.0, steps_[0], steps_[1], steps_[2], stiffness_};
  std::vector<double>& spectra = arrays.add(key_, spectra_part(grid_, cubic_terms + 3));
  for (int k = 0; k < cubic_terms; ++k) append_spectrum(spectra, last_.get(k));
  for (const ModeArray* field : {&before_, &felt_, &last_miss_}) append_spectrum(spectra, field->get(0));
}

void InputSignal::restore(const NamedArrays& arrays) {
  const std::vector<double>& steps = stored_array(arrays, key_ + "_steps", 6);
  const std::vector<double> spectra = stored_part(arrays, key_, spectra_part(grid_, cubic_terms + 3));
  if (steps[0] < 0 || steps[0] > 3 || std::min({steps[2], steps[3], steps[4]}) <= 0)
    refuse_state(key_ + "_steps", "is damaged");
  known_ = static_cast<int>(steps[0]);
  prescribed_ = false;
  jumps_ = steps[1] != 0;
  stiffness_ = steps[5];
  steps_ = {steps[2], steps[3], steps[4]};
  for (int k = 0; k < cubic_terms; ++k) last_.set(k, nth_spectrum(spectra, grid_, k));
  for (int i = cubic_terms; ModeArray * field : {&before_, &felt_, &last_miss_})
    field->set(0, nth_spectrum(spectra, grid_, i++));
  unused_ = false;
}

}  // namespace stillfilm
