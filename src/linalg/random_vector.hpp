#pragma once

#include "core/random.hpp"
#include "linalg/dense.hpp"

namespace stillfilm {

inline Vector normal_numbers(Random& random, Eigen::Index size) {
  return Vector::NullaryExpr(size, [&] { return random.normal(); });
}

}  // namespace stillfilm
