#include "commands/command.hpp"

#include <fmt/format.h>

#include <charconv>

#include "case/limits.hpp"
#include "case/text.hpp"
#include "case/units.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

template <class Number>
Number parse_in_range(const std::string& flag, const std::string& text, Number low, Number high,
                      std::string_view kind) {
  std::string_view digits = trimmed(text);
  if (digits.starts_with('+')) digits.remove_prefix(1);
  Number number{};
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (error == std::errc() && end == digits.data() + digits.size() && number >= low && number <= high)
    return number;
  throw InputError(fmt::format("{} {}: must be {} from {} to {}", flag, excerpt(text), kind, low, high));
}

std::string without_unit(const std::string& text, const Case& c, const std::string& flag,
                         Dimension dimension) {
  try {
    return has_unit(text) ? fmt::format("{}", Units(Scales(c.film)).number(text, dimension)) : text;
  } catch (const WrongUnit& wrong) {
    throw InputError(fmt::format("{} {}: {}", flag, excerpt(text), wrong.what()));
  }
}

}  // namespace

Case case_of(const Arguments& arguments, const Monitor& monitor) {
  Case c = read_case(arguments.operand, arguments.overrides);
  if (std::error_code no_size; std::filesystem::file_size(arguments.operand, no_size) == 0) {
    monitor.warn(arguments.operand.string() + " is empty, so the defaults apply");
  }

  return c;
}

double frequency_in(const std::string& text, const Case& c, const std::string& flag) {
  return number_for(flag, without_unit(text, c, flag, Dimension::frequency), 0, limits::frequency);
}

double length_in(const std::string& text, const Case& c, const std::string& flag) {
  return number_for(flag, without_unit(text, c, flag, Dimension::length), 1e-3, 1e6);
}

double height_in(const std::string& text, const Case& c, const std::string& flag) {
  return number_for(flag, without_unit(text, c, flag, Dimension::length), 1e-12, 1);
}

double number_for(const std::string& flag, const std::string& text, double low, double high) {
  return parse_in_range(flag, text, low, high, "a number");
}

std::int64_t whole_number_for(const std::string& flag, const std::string& text, std::int64_t low,
                              std::int64_t high) {
  return parse_in_range(flag, text, low, high, "a whole number");
}

}  // namespace stillfilm
