#include "case/toml_hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <vector>

#include "case/text.hpp"

namespace stillfilm {
namespace {

constexpr std::string_view comment_hint = "a comment starts with #";
constexpr std::string_view arithmetic_hint = "TOML does no arithmetic; write the result, as in 0.667 or 1e-3";
constexpr std::string_view list_hint = "a list needs square brackets and commas, as in [4, 4]";

bool opens_with_one_of(std::string_view text, std::string_view characters) {
  return text.substr(0, 1).find_first_of(characters) == 0;
}

bool opens_with_digit(std::string_view text) { return opens_with_one_of(text, "0123456789"); }

bool opens_foreign_comment(std::string_view text) {
  return text.starts_with("//") || text.starts_with("/*") || opens_with_one_of(text, ";%!");
}

// Where the string that starts `text` is closed.
std::size_t closing_quote(std::string_view text) {
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] == text[0]) return i;
    if (text[i] == '\\' && text[0] == '"') ++i;
  }
  return std::string_view::npos;
}

// A key or a single value, and the punctuation that ends it.
struct TomlPiece {
  std::string_view text;
  char end;
};

std::vector<TomlPiece> toml_pieces(std::string_view line) {
  std::vector<TomlPiece> pieces;
  for (;;) {
    line = trimmed(line);
    const std::size_t end =
        line.find_first_of("[]{},=", opens_with_one_of(line, "\"'") ? closing_quote(line) : 0);
    pieces.push_back({trimmed(line.substr(0, end)), end == std::string_view::npos ? '\n' : line[end]});
    if (end == std::string_view::npos) return pieces;
    line.remove_prefix(end + 1);
  }
}

std::string string_hint(std::string_view value) {
  if (has_bare_backslash(value) || value.ends_with("\\\"")) return std::string(backslash_hint);
  const std::size_t close = closing_quote(value);
  if (close == std::string_view::npos) return fmt::format("the closing {} is missing", value[0]);
  return opens_foreign_comment(trimmed(value.substr(close + 1))) ? std::string(comment_hint) : "";
}

std::string number_hint(std::string_view digits, double number) {
  const std::string_view size = digits.substr(digits.starts_with('-') ? 1 : 0);
  const std::size_t point = size.find('.');
  if (point == 0 || (point != std::string_view::npos && !opens_with_digit(size.substr(point + 1)))) {
    return fmt::format("a decimal point needs a digit on each side; write {}", number);
  }
  if (size.starts_with('0') && opens_with_digit(size.substr(1)))
    return fmt::format("a number has no leading zeros; write {}", number);
  return "";
}

std::string suffix_hint(std::string_view suffix) {
  const bool digit_follows = opens_with_digit(trimmed(suffix.substr(1)));
  if (suffix == ";") return "a line ends without a semicolon";
  if (suffix != "%" && opens_foreign_comment(suffix) && !digit_follows) return std::string(comment_hint);
  if (opens_with_one_of(suffix, "dD") && (digit_follows || opens_with_one_of(suffix.substr(1), "+-")))
    return "an exponent is written with e, as in 1e-3";
  if (opens_with_one_of(suffix, "*/^+-") || suffix.find("10^") != std::string_view::npos)
    return std::string(arithmetic_hint);
  if (opens_with_one_of(suffix, ";:xX") && digit_follows) return std::string(list_hint);
  if (opens_with_digit(suffix) || (opens_with_one_of(suffix, ".'") && digit_follows))
    return fmt::format("a number has no spaces or grouping, and {}", list_hint);
  return fmt::format(
      "a number with a unit goes in quotes, as in \"2 mm\"; add them, or convert the number and leave out "
      "\"{}\"",
      excerpt(suffix));
}

std::string word_hint(std::string_view word) {
  if (word == "true" || word == "false") return "";
  if (word.starts_with('(')) return std::string(list_hint);
  const std::string lower = lowercase(word);
  if (lower == "pi" || lower.starts_with("pi/") || lower.find("pi /") != std::string::npos ||
      lower.find(".pi") != std::string::npos || lower.find_first_of("*(") != std::string::npos) {
    return std::string(arithmetic_hint);
  }
  std::string quoted = excerpt(word);
  std::ranges::replace(quoted, '\\', '/');
  return fmt::format("a word or a path needs quotes; write \"{}\"", quoted);
}

