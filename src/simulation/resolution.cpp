#include "simulation/resolution.hpp"

#include <fmt/core.h>

#include <cmath>

namespace stillfilm {
namespace {

constexpr std::array harmless_share = {2e-3, 2e-3, 2e-2};
// From this many times the harmless share on, the rms itself can be off by percents.
constexpr double doubtful_excess = 5;

}  // namespace

void ResolutionWatch::measure(double time, const Stepper& stepper) {
  double waves = 0;
  std::array<double, 3> tails = {};
  for (int n = 0; n <= grid_.max_n(); ++n) {
    for (int m = -grid_.max_m(); m <= grid_.max_m(); ++m) {
      const double power =
          FourierGrid::multiplicity({n, m}) * std::norm(stepper.film().modes(n, 0)[grid_.index({0, m})]);
      waves += power;
      if (4 * n > 3 * grid_.max_n()) tails[0] += power;
      if (4 * std::abs(m) > 3 * grid_.max_m()) tails[1] += power;
    }
  }
  // Waves this small do not interact, so each mode is exact whatever the grid.
  if (waves < 1e-6) return;
  for (const auto& field : stepper.layout().fields) {
    const int last = stepper.layout().find(field.name) + field.components - 1;
    for (int n = 0; n <= grid_.max_n() && field.components > 1; ++n) {
      const double weight = FourierGrid::multiplicity({n, 0}) * std::pow(stepper.scale(last), 2);
      for (int m = 0; m < grid_.nz(); ++m) tails[2] += weight * std::norm(stepper.film().modes(n, last)[m]);
    }
  }
  for (int i = 0; i < 3; ++i) {
    if (const double share = std::sqrt(tails[i] / waves); share > worst_[i].share)
      worst_[i] = {share, time, worst_[i].told};
  }
}

std::string ResolutionWatch::key_and_value(int direction) const {
  return fmt::format(
      "grid.n{} = {}", "xzy" [direction], std::array { grid_.nx(), grid_.nz(), ny_ }[direction]);
}

std::vector<std::string> ResolutionWatch::news(double worse_by) {
  std::vector<std::string> warnings;
  for (int i = 0; i < 3; ++i) {
    Tail& tail = worst_[i];
    if (tail.share <= harmless_share[i] || tail.share <= worse_by * tail.told) continue;
    tail.told = tail.share;
    warnings.push_back(
        fmt::format("{} is too coarse: at t = {:.6g} its finest modes hold {:.2g}% of the waves' rms. Raise "
                    "it, and see whether the results change.",
                    key_and_value(i), tail.time, 100 * tail.share));
  }
  return warnings;
}

std::string ResolutionWatch::caveat() const {
  std::string keys;
  for (int i = 0; i < 3; ++i) {
    if (worst_[i].share < doubtful_excess * harmless_share[i]) continue;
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
