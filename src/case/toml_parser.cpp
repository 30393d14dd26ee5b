#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "case/limits.hpp"
#include "case/text.hpp"
#include "case/toml_hints.hpp"
#include "case/value.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

std::string_view line_at(std::string_view text, std::size_t line) {
  for (std::size_t i = 1; i < line && text.find('\n') != std::string_view::npos; ++i) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return trimmed(text.substr(0, text.find('\n')));
}

[[noreturn]] void reject_line(std::string_view text, const std::string& name, std::size_t line,
                              std::string_view reason) {
  throw InputError(fmt::format("{}:{}: {}: {}", name, line, excerpt(line_at(text, line)), reason));
}

// The length of the string literal that starts `text`. One that is not closed ends with its line.
std::size_t literal_length(std::string_view text) {
  const char quote = text[0];
  const bool multiline = text.starts_with(std::string(3, quote));
  const std::string_view fence = text.substr(0, multiline ? 3 : 1);
  for (std::size_t i = fence.size(); i < text.size(); ++i) {
    if (text.substr(i).starts_with(fence)) {
      return multiline ? std::min({text.find_first_not_of(quote, i), i + 5, text.size()}) : i + 1;
    }
    if (text[i] == '\n' && !multiline) return i;
    if (text[i] == '\\' && quote == '"') ++i;
  }
  return text.size();
}

// Drops comments, which may be in any code page, and refuses what toml++ would explain badly or mishandle: it
// overflows its stack on a key of a million parts, and version 3.3 assumes that some typing errors never
// occur.
class TomlScreen {
 public:
  TomlScreen(std::string_view text, const std::string& name) : text_(text), name_(name) {}

  std::string clean_text() {
    for (std::string_view rest = text_; !rest.empty();) {
      std::size_t length = 1;
      if (rest[0] == '#') {
        length = std::min(rest.find('\n'), rest.size());
      } else if (rest[0] == '"' || rest[0] == '\'') {
        length = literal_length(rest);
        pass_literal(rest.substr(0, length));
      } else if (rest.starts_with(
                     "\u00A0")) {  // Text pasted from a web page is indented with no-break spaces.
        length = 2;
        pass_character(' ');
      } else if (!is_ascii(rest[0])) {
        refuse(foreign_character_hint(rest));
      } else {
        pass_character(rest[0]);
      }
      rest.remove_prefix(length);
    }
    return clean_;
  }

 private:
  [[noreturn]] void refuse(std::string_view reason) const {
    reject_line(text_, name_, 1 + std::ranges::count(clean_, '\n'), reason);
  }

  static bool is_ascii(char c) { return (c & 0x80) == 0; }

  void pass_literal(std::string_view literal) {
    if (!is_utf8(literal)) refuse("this text is in an unknown code page; save the file as UTF-8");
    if (literal.starts_with("\"\"\"") && literal.find('\\') != std::string_view::npos &&
        !std::ranges::all_of(literal, is_ascii)) {
      refuse("text with both a backslash and letters beyond ASCII must be in single or plain double quotes");
    }
    // In 1T"μ" toml++ reads the letter as part of the number.
    if (std::string_view("=,[{\n").find(previous_) == std::string_view::npos &&
        !std::ranges::all_of(literal, is_ascii)) {
      refuse("not valid TOML: quotes must enclose a whole value");
    }
    // "data\new.csv" is valid TOML, for a name with a line break in it.
    if (in_path_ && has_bare_backslash(literal)) refuse(backslash_hint);
    awaits_section_ = false;
    previous_ = '"';
    clean_ += literal;
  }

  void pass_character(char c) {
    if (c != ' ' && c != '\t') pass_token(c);
    clean_ += c;
  }

  void pass_token(char c) {
    const bool in_name =
        (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' || c == '-';
    const bool doubles_bracket = c == '[' && open_.size() == 1;
    if (awaits_section_ && !in_name && !doubles_bracket) refuse("a section needs a name, as in [film]");
    awaits_section_ = c == '[' && (awaits_section_ || (open_.empty() && previous_ != '='));
    previous_ = c;
    if (c == '=') {
      std::string_view key = trimmed(clean_);
      if (key.ends_with('"') || key.ends_with('\'')) key.remove_suffix(1);
      in_path_ = key.ends_with("file") || key.ends_with("from");
    }
    if (c == '\n' && open_.empty()) in_path_ = false;

    if (c == '[' || c == '{') open_ += c;
    if (c == ']' || c == '}') {
      if (!open_.ends_with(c == ']' ? '[' : '{'))
        refuse(fmt::format("this {} has no opening bracket to match", c));
      open_.pop_back();
    }
    dots_ = c == '\n' || c == ',' || c == '=' ? 0 : dots_ + int{c == '.'};
    if (open_.size() > limits::nesting || dots_ > limits::nesting) {
      refuse(fmt::format("nested deeper than the limit of {} levels", limits::nesting));
    }
  }

  std::string_view text_;
  const std::string& name_;
  std::string clean_;
  std::string open_;  // The brackets that are open.
  char previous_ = '\n';
  bool awaits_section_ = false;
  bool in_path_ = false;
  int dots_ = 0;
};

Value value_of_node(const toml::node& node) {
  Value value{.line = static_cast<int>(node.source().begin.line)};
  if (const auto* integer = node.as_integer()) {
    value.kind = Value::Kind::integer;
    value.integer = integer->get();
  } else if (const auto* real = node.as_floating_point()) {
    value.kind = Value::Kind::real;
    value.real = real->get();
  } else if (const auto* text = node.as_string()) {
    value.kind = Value::Kind::text;
    value.text = text->get();
  } else if (const auto* list = node.as_array()) {
    value.kind = Value::Kind::list;
    for (const toml::node& item : *list) value.items.push_back(value_of_node(item));
  } else if (const auto* table = node.as_table()) {
    value.kind = Value::Kind::table;
    std::vector<const toml::key*> keys;
    for (const auto& [key, item] : *table) keys.push_back(&key);
    std::ranges::sort(keys, [](auto* a, auto* b) { return a->source().begin < b->source().begin; });
    for (const toml::key* key : keys) {
      value.items.push_back(value_of_node(*table->get(*key)));
      value.items.back().label = key->str();
    }
  } else {
    std::ostringstream spelling;
    spelling << toml::toml_formatter(node);
    value.text = spelling.str();
  }
  return value;
}

}  // namespace

Value parse_toml(std::string_view text, const std::string& name) {
  const std::string clean = TomlScreen(text, name).clean_text();
  try {
    return value_of_node(toml::parse(clean));
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    const std::string words = as_utf8(error.description());
    const std::string hint =
        words.find("redefine") == std::string::npos ? toml_hint(line_at(clean, line)) : "";
    reject_line(
        text, name, line,
        hint.empty() ? "not valid TOML. " + words : fmt::format("not valid TOML: {}. ({})", hint, words));
  }
}

}  // namespace stillfilm