std::string value_hint(std::string_view value) {
  if (opens_with_one_of(value, "\"'")) return string_hint(value);
  if (opens_foreign_comment(value)) return std::string(comment_hint);
  std::string plain(value.substr(value.starts_with('+') ? 1 : 0));
  std::erase(plain, '_');
  double number = 0;
  const std::size_t length =
      std::from_chars(plain.data(), plain.data() + plain.size(), number).ptr - plain.data();
  const std::string_view suffix = trimmed(std::string_view(plain).substr(length));
  // "inflow.csv" does not open with an infinity.
  if (length == 0 || (!suffix.empty() && !opens_with_one_of(plain, "-.0123456789"))) return word_hint(value);
  return suffix.empty() ? number_hint(plain, number) : suffix_hint(suffix);
}

}  // namespace

bool has_bare_backslash(std::string_view literal) {
  if (!literal.starts_with('"')) return false;
  for (std::size_t i = literal.find('\\'); i != std::string_view::npos; i = literal.find('\\', i + 2)) {
    const std::string_view escape = literal.substr(i + 1);
    const std::size_t hex_digits = escape.substr(0, 9).find_first_not_of("0123456789abcdefABCDEF", 1) - 1;
    const bool is_code =
        (escape.starts_with('u') && hex_digits >= 4) || (escape.starts_with('U') && hex_digits >= 8);
    if (!is_code && !opens_with_one_of(escape, "\\\"\n")) return true;
  }
  return false;
}

std::string toml_hint(std::string_view line) {
  if (line.starts_with("```")) return "remove this fence of a Markdown code block";
  if (opens_foreign_comment(line)) return std::string(comment_hint);
  const std::vector<TomlPiece> pieces = toml_pieces(line);
  const bool assigns = pieces[0].end == '=';
  if (!assigns) {
    // Unless it goes on with a list, this is a section's name, or a line that lacks its =.
    const auto first = std::ranges::find_if(pieces, [](const TomlPiece& p) { return !p.text.empty(); });
    if (first == pieces.end()) return "";
    if (!line.starts_with('{') && !opens_with_one_of(first->text, "+-.0123456789\"'"))
      return line.starts_with('[') ? "" : "a line must be key = value, a [section] or a # comment";
  } else if (pieces[1].text.empty() && pieces[1].end == '\n') {
    return "the value is missing";
  } else if (pieces[1].end == ',') {
    const std::string_view next = pieces[2].text;
    if (next.empty()) return "a line ends without a comma";
    if (pieces.size() == 3 && opens_with_digit(next) && line[line.rfind(',') + 1] != ' ') {
      return fmt::format("a number has a decimal point and no commas, as in 0.5 or 1250, and {}", list_hint);
    }
    return std::string(list_hint);
  }
  for (const auto& [text, end] : pieces) {
    if (end == '=' || text.empty()) continue;
    if (std::string hint = value_hint(text); !hint.empty()) return hint;
  }
  return "";
}

std::string_view foreign_character_hint(std::string_view text) {
  const auto is_one_of = [&](std::initializer_list<std::string_view> characters) {
    return std::ranges::any_of(characters, [&](std::string_view c) { return text.starts_with(c); });
  };
  // The single bytes are those of Windows-1252.
  if (is_one_of({"“", "”", "„", "‘", "’", "«", "»", "\x91", "\x92", "\x93", "\x94"}))
    return "this has a curly quote; write straight ones, \" or '";
  if (is_one_of({"−", "–", "—", "‐", "‑", "\x96", "\x97"})) return "this has a long dash; write a plain -";
  if (is_one_of({"°", "º", "µ", "μ", "²", "³", "\xB0", "\xB5"}))
    return "a number with a unit goes in quotes, as in \"30°\"";
  if (is_one_of({"×", "·", "π", "½"})) return arithmetic_hint;
  return "only ASCII may stand outside quotes; look for a special space, a wide character or a unit";
}

}  // namespace stillfilm
