#include "case/table/words.hpp"

#include <algorithm>
#include <vector>

#include "case/text.hpp"

namespace stillfilm {
namespace {

// Lists for is_listed().
constexpr std::string_view plain_units =
    " mm cm km µm μm \xB5m mum micron microns inch inches feet px pixel pixels percent fraction fractions "
    "мм см мкм ㎜ ㎝ ㎛ ｍｍ 毫米 厘米 微米 ";
constexpr std::string_view metre_prefixes = "  milli mili centi zenti deci micro mikro nano kilo ";
constexpr std::string_view metre_spellings =
    " metre metres meter meters metern mètre mètres metro metros metri ";
// These have other meanings too.
constexpr std::string_view short_units = " m in um nm dm ft mil mils thou si % м 米 ";
constexpr std::string_view time_units =
    " s ms us µs μs \xB5s ns sec secs msec usec second seconds millisecond milliseconds microsecond "
    "microseconds "
    "nanoseconds min minutes ";
constexpr std::string_view other_units =
    " ma counts hz khz degc °c ℃ pa kpa bar mbar ml/min l/min m2/s m3/s ";
constexpr std::string_view downhill_words = " downhill downstream streamwise ";
constexpr std::string_view across_words = " across spanwise transverse lateral ";
constexpr std::string_view position_words =
    " x z pos position positions coord coords coordinate coordinates location locations ";
constexpr std::string_view other_sizes = " h thickness depth diameter diameters radius radii bore ";
constexpr std::string_view neutral_words =
    " 0 1 h hn thickness thicknesses film mean nusselt dimensionless nondimensional nondim non dimensional "
    "nd "
    "unit units in of the and then column columns actuator actuators sensor sensors jet jets along sideways ";
constexpr std::string_view summary_words =
    " total totals subtotal sum sums mean average avg median min max minimum maximum count std stdev summe "
    "gesamt gesamtergebnis "
    "mittelwert "
    "durchschnitt somme moyenne suma soma promedio totale totaal summa Σ ∑ Итого итого 合计 总计 合計 平均 ";

bool is_plain_unit(const std::string& word) {
  const std::size_t stem = std::min(word.find("met"), word.find("mèt"));
  if (stem == std::string::npos) return is_listed(word, plain_units);
  return is_listed(word.substr(0, stem), metre_prefixes) && is_listed(word.substr(stem), metre_spellings);
}

bool may_be_length(const Word& word) { return is_plain_unit(word.text) || word.is(short_units); }

bool is_neutral(const Word& word) {
  return word.is(neutral_words) || word.is(position_words) || word.is(downhill_words) ||
         word.is(across_words);
}

// As in "Z. Smith".
bool is_initial(const Words& words, std::size_t i) {
  return words[i].text.size() == 1 && words[i + 1].gap == ". " && words[i + 1].text.size() > 1 &&
         !is_neutral(words[i + 1]) && !words[i - 1].is(" in ");
}

// What follows the axis at `i` in brackets or after a slash is its unit, unless it is known to be harmless.
std::string unit_attached_to(const Words& words, std::size_t i) {
  const Word& first = words[i + 1];
  if (!words[i].is(" x z ") || first.text.empty() || !first.follows("([{/")) return "";
  // Neither a path nor a range is a unit.
  if (words[i].gap.ends_with('/') || (first.is_number() && first.text.starts_with('0'))) return "";
  std::size_t end = i + 2;
  while (!first.follows("/") && !words[end].text.empty() && !words[end].follows(")]}")) ++end;
  if (end == i + 2) return is_neutral(first) && !may_be_length(first) ? "" : first.text;
  for (std::size_t k = i + 1; k < end && !words[k].is(other_sizes) && !words[k].is(" thicknesses "); ++k) {
    if (may_be_length(words[k]) && words[k].text != "in") return words[k].text;
  }
  return "";
}

// Whether the word at `i` is a unit for numbers elsewhere, and not for one just before it.
bool declares_unit(const Words& words, std::size_t i) {
  const Word& before = words[i - 1];
  const Word& word = words[i];
  const Word& after = words[i + 1];
  if (!may_be_length(word) || is_initial(words, i) || before.is(" dd yy yyyy hh ") ||
      after.is(" dd yy yyyy "))
    return false;
  if (before.is_number() && !word.follows("([{,;:_"))
    return words[i - 2].is(" unit units ") ||
           (i > 2 && words[i - 2].is(" of ") && words[i - 3].is(" unit units "));
  if (is_plain_unit(word.text)) return true;
  if (word.follows("([{") && after.follows(")]}")) return true;
  if (word.follows("_")) return before.is(position_words);
  const bool ends_phrase = after.text.empty() || after.follows(",;|\t.)]");
  if (word.text == "in" && !ends_phrase) return false;
  if (word.text == "si" && after.is(" unit units ")) return true;
  return before.is(" in unit units are ") || before.is(position_words) ||
         (before.text.empty() && ends_phrase);
}

// As in "converted from mm to film thicknesses".
bool says_thicknesses(const Words& words) {
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (!words[i].is(" thicknesses ")) continue;
    std::size_t start = i - 1;
    while (words[start].is(" film mean ")) --start;
    if (words[start].is(" in to into as ") && !words[start - 1].is(" not convert ")) return true;
  }
  return false;
}

}  // namespace

