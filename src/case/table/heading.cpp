#include "case/table/heading.hpp"

#include <algorithm>
#include <optional>

#include "case/table/cells.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

/// Of what stands in brackets. A multiple such as "0.1 mm" stays whole, to be refused.
std::string unit_meant_by(std::string_view text) {
  if (kind_of_unit(text) != UnitKind::none)
    return kind_of_unit(text) == UnitKind::other ? std::string(text) : lowercase(text);
  if (means_film_units(text)) return "";
  if (text.find(' ') == std::string_view::npos || is_digit(text[0])) return std::string(text);
  const Words words = words_of(text);
  const Word& last = words[words.size() - 2];
  if (words[1].is(" in ") && words.size() == 4) return last.text;
  return words.size() > 3 && words[words.size() - 3].is_number()
             ? ""
             : unit_named_in("x (" + std::string(text) + ')');
}

/// Removes all that stands in brackets, but for an index as in "h[2]". Returns the last of it, or a unit if
/// there is one.
std::optional<std::string> take_brackets(std::string& name) {
  std::optional<std::string> found;
  for (std::size_t open = 0; (open = name.find_first_of("([{", open)) != std::string::npos; ++open) {
    const std::size_t close = std::min(name.find_first_of(")]}", open), name.size());
    const std::string inside(trimmed(std::string_view(name).substr(open + 1, close - open - 1)));
    if (!found || kind_of_unit(*found) == UnitKind::none) found = is_all_digits(inside) ? "" : inside;
    if (!is_all_digits(inside)) name.replace(open, close + 1 - open, " ");
  }
  return found;
}

/// A slash may lead to a unit, as in "t/s" or "x/L", or be part of a name, as in "Dev1/ai0".
std::optional<std::string> take_divisor(std::string& name) {
  const std::size_t slash = name.find('/');
  if (slash == std::string::npos) return std::nullopt;
  std::string after(trimmed(std::string_view(name).substr(slash + 1)));
  const bool of_symbol = trimmed(std::string_view(name).substr(0, slash)).size() == 1;
  if (!of_symbol && kind_of_unit(after) == UnitKind::none && !means_film_units(after)) return std::nullopt;
  name.resize(slash);
  return after;
}

/// As in "h1_mm", "x in m" and "CH1V". In "h_280mm" it is a place, and in "flow ml/min" no time.
bool is_unit_of_name(const Words& words, std::size_t i) {
  const UnitKind kind = kind_of_unit(words[i].text);
  if (i == 1 || kind == UnitKind::none || words[i].follows("/")) return false;
  if (words[i - 1].is_number() && words[i].gap.empty()) return kind == UnitKind::voltage;
  return i + 2 == words.size() ||
         (kind == UnitKind::length && words[i].text.size() > 1 && !words[i].is(" in si "));
}

}  // namespace

Heading::Heading(std::string_view cell, long line) : text(cell), line(line) {
  std::string name = with_plain_brackets(cell.substr(0, 256));
  std::optional<std::string> stated = take_brackets(name);
  if (!stated) stated = take_divisor(name);
  if (stated) unit = unit_meant_by(*stated);
  const Words all = words_of(name);
  for (std::size_t i = 1; i + 1 < all.size(); ++i) {
    if (all[i].is_number()) {
      numbers.push_back(number_in_cell(all[i].text.substr(0, all[i].text.find_first_of("e^-"))).value_or(0));
    } else if (unit.empty() && is_unit_of_name(all, i)) {
      unit = all[i].text;
    } else {
      words.push_back(all[i].text);
    }
  }
  says_unit = stated || !unit.empty();
}

bool Heading::has(std::string_view list) const {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_listed(word, list); });
}

bool Heading::has_only(std::string_view list) const {
  return !words.empty() &&
         std::ranges::all_of(words, [&](const std::string& word) { return is_listed(word, list); });
}

std::string unit_in_cell(std::string_view cell) {
  std::string text = with_plain_brackets(cell.substr(0, 256));
  return unit_meant_by(text.find_first_of("([{") == 0 ? take_brackets(text).value_or("") : text);
}

}  // namespace stillfilm
