#include "report/measures.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "physics/scales.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

std::string in_si_units(double value, PageUnit measure, const Scales& si, int digits) {
  const auto plain = [&](double number, const std::string& unit) { return readable(number, digits) + unit; };
  const auto prefixed = [&](double number, const char* unit) {
    for (const auto& [prefix, size] : {std::pair(" ", 1.0), {" m", 1e-3}, {" µ", 1e-6}, {" n", 1e-9}}) {
      if (std::abs(number) >= 0.9995 * size) return plain(number / size, prefix) + unit;
    }
    return plain(number, " ") + unit;
  };
  switch (measure) {
    case PageUnit::length:
      return prefixed(value * si.metres, "m");
    case PageUnit::time:
      return prefixed(value * si.seconds, "s");
    case PageUnit::rate:
      return plain(value / si.seconds, "/s");
    case PageUnit::frequency:
      return plain(si.hertz(value), " Hz");
    case PageUnit::per_length:
      return plain(value / si.metres, "/m");
    case PageUnit::speed:
      return prefixed(value * si.metres / si.seconds, "m/s");
    case PageUnit::flux:
      break;
  }
  return plain(value * si.unit(Measure::flow_per_span), " m²/s");
}

}  // namespace

std::string measured(double value, PageUnit measure, const Case& c, int digits) {
  const Scales si(c.film);
  if (!si.known()) return readable(value, digits);
  return fmt::format("{} ({})", in_si_units(value, measure, si, digits), readable(value, digits));
}

}  // namespace stillfilm::report
