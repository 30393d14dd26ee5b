// What the words of a layout file say about its numbers: their axes, their unit, and which rows are totals.
#pragma once

#include <string>
#include <string_view>

namespace stillfilm {

/// The axes that `text` names, in order: "zx" for "z (h), x (h)". Any other axis than x counts as z.
std::string axes_named_in(std::string_view text);

/// Whether `text` holds only what headings do: x and z, units, and words such as "position".
bool reads_as_headings(std::string_view text);

/// The unit, other than film thicknesses, that a heading, a title or a comment gives the positions, or "".
/// The size of something else, as in "h = 0.17 mm", is none.
std::string unit_named_in(std::string_view text);

/// Whether `cell` labels a row of totals or averages.
bool labels_a_summary(std::string_view cell);

}  // namespace stillfilm
