// How a rule of a case is stated. The first that fails throws, and find_violation catches it.
#pragma once

#include <fmt/format.h>

#include <limits>

#include "case/validate.hpp"

namespace stillfilm {

struct BrokenRule : std::exception {
  explicit BrokenRule(Violation broken) : violation(std::move(broken)) {}
  Violation violation;
};

using KeyList = std::vector<std::string>;

// Every condition is written so that NaN fails it.
inline void require_rule(bool condition, KeyList keys, std::string rule,
                         std::optional<std::size_t> item = {}) {
  if (!condition) throw BrokenRule({std::move(keys), std::move(rule), item});
}

inline void require_range(const KeyList& keys, double value, double low, double high) {
  if (value >= low && value <= high) return;
  const bool sign_is_wrong = low > 0 && !(value > 0);
  require_rule(false, keys,
               fmt::format("must be {}from {} to {}", sign_is_wrong ? "positive, " : "", low, high));
}

inline void require_seed(const std::string& key, std::uint64_t seed) {
  require_rule(seed <= std::numeric_limits<std::int64_t>::max(), {key}, "must be below 2^63");
}

}  // namespace stillfilm
