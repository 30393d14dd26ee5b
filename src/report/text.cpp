#include "report/text.hpp"

#include <fmt/format.h>
#include <utf8.h>

#include <charconv>
#include <cmath>
#include <iterator>
#include <utility>

#include "case/text.hpp"

namespace stillfilm::report {
namespace {

bool continues_character(char byte) { return (byte & 0xc0) == 0x80; }

std::string on_one_line(std::string_view text, int limit) {
  std::string result;
  for (const char byte : printable(text)) {
    if (!continues_character(byte) && limit-- == 0) {
      result += "…";
      break;
    }
    result += byte == '\n' || byte == '\t' ? ' ' : byte;
  }
  // gnuplot copies "&#x" into SVG as the start of an entity, and reads "\U+" as a code point. A word
  // joiner, which is not drawn, breaks up both.
  replace_all(result, "&#", "&\u2060#");
  replace_all(result, "\\", "\\\u2060");
  return result;
}

std::string in_gnuplot_quotes(std::string text) {
  // gnuplot 5 misreads a doubled quote at the start, or after another. Those are joined on as strings.
  const bool misread = text.starts_with('\'') || text.find("''") != std::string::npos;
  replace_all(text, "'", misread ? R"('."'".')" : "''");
  return "'" + text + "'";
}

}  // namespace

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

std::string printable(std::string_view text) {
  const std::string valid = as_utf8(text);
  std::string result;
  for (auto next = valid.begin(); next != valid.end();) {
    const char32_t code = utf8::next(next, valid.end());
    const bool xml_forbids =
        (code < ' ' && code != '\t' && code != '\n') || code == 0x7F || (code & 0xFFFE) == 0xFFFE;
    if (code != '\r') utf8::append(xml_forbids ? 0xFFFD : code, std::back_inserter(result));
  }
  return result;
}

std::string html_text(std::string_view text) {
  std::string result;
  for (const char byte : printable(text)) {
    const bool markup = std::string_view("&<>\"'").find(byte) != std::string_view::npos;
    result += markup ? fmt::format("&#{};", int{byte}) : std::string(1, byte);
  }
  return result;
}

std::string url_path(std::string_view path) {
  std::string result = "./";
  for (const unsigned char byte : path) {
    const bool plain = (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') ||
                       (byte >= '-' && byte <= '9') || byte == '_';
    result += plain ? std::string(1, byte) : fmt::format("%{:02X}", byte);
  }
  return result;
}

std::string gnuplot_text(std::string_view text, int limit) {
  return in_gnuplot_quotes(on_one_line(text, limit));
}

std::string gnuplot_tick(std::string_view text, int limit) {
  // gnuplot cuts a label with a % at this many bytes, even within a character.
  constexpr size_t longest_format = 48;
  for (;; --limit) {
    std::string label = on_one_line(text, limit);
    replace_all(label, "%", "%%");
    if (label.size() <= longest_format || label.find('%') == std::string::npos)
      return in_gnuplot_quotes(std::move(label));
  }
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string result;
  for (size_t at = 0; at < bytes.size(); at += 3) {
    const std::string_view group = bytes.substr(at, 3);
    unsigned bits = 0;
    for (size_t i = 0; i < group.size(); ++i) bits |= static_cast<unsigned char>(group[i]) << (16 - 8 * i);
    for (size_t i = 0; i < 4; ++i) result += i <= group.size() ? letters[bits >> (18 - 6 * i) & 63] : '=';
  }
  return result;
}

std::string readable(double value, int digits) {
  const double size = std::abs(value);
  std::string text = size > 0 && size < 1e-3                    ? fmt::format("{:.{}e}", value, digits - 1)
                     : size >= 100 && size < 1e7 && digits <= 3 ? fmt::format("{:.0f}", value)
                                                                : fmt::format("{:.{}g}", value + 0.0, digits);
  // With many digits it is a value that someone typed, whose zeros say nothing.
  while (digits > 3 && (text.find("0e") != std::string::npos || text.find(".e") != std::string::npos))
    text.erase(text.find('e') - 1, 1);
  replace_all(text, "e-0", "e-");
  replace_all(text, "-", "−");
  return text;
}

std::optional<double> finite_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

}  // namespace stillfilm::report
