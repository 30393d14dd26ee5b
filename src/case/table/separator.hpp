// Which mark separates the cells of a table.
#pragma once

#include <string>
#include <string_view>

namespace stillfilm {

/// Those under which the first rows of `text` split best into numbers and times, in the order of trial.
/// There are several if the rows cannot tell, as in a single column.
std::string likeliest_separators(std::string_view text);

}  // namespace stillfilm
