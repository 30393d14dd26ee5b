// The grammar of a typed quantity: one number, and then only names of units with their powers.
//
// UDUNITS has a wider one, in which any further number is a factor. That would make 6 ft of "1 ft 6".
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stillfilm {

struct QuantityText {
  double number;  ///< It may have been a fraction, as "3/8" and "12 1/2" are.
  std::string unit;
};

/// Empty unless the text begins with a number, and goes on with something else.
std::optional<QuantityText> split_quantity(std::string_view text);

struct UnitFactor {
  std::string name;
  int power;
  int grouped_power;  ///< If all that follows a slash divides, as is meant in "kg/m s".
};

struct UnitProduct {
  std::vector<UnitFactor> factors;
  double scale = 1;  ///< Of a divisor, as in "l/min/(30 cm)" and "pi/6 rad".
};

/// Empty if the text is anything else. The names have not been looked up.
std::optional<UnitProduct> unit_product_in(std::string_view text);

}  // namespace stillfilm
