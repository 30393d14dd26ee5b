#include "case/value.hpp"

#include <fmt/format.h>

#include <cmath>

#include "case/text.hpp"

namespace stillfilm {
namespace {

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const unsigned char c : as_utf8(text)) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c < ' ' || c == 0x7F ? fmt::format("\\u{:04X}", int{c}) : std::string(1, c);
  }
  return quoted + '"';
}

std::string toml_items(const Value& value) {
  std::string text;
  for (const Value& item : value.items) {
    if (!text.empty()) text += ", ";
    if (value.kind == Value::Kind::table) text += item.label + " = ";
    text += toml_text(item);
  }
  return text;
}

}  // namespace

std::string toml_text(const Value& value) {
  switch (value.kind) {
    case Value::Kind::integer:
      return std::to_string(value.integer);
    case Value::Kind::real:
      // "-0" would read back as the integer 0.
      return value.real == 0 && std::signbit(value.real) ? "-0.0" : fmt::format("{}", value.real);
    case Value::Kind::text:
      return toml_string(value.text);
    case Value::Kind::list:
      return "[" + toml_items(value) + "]";
    case Value::Kind::table:
      return "{ " + toml_items(value) + " }";
    case Value::Kind::other:
      break;
  }
  return value.text;
}

}  // namespace stillfilm
