#include "case/table/log_rate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "case/table/cells.hpp"
#include "case/table/column.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

std::optional<double> hertz_in(std::string unit) {
  unit = lowercase(unit);
  std::erase(unit, ' ');
  const double size = unit.starts_with('k') ? 1e3 : unit.starts_with('m') ? 1e6 : 1;
  const bool known =
      is_listed(unit.substr(size > 1 ? 1 : 0), " hz hertz s/s sa/s sps samples/s samples/sec fps 1/s /s ");
  return known || unit.empty() ? std::optional(size) : std::nullopt;
}

std::optional<StatedStep> step_in(const TableSetting& setting) {
  const Heading& key = setting.key;
  constexpr std::string_view sampling =
      " sample samples sampling sampled measuring measurement meas acquisition scan data log logging logged "
      "recorded storage output frame time x ";
  constexpr std::string_view rates =
      " rate fs samplerate samplingrate samplingfrequency messrate abtastrate messfrequenz ";
  constexpr std::string_view steps = " interval dt increment tinc xincr xincrement timestep sampleinterval ";
  constexpr std::string_view loose = " frequency freq at period cycle step delta time ";
  if (!key.has_only(std::string(sampling).append(rates).append(steps).append(loose).append(
          "the of wf per channel actual effective ")) ||
      !(key.has(rates) || key.has(steps) ||
        (key.words.size() > 1 && key.has(sampling) &&
         key.has(" frequency freq at period cycle step delta "))))
    return std::nullopt;
  const std::string_view value = setting.value;
  const std::size_t digits = std::min(value.find_first_not_of("+-0123456789.,eE"), value.size());
  const std::optional<double> number = number_in_cell(value.substr(0, digits));
  if (!number || !(*number > 1e-12 && *number < 1e12)) return std::nullopt;
  const std::string unit = digits < value.size() ? unit_in_cell(trimmed(value.substr(digits))) : key.unit;
  const bool is_rate = key.has(rates) || key.has(" frequency freq at ");
  if (const std::optional<double> hertz = hertz_in(unit); hertz && (is_rate || !unit.empty()))
    return StatedStep{1 / (*number * *hertz), true, key.line, 0,
                      *hertz == 1 && *number < 50 && may_group_thousands(value, ',')};
  if (unit.empty()) return StatedStep{*number, !key.has_only(" dt interval time step timestep "), key.line};
  const std::optional<double> seconds = size_in_si(unit, Dimension::time);
  return seconds ? std::optional(StatedStep{*number * *seconds, true, key.line}) : std::nullopt;
}

}  // namespace

std::optional<StatedStep> stated_step(const std::vector<TableSetting>& settings) {
  std::optional<StatedStep> found;
  for (const TableSetting& setting : settings) {
    const std::optional<StatedStep> stated = step_in(setting);
    if (stated && found && std::abs(stated->step / found->step - 1) > 0.01) found->rival_line = stated->line;
    if (!found) found = stated;
  }
  return found;
}

TimeSpacing::TimeSpacing(const std::vector<double>& times) {
  std::vector<double> rising;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (steps.emplace_back(times[i] - times[i - 1]) > 0) rising.push_back(steps.back());
  }
  const auto equal = std::ranges::count(steps, 0.0);
  repeats = (equal > 1 || rising.empty()) && 20 * equal > std::ssize(steps);
  if (rising.empty()) return;
  std::ranges::sort(rising);
  tick = rising[(rising.size() - 1) / 2];
  // A few long steps are gaps. Many are a clock that rounds, or rows that were stamped in bursts.
  const auto beyond = [&](double limit) { return rising.end() - std::ranges::upper_bound(rising, limit); };
  const auto gaps = beyond(1.5 * tick);
  if (gaps < 3 || 25 * gaps < std::ssize(rising)) {
    rising.resize(rising.size() - gaps);
    if (gaps > 0) std::erase_if(rising, [&](double step) { return step < 0.5 * tick; });  // After a late row.
  } else if (const auto long_gaps = beyond(5 * tick); long_gaps < 3 || 200 * long_gaps < std::ssize(rising)) {
    rising.resize(rising.size() - long_gaps);
  }
  usual = std::accumulate(rising.begin(), rising.end(), 0.0) /
          static_cast<double>(std::ssize(rising) + (repeats ? equal : 0));
}

bool TimeSpacing::fits(double interval) const {
  double span = 0, intervals = 0;
  bool adjacent = steps.size() < 3;
  for (const double step : steps) {
    const double whole = std::round(step / interval);
    if (whole < 1 || std::abs(step / interval - whole) >= 0.45) return std::abs(usual / interval - 1) <= 0.01;
    adjacent = adjacent || whole == 1;
    span += step / interval;
    intervals += whole;
  }
  return adjacent && std::abs(span - intervals) <= 0.3 + 0.01 * intervals;
}

}  // namespace stillfilm
