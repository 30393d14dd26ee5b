#include "simulation/resolution.hpp"

#include <fmt/format.h>

#include <cmath>

namespace stillfilm {
namespace {

// From this many times the harmless share on, the rms itself can be off by percents.
constexpr double doubtful_excess = 5;
constexpr int steps_between_checks = 5;
constexpr double time_between_checks = 1;

}  // namespace

// A jump in f leaves a layer at the wall that no polynomials resolve, and that is gone before it moves the
// surface. The short steps that follow the jump would see it, so the depth is checked by the clock alone.
void ResolutionWatch::after_step(double began, double time, long steps, Stepper& stepper) {
  const bool due = std::floor(time / time_between_checks) > std::floor(began / time_between_checks);
  if (due || steps % steps_between_checks == 0) measure(time, stepper, due);
}

void ResolutionWatch::measure(double time, Stepper& stepper, bool across_depth) {
  const Spectrum& h = stepper.observe().height();
  double waves = 0;
  std::array<double, 3> tails = {};
  for (int n = grid_.own_n().first; n < grid_.own_n().end(); ++n) {
    for (int m = -grid_.max_m(); m <= grid_.max_m(); ++m) {
      const double power = FourierGrid::multiplicity({n, m}) * squared(h[grid_.index({n, m})]);
      waves += power;
      if (4 * n > 3 * grid_.max_n()) tails[0] += power;
      if (4 * std::abs(m) > 3 * grid_.max_m()) tails[1] += power;
    }
  }
  waves = grid_.crew().sum(waves);
  grid_.crew().sum(tails);
  // Waves this small do not interact, so each mode is exact whatever the grid.
  if (waves < 1e-6) return;
  waves = std::max(waves, least_square_);
  for (const auto& field : stepper.layout().fields) {
    const int last = stepper.layout().find(field.name) + field.components - 1;
    if (field.components == 1 || !across_depth) continue;
    stepper.unknown(last, finest_);
    tails[2] += std::pow(stepper.layout().of_state[last].scale, 2) * grid_.mean_product(finest_, finest_);
  }
  for (int i = 0; i < 3; ++i) {
    if (const double share = std::sqrt(tails[i] / waves); share > worst_[i].share)
      worst_[i] = {share, time, worst_[i].told};
  }
}

double ResolutionWatch::excess(int direction) const {
  return worst_[direction].share / harmless_share[direction];
}

// The spectrum of a smooth film falls exponentially. The aim is half of what is wanted, since a grid that is
// too coarse also blunts the waves.
int ResolutionWatch::enough(int direction, double wanted) const {
  const double fall = std::log(std::min(worst_[direction].share, 0.2));
  const double points =
      side(direction) * std::max(1.1, std::log(wanted * harmless_share[direction] / 2) / fall);
  return direction == 2 ? static_cast<int>(std::ceil(points)) : quick_size(points);
}

std::string ResolutionWatch::key_and_value(int direction) const {
  return fmt::format("grid.n{} = {}", "xzy"[direction], side(direction));
}

std::vector<std::string> ResolutionWatch::news(double worse_by) {
  std::vector<std::string> warnings;
  for (int i = 0; i < 3; ++i) {
    Tail& tail = worst_[i];
    if (tail.share <= harmless_share[i] || tail.share <= worse_by * tail.told) continue;
    tail.told = tail.share;
    warnings.push_back(
        fmt::format("{} is too coarse: at t = {:.6g} its finest modes hold {:.2g}% of the waves' rms. Raise "
                    "it to {}, or set it to \"auto\".",
                    key_and_value(i), tail.time, 100 * tail.share, enough(i)));
  }
  return warnings;
}

std::string ResolutionWatch::caveat() const {
  std::string keys;
  for (int i = 0; i < 3; ++i) {
    if (excess(i) < doubtful_excess) continue;
    keys += fmt::format("{}{} (its finest modes hold up to {:.2g}% of the waves)",
                        keys.empty() ? "" : " and ", key_and_value(i), 100 * worst_[i].share);
  }
  return keys.empty() ? "" : "This verdict may be wrong, for the grid is too coarse: " + keys + ".";
}

void ResolutionWatch::save(NamedArrays& arrays) const {
  std::vector<double>& values = arrays["resolution"] = {};
  for (const Tail& tail : worst_) values.insert(values.end(), {tail.share, tail.time, tail.told});
}

void ResolutionWatch::restore(const NamedArrays& arrays) {
  worst_ = {};
  if (!arrays.contains("resolution")) return;
  const std::vector<double>& values = stored_array(arrays, "resolution", 9);
  for (int i = 0; i < 3; ++i) worst_[i] = {values[3 * i], values[3 * i + 1], values[3 * i + 2]};
}

}  // namespace stillfilm
