// What the words in a table say about its numbers: their axes, their unit, and which rows are totals.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "case/text.hpp"

namespace stillfilm {

/// A run of letters, in lower case, or a number.
struct Word {
  std::string gap;  ///< The spaces and punctuation before it.
  std::string text;

  /// `list` has a space on both sides of each word.
  bool is(std::string_view list) const { return !text.empty() && is_listed(text, list); }
  bool follows(std::string_view marks) const { return gap.find_first_of(marks) != std::string::npos; }
  bool is_number() const { return text.find_first_of("0123456789") == 0; }
};

using Words = std::vector<Word>;

/// An empty word stands at each end, so that all have neighbours.
Words words_of(std::string_view text);

/// With ASCII for full-width brackets and no-break spaces.
std::string with_plain_brackets(std::string_view text);

enum class UnitKind { none, length, time, voltage, other };

/// Knows the units that tables commonly hold by sight, to tell them from names. Units gives their sizes.
UnitKind kind_of_unit(std::string_view text);

/// Whether what stands in the place of a unit is none, as in "h", "-", "film thicknesses" or "downhill".
bool means_film_units(std::string_view text);

/// The axes that `text` names, in order: "zx" for "z (h), x (h)". Any other axis than x counts as z.
std::string axes_named_in(std::string_view text);

/// Whether `text` holds only what headings of positions do: x and z, units, and words such as "position".
bool reads_as_headings(std::string_view text);

/// The unit, other than film thicknesses, that a title or a comment gives the positions, or "".
/// The size of something else, as in "h = 0.17 mm", is none.
std::string unit_named_in(std::string_view text);
/// The same for heights.
std::string unit_of_heights_in(std::string_view note);

/// Whether `cell` labels a row of totals or averages.
bool labels_a_summary(std::string_view cell);

}  // namespace stillfilm
