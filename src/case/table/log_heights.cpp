#include "case/table/log_heights.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/table/cells.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"
#include "control/sensors/missing_reading.hpp"

namespace stillfilm {
namespace {

/// The length in "# scale: 0.1 mm/V" or "# offset: 0.05 mm", or in "# scale 2: …" for the second sensor
/// alone.
std::optional<double> calibration_of(const Table& table, const char* name, std::string_view per,
                                     std::size_t sensor, const Scales& scales) {
  std::optional<double> found;
  for (const TableRow& note : table.outline().notes) {
    const std::size_t colon = note.text.find_first_of(":=");
    const Heading key(note.text.substr(0, colon));
    if (colon == std::string_view::npos || !key.has_only(name) ||
        (key.numbers.empty() ? found.has_value() : key.numbers[0] != static_cast<double>(sensor + 1)))
      continue;
    std::string_view value =
        trimmed(note.text.substr(colon + 1, note.text.find_last_not_of(table_separators) - colon));
    if (!value.ends_with(per)) continue;
    value.remove_suffix(per.size());
    if (const auto quantity = quantity_in_cell(value);
        quantity && kind_of_unit(quantity->unit) == UnitKind::length)
      found = ColumnReader(table, "heights", Dimension::length, scales, "", 0)
                  .require({.line = note.line, .cells = {value}}, 0);
  }
  return found;
}

}  // namespace

LogHeights::LogHeights(Table& table, const std::vector<std::size_t>& columns, const Scales& scales,
                       bool slopes)
    : table_(table), heights_(columns.size()), slopes_(slopes) {
  if (slopes) {
    for (const std::size_t column : columns) add_slope(column, scales);
    return;
  }
  const Heading shared = shared_unit(columns);
  std::vector<const TableSetting*> listed;  // As Tektronix lists them, once for each channel.
  for (const TableSetting& setting : table.settings()) {
    if (states_unit_of_values(setting.key)) listed.push_back(&setting);
  }
  for (const std::size_t column : columns) {
    Heading heading = column < table.columns().size() ? table.columns()[column] : Heading();
    if (heading.unit.empty() && listed.size() == columns.size() &&
        kind_of_unit(listed[probes_.size()]->value) != UnitKind::none) {
      const std::size_t place =
          std::ranges::count_if(columns, [&](std::size_t other) { return other < column; });
      heading.unit = unit_in_cell(listed[place]->value);
      heading.line = listed[place]->key.line;
    }
    add_probe(column, heading.unit.empty() ? shared : heading, scales);
    have_unit_ = have_unit_ || !heading.unit.empty() || !shared.unit.empty() ||
                 std::ranges::any_of(table.outline().sample, [&](const TableRow& row) {
                   return !quantity_in_cell(row[column]).value_or(CellQuantity()).unit.empty();
                 });
  }
}

// A unit that one heading gives, or a note, is for every height that has none.
Heading LogHeights::shared_unit(const std::vector<std::size_t>& columns) {
  Heading shared;
  for (const std::size_t column : columns) {
    if (column < table_.columns().size() && !table_.columns()[column].unit.empty())
      shared = table_.columns()[column];
  }
  for (const auto& [key, value] : table_.settings()) {
    const UnitKind kind = kind_of_unit(value);
    if (!shared.unit.empty() || !states_unit_of_values(key) ||
        (kind != UnitKind::length && kind != UnitKind::voltage))
      continue;
    shared.unit = unit_in_cell(value);
    shared.line = key.line;
  }
  for (const TableRow& note : table_.outline().notes) {
    if (!shared.unit.empty()) break;
    // A setting such as "Range [mm],3" has the unit for its own number.
    if (note.cells.size() > 1 && number_in_cell(note.cells.back()) && note[0].ends_with(']')) continue;
    shared.unit = unit_of_heights_in(note.text);
    shared.line = note.line;
    if (!shared.unit.empty())
      table_.doubt(
          note.line,
          fmt::format(
              "the heights are taken to be in \"{0}\"; to be sure, head their columns \"h1 ({0})\" and so on",
              shared.unit));
  }
  return shared;
}

void LogHeights::add_slope(std::size_t column, const Scales& scales) {
  const Heading heading = column < table_.columns().size() ? table_.columns()[column] : Heading();
  probes_.push_back({.column = column,
                     .reader = {table_, "slopes", Dimension::radians, scales, heading.unit, heading.line},
                     .offset = 1});
  have_unit_ = have_unit_ || !heading.unit.empty();
}

void LogHeights::add_probe(std::size_t column, const Heading& heading, const Scales& scales) {
  const std::optional<double> scale = calibration_of(table_, " scale ", "/V", probes_.size(), scales);
  const bool volts = kind_of_unit(heading.unit) == UnitKind::voltage || (scale && heading.unit.empty());
  Probe& probe = probes_.emplace_back(
      Probe{column, {table_, "heights", Dimension::length, scales, volts ? "" : heading.unit, heading.line}});
  if (!volts) return;
  if (!scale) {
    table_.reject(heading.line,
                  fmt::format("{} is a voltage, but a height must be a length; give the probe's calibration "
                              "in first lines such as \"# scale: 0.1 mm/V\" and \"# offset: 0.05 mm\"",
                              table_.column_text(column)));
  }
  probe.voltage = heading.unit == "mv" ? "mV" : "V";
  probe.scale = *scale * (heading.unit == "mv" ? 1e-3 : 1);
  probe.offset = calibration_of(table_, " offset ", "", probes_.size() - 1, scales).value_or(0);
  have_unit_ = true;
}

std::span<const double> LogHeights::read(const TableRow& row) {
  for (std::size_t i = 0; i < probes_.size(); ++i) {
    Probe& probe = probes_[i];
    const std::optional<double> number = probe.reader.read(row, probe.column);
    heights_[i] = NAN;
    if (!number) {
      if (marks_missing(row[probe.column])) continue;
      table_.reject(row.line, fmt::format("{} holds \"{}\", which is not a finite number in plain digits, "
                                          "such as 1028.5; correct it, or write NaN if there was no reading",
                                          table_.column_text(probe.column), excerpt(row[probe.column])));
    }
    const double height = probe.offset + probe.scale * *number;
    if (is_missing_reading(height)) {
      count_dropout(probe, row, *number, height);
      continue;
    }
    heights_[i] = height;
    probe.sum += height;
    ++probe.good;
  }
  return heights_;
}

void LogHeights::count_dropout(Probe& probe, const TableRow& row, double number, double height) {
  if (probe.dropouts++ == 0) {
    probe.first_line = row.line;
    probe.first_cell = row[probe.column];
    probe.first_height = height;
  }
  if (number == 0) return;
  const bool known = std::ranges::count(probe.codes, number) > 0;
  ++(known ? probe.repeated : probe.unlike);
  if (!known && probe.codes.size() < 4) probe.codes.push_back(number);
}

void LogHeights::judge(const Probe& probe, bool any_good) {
  const std::string column = table_.column_text(probe.column);
  if (slopes_ && (probe.unlike > probe.good / 10 || std::abs(probe.sum - probe.good) > 0.3 * probe.good)) {
    table_.reject(table_.outline().sample[0].line,
                  fmt::format("{} holds no slopes of a film, which are near 0, as sensors.kind = \"slope\" "
                              "says that it should. "
                              "Give their unit in the header, as in \"slope1 (mrad)\"",
                              column));
  }
  const char* advice = probe.voltage.empty() ? "Check its unit in the header, as in \"h1 (mm)\", and give "
                                               "the whole height, not its departure from the mean"
                                             : "Check the scale and the offset";
  const bool outnumbered =
      probe.unlike >= std::max(probe.good, 1L) && (probe.unlike > 1 || probe.repeated == 0);
  if (outnumbered || (probe.unlike > 5 && 10 * probe.unlike > probe.good) ||
      (!any_good && probe.dropouts > 0)) {
    table_.reject(probe.first_line,
                  fmt::format("{} holds \"{}\", which is {:.3g} film thicknesses. {} of its {} numbers are "
                              "outside {} to {}, too many to be drop-outs. {}",
                              column, excerpt(probe.first_cell), probe.first_height, probe.dropouts,
                              probe.dropouts + probe.good, lowest_reading, highest_reading, advice));
  }
  const long line = table_.outline().sample[0].line;
  if (probe.good == 0) return table_.doubt(line, column + " holds no reading at all");
  const double mean = probe.sum / static_cast<double>(probe.good);
  if (std::abs(mean - 1) < (probe.good < 30 ? 0.6 : 0.25)) return;
  const std::string reason = fmt::format(
      "{} has a mean of {:.3g} film thicknesses, where the flat film reads 1. {}", column, mean, advice);
  if (mean < 0.3 || mean > 3) table_.reject(line, reason);
  table_.doubt(line, reason);
}

std::vector<std::string> LogHeights::finish() {
  const bool any_good = std::ranges::any_of(probes_, [](const Probe& probe) { return probe.good > 0; });
  std::vector<std::string> taken;
  const Probe* first = nullptr;
  long dropouts = 0;
  for (const Probe& probe : probes_) {
    judge(probe, any_good);
    dropouts += probe.dropouts;
    if (probe.dropouts > 0 && (first == nullptr || probe.first_line < first->first_line)) first = &probe;
    const std::string unit = probe.voltage.empty() ? probe.reader.unit() : probe.voltage + ", scaled";
    taken.push_back(fmt::format("{}, in {}", table_.column_text(probe.column),
                                !unit.empty() ? excerpt(unit)
                                : slopes_     ? "rad"
                                              : "film thicknesses"));
  }
  if (first != nullptr) {
    table_.doubt(first->first_line,
                 fmt::format("\"{}\" in {} is no height of a film; {} such drop-out{} taken as missing",
                             excerpt(first->first_cell), table_.column_text(first->column), dropouts,
                             dropouts == 1 ? " is" : "s are"));
  }
  return taken;
}

}  // namespace stillfilm
