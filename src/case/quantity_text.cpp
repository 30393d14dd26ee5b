#include "case/quantity_text.hpp"

#include <charconv>
#include <cmath>
#include <initializer_list>
#include <utility>

#include "case/text.hpp"

namespace stillfilm {
namespace {

using SignPairs = std::initializer_list<std::pair<std::string_view, std::string_view>>;

std::string with_signs_replaced(std::string_view original, SignPairs pairs) {
  std::string text(original);
  for (const auto& [typed, plain] : pairs) {
    for (std::size_t at = 0; (at = text.find(typed, at)) != std::string::npos;)
      text.replace(at, typed.size(), plain);
  }
  return std::string(trimmed(text));
}

std::string with_plain_spaces_and_minus(std::string_view text) {
  return with_signs_replaced(text,
                             {{"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "}, {"\t", " "}, {"−", "-"}});
}

/// Each `take` moves past what it finds, and otherwise stays.
struct QuantityScanner {
  bool at_digit() const { return !rest.empty() && rest[0] >= '0' && rest[0] <= '9'; }

  bool take(std::string_view sign) {
    if (!rest.starts_with(sign)) return false;
    rest.remove_prefix(sign.size());
    return true;
  }

  void skip_spaces() {
    while (take(" ")) continue;
  }

  std::optional<double> take_number() {
    double number = 0;
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
    if (error != std::errc() || !std::isfinite(number)) return std::nullopt;
    rest.remove_prefix(end - rest.data());
    return number;
  }

  std::optional<double> take_positive_number() {
    QuantityScanner ahead = *this;
    const double number = at_digit() ? ahead.take_number().value_or(0) : 0;
    if (number == 0) return std::nullopt;
    *this = ahead;
    return number;
  }

  std::optional<double> take_denominator() {
    QuantityScanner ahead = *this;
    ahead.skip_spaces();
    if (!ahead.take("/")) return std::nullopt;
    ahead.skip_spaces();
    const std::optional<double> denominator = ahead.take_positive_number();
    if (denominator) *this = ahead;
    return denominator;
  }

  /// The "1/2" of "12 1/2", or else 0.
  double take_proper_fraction() {
    QuantityScanner ahead = *this;
    if (!ahead.take(" ")) return 0;
    ahead.skip_spaces();
    const double above = ahead.take_positive_number().value_or(0),
                 below = ahead.take_denominator().value_or(0);
    if (above == 0 || above >= below || above != std::floor(above) || below != std::floor(below)) return 0;
    *this = ahead;
    return above / below;
  }

  std::string take_name() {
    const auto is_letter = [](unsigned char c) {
      return c >= 0x80 || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '\'' ||
             c == '"' || c == '%';
    };
    std::string name;
    for (; !rest.empty() && is_letter(rest[0]); rest.remove_prefix(1)) name += rest[0];
    return name;
  }

  /// 1 if there is none. A plain 1 is left, since "5ft1" is no power.
  int take_power() {
    QuantityScanner ahead = *this;
    const bool raised = ahead.take("^"), bracketed = raised && ahead.take("(");
    const int sign = ahead.take("-") ? -1 : 1;
    const int power = ahead.at_digit() ? sign * (ahead.rest[0] - '0') : 0;
    if (power == 0 || (power == 1 && !raised)) return 1;
    ahead.rest.remove_prefix(1);
    if (bracketed && !ahead.take(")")) return 1;
    *this = ahead;
    return power;
  }

  std::string_view rest;
};

std::optional<UnitProduct> take_unit_product(QuantityScanner& text);

std::optional<UnitProduct> take_unit_factor(QuantityScanner& text, bool divides) {
  if (!text.take("(")) {
    std::string name = text.take_name();
    if (name.empty()) return std::nullopt;
    return UnitProduct{{{std::move(name), 1, 1}}};
  }
  const double scale = divides ? text.take_positive_number().value_or(1) : 1;
  std::optional<UnitProduct> inner = take_unit_product(text);
  if (!inner || !text.take(")")) return std::nullopt;
  inner->scale *= scale;
  return inner;
}

/// Up to the end, or a closing bracket.
std::optional<UnitProduct> take_unit_product(QuantityScanner& text) {
  constexpr int highest_power = 9;
  UnitProduct product;
  bool below_slash = false;
  for (text.skip_spaces(); !text.rest.empty() && text.rest[0] != ')'; text.skip_spaces()) {
    const bool first = product.factors.empty();
    const bool divides =
        text.take("/") || text.take("per ") || text.take("PER ") || (first && text.take("1/"));
    const bool multiplies = !divides && !first && (text.take("*") || text.take(".") || text.take("-"));
    if (divides || multiplies) text.skip_spaces();
    below_slash = below_slash || divides;
    const std::optional<UnitProduct> part = take_unit_factor(text, divides);
    if (!part) return std::nullopt;
    const int power = text.take_power(), strict = divides ? -power : power;
    for (const UnitFactor& factor : part->factors) {
      if (std::abs(factor.power * power) > highest_power) return std::nullopt;
      product.factors.push_back(
          {factor.name, factor.power * strict, factor.grouped_power * (below_slash ? -power : power)});
    }
    product.scale *= std::pow(part->scale, strict);
    // As in "1 pi/6 rad".
    if (is_listed(product.factors.back().name, " pi π "))
      product.scale /= text.take_denominator().value_or(1);
  }
  return product.factors.empty() ? std::nullopt : std::optional(product);
}

}  // namespace

std::optional<QuantityText> split_quantity(std::string_view text) {
  const std::string plain = with_signs_replaced(with_plain_spaces_and_minus(text),
                                                {{"½", " 1/2 "}, {"¼", " 1/4 "}, {"¾", " 3/4 "}});
  QuantityScanner scanner{plain};
  // "+-5" is a tolerance.
  if (!plain.starts_with("+-")) scanner.take("+");
  std::optional<double> number = scanner.take_number();
  if (!number || scanner.rest.empty()) return std::nullopt;
  if (const auto denominator = scanner.take_denominator()) {
    *number /= *denominator;
  } else if (*number == std::floor(*number)) {
    *number += std::copysign(scanner.take_proper_fraction(), *number);
  }
  return QuantityText{*number, std::string(trimmed(scanner.rest))};
}

std::optional<UnitProduct> unit_product_in(std::string_view text) {
  constexpr std::size_t longest = 63;
  std::string plain = with_plain_spaces_and_minus(text);
  if (!is_utf8(plain) && plain.starts_with('\xB5')) plain.replace(0, 1, "u");
  plain = with_signs_replaced(plain, {{"**", "^"},
                                      {"⁻", "-"},
                                      {"¹", "1"},
                                      {"²", "2"},
                                      {"³", "3"},
                                      {"·", "*"},
                                      {"⋅", "*"},
                                      {"∙", "*"},
                                      {"º", "°"},
                                      {"˚", "°"}});
  if (plain.ends_with('.')) plain.pop_back();  // As in "2 in."
  if (plain.size() > longest) return std::nullopt;
  QuantityScanner scanner{plain};
  const std::optional<UnitProduct> product = take_unit_product(scanner);
  return scanner.rest.empty() ? product : std::nullopt;
}

}  // namespace stillfilm
