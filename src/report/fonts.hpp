// gnuplot blots a PNG or a PDF that holds a letter which no font has.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace stillfilm::report {

/// The letters of `text` that no installed font can draw, each once. None if fontconfig cannot be asked.
std::vector<std::string> letters_without_font(std::string_view text);

}  // namespace stillfilm::report
