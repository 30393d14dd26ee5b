#include "case/table/cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

/// Removes the number that `text` begins with.
std::optional<double> take_number(std::string_view& text) {
  double number = 0;
  std::from_chars_result read = std::from_chars(text.data(), text.data() + text.size(), number);
  std::size_t length = read.ptr - text.data();
  if (length + 1 < text.size() && text[length] == ',' && is_digit(text[length + 1])) {
    std::array<char, 64> copy;
    const std::size_t size = text.copy(copy.data(), copy.size());
    if (length >= size) return std::nullopt;
    copy[length] = '.';
    read = std::from_chars(copy.data(), copy.data() + size, number);
    length = read.ptr - copy.data();
  }
  if (read.ec != std::errc()) return std::nullopt;
  text.remove_prefix(length);
  return number;
}

/// Removes `mark` and the two digits after it.
std::optional<int> take_field(std::string_view& text, std::string_view mark) {
  const std::size_t at = mark.size();
  if (!text.starts_with(mark) || text.size() <= at || !is_digit(text[at])) return std::nullopt;
  const bool two = text.size() > at + 1 && is_digit(text[at + 1]);
  const int field = two ? 10 * (text[at] - '0') + text[at + 1] - '0' : text[at] - '0';
  text.remove_prefix(at + (two ? 2 : 1));
  return field;
}

/// Removes ".125", ",125" or ":125".
double take_fraction(std::string_view& text) {
  if (text.size() < 2 || (text[0] != '.' && text[0] != ',' && text[0] != ':') || !is_digit(text[1])) return 0;
  double digits = 0, scale = 1;
  for (text.remove_prefix(1); !text.empty() && is_digit(text[0]); text.remove_prefix(1)) {
    if (scale > 1e12) continue;
    digits = 10 * digits + (text[0] - '0');
    scale *= 10;
  }
  return digits / scale;
}

bool is_date(std::string_view cell) {
  return cell.size() >= 6 && std::ranges::any_of(std::string_view("-/."), [&](char mark) {
           return std::ranges::count(cell, mark) == 2 && is_digit(cell[0]) &&
                  std::ranges::count_if(cell, is_digit) + 2 == std::ssize(cell);
         });
}

}  // namespace

std::optional<CellQuantity> quantity_in_cell(std::string_view cell) {
  double sign = 1;
  if (cell.starts_with('+') || cell.starts_with("\u2212")) {
    sign = cell[0] == '+' ? 1 : -1;
    cell.remove_prefix(sign > 0 ? 1 : 3);
    if (cell.starts_with('-')) return std::nullopt;
  }
  const std::optional<double> number = take_number(cell);
  if (!number || std::isnan(*number)) return std::nullopt;
  if (cell.empty()) return CellQuantity{sign * *number};
  const std::string_view unit = cell[0] == ' ' && cell.size() == 3 ? cell.substr(1) : trimmed(cell);
  const auto belongs = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '%' || (c & 0x80) != 0;
  };
  if (unit.size() > 16 || std::isinf(*number) || !std::ranges::all_of(unit, belongs)) return std::nullopt;
  return CellQuantity{sign * *number, unit};
}

std::optional<double> number_in_cell(std::string_view cell) {
  const std::optional<CellQuantity> quantity = quantity_in_cell(cell);
  return quantity && quantity->unit.empty() ? std::optional(quantity->number) : std::nullopt;
}

bool may_group_thousands(std::string_view cell, char mark) {
  const std::size_t at = cell.find(mark), first = cell.find_first_of("0123456789");
  return at != std::string_view::npos && first < at && at - first <= 3 && cell[first] != '0' &&
         std::min(cell.find_first_not_of("0123456789", at + 1), cell.size()) == at + 4;
}

bool marks_missing(std::string_view cell) {
  if (cell.empty() || cell == "NaN" || cell == "nan") return true;
  if (cell.size() > 16) return false;
  if (cell[0] == '#' && (cell.ends_with('!') || cell.ends_with('?'))) return true;
  // Displays fill their digits with one sign, as in -FFFFFF, ---.--- and ####.
  if (cell.size() > 2 && cell.find_first_not_of("+-.FX#*") == std::string_view::npos) return true;
  std::string word = lowercase(cell);
  std::ranges::replace(word, ' ', '_');
  return is_listed(
      word,
      " nan -nan +nan na n/a #n/a #nv <na> nat null none nil missing - -- – — ? ∞ -∞ +∞ inf -inf +inf "
      "infinity -infinity err error invalid over +over -over overrange out_of_range no_peak no_signal ");
}

double TimeOfDay::since(const TimeOfDay& earlier) const {
  const bool one_o_clock = std::floor(earlier.seconds / 3600) == 12 && std::floor(seconds / 3600) == 1;
  const double step = seconds - earlier.seconds + (one_o_clock ? 43'200 : 0);
  return step - period * std::round(step / period);
}

std::optional<TimeOfDay> time_of_day(std::string_view cell) {
  const std::size_t colon = cell.find(':');
  if (colon == std::string_view::npos || colon == 0 || !is_digit(cell[colon - 1])) return std::nullopt;
  std::string_view rest = cell.substr(colon > 1 && is_digit(cell[colon - 2]) ? colon - 2 : colon - 1);
  const std::string_view date = cell.substr(0, cell.size() - rest.size());
  for (std::size_t i = 0; i < date.size(); ++i) {
    if (date[i] == ';' || date[i] == '|' || date[i] == '\t' || (date[i] == ',' && cell[i + 1] != ' '))
      return std::nullopt;
  }
  const std::optional<int> first = take_field(rest, ""), second = take_field(rest, ":"),
                           third = take_field(rest, ":");
  if (!first || !second || (!third && (rest.empty() || !date.empty()))) return std::nullopt;
  const double fraction = take_fraction(rest);
  if (!third)
    return rest.empty() ? std::optional(TimeOfDay{60 * *first + *second + fraction, 3600}) : std::nullopt;

  int minutes = 60 * *first + *second;
  if (rest.starts_with(' ')) rest.remove_prefix(1);
  const bool behind = rest.starts_with('-');
  if (const std::optional<int> zone = take_field(rest, behind ? "-" : "+")) {
    minutes +=
        (behind ? 1 : -1) * (60 * *zone + take_field(rest, rest.starts_with(':') ? ":" : "").value_or(0));
  } else if (!rest.empty()) {
    const std::string half = lowercase(trimmed(rest));
    if (half.starts_with("am") || half.starts_with("a.m")) minutes %= 720;
    if (half.starts_with("pm") || half.starts_with("p.m")) minutes = minutes % 720 + 720;
  }
  if (rest.find_first_of(",;|\t") != std::string_view::npos) return std::nullopt;
  return TimeOfDay{60 * minutes + *third + fraction};
}

CellKind kind_of_cell(std::string_view cell) {
  if (cell.empty()) return CellKind::empty;
  const std::optional<CellQuantity> quantity = quantity_in_cell(cell);
  if (quantity && std::isfinite(quantity->number) &&
      (quantity->unit.empty() || kind_of_unit(quantity->unit) != UnitKind::none))
    return CellKind::number;
  if (marks_missing(cell)) return CellKind::missing;
  return is_date(cell) || time_of_day(cell) ? CellKind::date_or_time : CellKind::word;
}

}  // namespace stillfilm
