#include "physics/scales.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include "physics/transfer/scalar.hpp"

namespace stillfilm {
namespace {

std::string with_prefix(double value, const char* unit) {
  for (const auto& [prefix, size] : {std::pair("", 1.0), {"m", 1e-3}, {"µ", 1e-6}, {"n", 1e-9}}) {
    if (std::abs(value) >= 0.9995 * size) return fmt::format("{:.3g} {}{}", value / size, prefix, unit);
  }
  return fmt::format("{:.3g} {}", value, unit);
}

std::string in_both_units(const Scales& scales, double value, int digits, const std::string& real) {
  const std::string number = fmt::format("{:.{}g}", value, digits);
  return scales.known() && value != 0 && std::isfinite(value) ? fmt::format("{} ({})", number, real) : number;
}

}  // namespace

double surface_speed(const Fluid& fluid, double angle_rad) {
  return fluid.density * fluid.gravity * std::sin(angle_rad) * fluid.thickness * fluid.thickness /
         (2 * fluid.viscosity);
}

Scales::Scales(const Film& film) {
  if (!film.fluid) return;
  metres = film.fluid->thickness;
  seconds = metres / surface_speed(*film.fluid, film.angle_rad);
  pascals = film.fluid->viscosity / seconds;
  kelvins = temperature_drop(film);
  if (film.heat) conductance = film.heat->conductivity.value_or(0) / metres;
}

std::string Scales::length_text(double length, int digits) const {
  return in_both_units(*this, length, digits, with_prefix(length * metres, "m"));
}

std::string Scales::time_text(double time, int digits) const {
  return in_both_units(*this, time, digits, with_prefix(time * seconds, "s"));
}

std::string Scales::rate_text(double rate) const {
  return in_both_units(*this, rate, 3, fmt::format("{:.3g}/s", rate / seconds));
}

std::string Scales::frequency_text(double angular_frequency) const {
  return in_both_units(*this, angular_frequency, 3, fmt::format("{:.3g} Hz", hertz(angular_frequency)));
}

std::string Scales::amplitude_text(double amplitude, Measure measure) const {
  const double real = amplitude * unit(measure);
  return in_both_units(*this, amplitude, 3,
                       measure >= Measure::pressure ? fmt::format("{:.3g} {}", real, names_of(measure).unit)
                                                    : fmt::format("{:.3g} ml/min{}", real * 6e7,
                                                                  measure == Measure::flow ? "" : " per m"));
}

MeasureNames names_of(Measure measure) {
  constexpr std::array<MeasureNames, measure_count> names = {{{"m3/s", "m3_per_s", "flow"},
                                                              {"m2/s", "m2_per_s", "flow"},
                                                              {"Pa", "pa", "pressure"},
                                                              {"K", "k", "warming"}}};
  return names.at(std::size_t(measure));
}

}  // namespace stillfilm
