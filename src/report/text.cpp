#include "report/text.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace stillfilm::report {
namespace {

bool continues_character(char byte) { return (byte & 0xc0) == 0x80; }

/// The length of the character that starts `text`, or 0 if it is malformed or XML forbids it.
size_t character_length(std::string_view text) {
  const auto first = static_cast<unsigned char>(text[0]);
  if (first < 0x80) return (first >= ' ' && first != 0x7f) || first == '\t' || first == '\n' ? 1 : 0;
  const size_t length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  if (first < 0xc2 || first > 0xf4 || length > text.size()) return 0;
  char32_t code = first & (0x7f >> length);
  for (size_t i = 1; i < length; ++i) {
    if (!continues_character(text[i])) return 0;
    code = code << 6 | (text[i] & 0x3f);
  }
  const size_t shortest = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  const bool reserved = (code >= 0xd800 && code < 0xe000) || (code & 0xfffe) == 0xfffe || code > 0x10ffff;
  return length == shortest && !reserved ? length : 0;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const size_t length = character_length(text);
    result += length > 0 ? text.substr(0, length) : text[0] == '\r' ? "" : "\uFFFD";
    text.remove_prefix(length > 0 ? length : 1);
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
  std::string result;
  for (const char byte : printable(text)) {
    if (!continues_character(byte) && limit-- == 0) {
      result += "…";
      break;
    }
    result += byte == '\n' || byte == '\t' ? ' ' : byte;
  }
  replace_all(result, "'", "''");
  // gnuplot copies "&#x" into SVG as the start of an entity, and reads "\U+" as a code point. A word
  // joiner, which is not drawn, breaks up both.
  replace_all(result, "&#", "&\u2060#");
  replace_all(result, "\\", "\\\u2060");
  return "'" + result + "'";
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
