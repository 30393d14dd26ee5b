// The names in which a model states its equations.
#pragma once

#include <vector>

#include "physics/state_layout.hpp"

namespace stillfilm {

/// A quantity, or a derivative of one: up to the third in x and in z, and the first in t.
class Symbol {
 public:
  /// The codes that one quantity takes, with its derivatives.
  static constexpr int codes = 32;

  static constexpr Symbol of_quantity(int number) { return Symbol(number * codes); }

  constexpr Symbol x() const { return Symbol(code_ + 4); }
  constexpr Symbol z() const { return Symbol(code_ + 1); }
  constexpr Symbol t() const { return Symbol(code_ + 16); }
  constexpr Symbol xx() const { return x().x(); }
  constexpr Symbol xz() const { return x().z(); }
  constexpr Symbol zz() const { return z().z(); }
  /// Of a field with several components.
  constexpr Symbol operator[](int component) const { return Symbol(code_ + component * codes); }

  constexpr int code() const { return code_; }
  constexpr int quantity() const { return code_ / codes; }
  constexpr int order_in_x() const { return code_ / 4 % 4; }
  constexpr int order_in_z() const { return code_ % 4; }
  constexpr int order_in_t() const { return code_ / 16 % 2; }

 private:
  constexpr explicit Symbol(int code) : code_(code) {}

  int code_;
};

/// Those that every model has.
namespace symbols {

/// h − 1
inline constexpr Symbol wave = Symbol::of_quantity(0);
/// The outputs q − 2/3 and r, which can be added to but not read.
inline constexpr Symbol flux_x = wave[1], flux_z = wave[2];

constexpr Symbol symbol_of(Load load) { return wave[output_count + static_cast<int>(load)]; }
/// The loads, which can only be read. One that no input drives is zero, and costs nothing.
inline constexpr Symbol blowing = symbol_of(Load::blowing), gas_pressure = symbol_of(Load::pressure),
                        shear_x = symbol_of(Load::shear_x), shear_z = symbol_of(Load::shear_z),
                        wall_warming = symbol_of(Load::wall_temperature);

}  // namespace symbols

/// Symbols with constant weights, as in q.x() + r.z() − f.
struct Sum {
  struct Part {
    double weight;
    Symbol symbol;
  };

  Sum(Symbol symbol) : parts{{1, symbol}} {}

  std::vector<Part> parts;
};

inline Sum operator*(double weight, Sum a) {
  for (Sum::Part& part : a.parts) part.weight *= weight;
  return a;
}
inline Sum operator+(Sum a, const Sum& b) {
  a.parts.insert(a.parts.end(), b.parts.begin(), b.parts.end());
  return a;
}
inline Sum operator-(const Sum& a, const Sum& b) { return a + -1 * b; }

}  // namespace stillfilm
