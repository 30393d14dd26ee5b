#include "physics/actuators/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace stillfilm {
namespace {

double slack_at(double time) { return 2e-9 + 2e-14 * std::abs(time); }

auto row_after(const Schedule& schedule, double time) {
  return std::ranges::upper_bound(schedule.rows, time + slack_at(time), {},
                                  [](const std::vector<double>& row) { return row[0]; });
}

}  // namespace

void read_schedule(const Schedule& schedule, double time, std::span<double> amplitudes,
                   std::span<double> slopes) {
  const auto next = row_after(schedule, time);
  std::ranges::fill(amplitudes, 0);
  std::ranges::fill(slopes, 0);
  if (time < -slack_at(0) || next == schedule.rows.begin()) return;
  const std::vector<double>& last = *std::prev(next);
  for (std::size_t i = 0; i < amplitudes.size(); ++i) {
    if (next != schedule.rows.end()) slopes[i] = ((*next)[i + 1] - last[i + 1]) / ((*next)[0] - last[0]);
    amplitudes[i] = last[i + 1] + slopes[i] * std::max(0.0, time - last[0]);
  }
}

double next_corner(const Schedule& schedule, double time) {
  if (time < -slack_at(0)) return 0;
  const auto next = row_after(schedule, time);
  return next == schedule.rows.end() ? HUGE_VAL : (*next)[0];
}

bool has_corner_at(const Schedule& schedule, double time) {
  return next_corner(schedule, time - 2 * slack_at(time)) <= time + slack_at(time);
}

Schedule clipped(const Schedule& schedule, std::span<const double> lowest, std::span<const double> highest) {
  Schedule result;
  for (std::size_t j = 0; j < schedule.rows.size(); ++j) {
    const std::vector<double>&before = schedule.rows[j > 0 ? j - 1 : 0], &after = schedule.rows[j];
    std::set<double> shares = {1};
    for (std::size_t i = 0; i < lowest.size() && after[0] > before[0]; ++i) {
      for (const double bound : {lowest[i], highest[i]}) {
        const double share = (bound - before[i + 1]) / (after[i + 1] - before[i + 1]);
        if (share > 1e-6 && share < 1 - 1e-6) shares.insert(share);
      }
    }
    for (const double share : shares) {
      std::vector<double>& row = result.rows.emplace_back(1, std::lerp(before[0], after[0], share));
      for (std::size_t i = 0; i < lowest.size(); ++i)
        row.push_back(std::clamp(std::lerp(before[i + 1], after[i + 1], share), lowest[i], highest[i]));
    }
  }
  return result;
}

}  // namespace stillfilm
