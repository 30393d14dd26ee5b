// Numbers for reading, and users' text made inert in HTML and in gnuplot.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace stillfilm::report {

/// Valid UTF-8 with no control characters but tabs and line feeds. Other bytes become U+FFFD.
std::string printable(std::string_view text);
/// For an element's content or a quoted attribute.
std::string html_text(std::string_view text);
/// A relative path as a link that can name no scheme, query or fragment.
std::string url_path(std::string_view path);
/// A one-line string of at most `limit` characters. It is in single quotes, where gnuplot expands neither
/// backquotes, macros nor escapes. Draw it `noenhanced`.
std::string gnuplot_text(std::string_view text, int limit = 60);
/// The same for the label of a tick, which gnuplot reads as a format.
std::string gnuplot_tick(std::string_view text, int limit);
void replace_all(std::string& text, std::string_view from, std::string_view to);
std::string base64(std::string_view bytes);

/// Rounded, with a true minus sign.
std::string readable(double value, int digits = 3);
/// Empty unless the whole text is a finite number. The locale plays no part.
std::optional<double> finite_number(std::string_view text);

}  // namespace stillfilm::report