std::string with_plain_brackets(std::string_view original) {
  std::string text(original);
  for (const auto& [wide, plain] : {std::pair<std::string_view, char>("\u00A0", ' '),
                                    {"\u202F", ' '},
                                    {"（", '('},
                                    {"）", ')'},
                                    {"［", '['},
                                    {"］", ']'}}) {
    for (std::size_t at = 0; (at = text.find(wide, at)) != std::string::npos;)
      text.replace(at, wide.size(), 1, plain);
  }
  return text;
}

Words words_of(std::string_view original) {
  const std::string text = lowercase(with_plain_brackets(original.substr(0, 4096)));
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c & 0x80) != 0; };
  Words words(2);
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    end = at + 1;
    if (is_letter(text[at])) {
      while (end < text.size() && is_letter(text[end])) ++end;
      const std::string rest = text.substr(at + 1, end - at - 1);
      if ((text[at] == 'x' || text[at] == 'z') && (is_plain_unit(rest) || is_listed(rest, " pos coord ")))
        end = at + 1;
    } else if (text[at] >= '0' && text[at] <= '9') {
      end = std::min(text.find_first_not_of("0123456789.e^-", at), text.size());
    } else if (text[at] != '%' || at == 0) {
      words.back().gap += text[at];
      continue;
    }
    words.back().text = text.substr(at, end - at);
    words.emplace_back();
  }
  return words;
}

UnitKind kind_of_unit(std::string_view text) {
  if (text.empty() || text.size() > 16) return UnitKind::none;
  const std::string word = lowercase(text);
  if (is_plain_unit(word) || is_listed(word, short_units)) return UnitKind::length;
  if (is_listed(word, time_units)) return UnitKind::time;
  if (is_listed(word, " v mv volt volts ")) return UnitKind::voltage;
  return is_listed(word, other_units) ? UnitKind::other : UnitKind::none;
}

bool means_film_units(std::string_view text) {
  const Words words = words_of(text);
  return text.find("..") != std::string_view::npos || std::ranges::all_of(words, [](const Word& word) {
           return word.text.empty() || (is_neutral(word) && !(word.text == "in" && word.gap.empty()));
         });
}

std::string axes_named_in(std::string_view text) {
  const Words words = words_of(text);
  std::string letters;
  std::string directions;
  for (std::size_t i = 1; i + 1 < words.size(); ++i) {
    if (is_initial(words, i)) continue;
    // "Staggered in z", "4 x 2" and "2 across" describe the layout, not its columns.
    const bool counted = words[i - 1].is_number() && words[i].gap.size() < 2;
    if (counted && (!words[i].is(" x y z ") || words[i + 1].is_number())) continue;
    if (words[i - 1].is(" in along ") && !words[i - 1].follows("_([") && !words[i].follows(",;|\t")) continue;
    if (words[i].is(" x y z ")) letters += words[i].text == "x" ? 'x' : 'z';
    if (words[i].is(downhill_words)) directions += 'x';
    if (words[i].is(across_words)) directions += 'z';
  }
  return letters.empty() ? directions : letters;
}

bool reads_as_headings(std::string_view text) {
  return std::ranges::all_of(words_of(text), [](const Word& word) {
    return word.text.empty() || is_neutral(word) || may_be_length(word);
  });
}

std::string unit_named_in(std::string_view text) {
  const Words words = words_of(text);
  const bool converted = says_thicknesses(words);
  bool about_positions = true;
  for (std::size_t i = 1; i + 1 < words.size(); ++i) {
    if (std::string unit = unit_attached_to(words, i); !unit.empty()) return unit;
    if (words[i].is(other_sizes)) about_positions = false;
    if (words[i].is(position_words) || words[i].follows(",;")) about_positions = !words[i].is(other_sizes);
    if (about_positions && !converted && declares_unit(words, i)) return words[i].text;
  }
  return "";
}

std::string unit_of_heights_in(std::string_view note) {
  const Words words = words_of(note);
  std::string phrase;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const bool heights = words[i].is(" h height heights thickness target readings ") &&
                         !words[i - 1].is(" in of ") && !words[i].follows("([/");
    phrase += words[i].gap + (heights ? "position" : words[i].text);
  }
  return unit_named_in(phrase);
}

bool labels_a_summary(std::string_view cell) {
  const Words words = words_of(cell);
  const auto is_summary = [](const Word& word) { return word.is(summary_words); };
  return std::ranges::any_of(words, is_summary) && std::ranges::all_of(words, [&](const Word& word) {
           return word.text.empty() || is_summary(word) || word.is_number() || is_neutral(word) ||
                  word.is(" grand all overall row rows value values général ");
         });
}

}  // namespace stillfilm
