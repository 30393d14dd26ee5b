#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

/// Throws InputError, naming the key, its value and the rule, unless `c` is a possible case.
void validate(const Case& c);

struct Violation {
  /// The key that breaks the rule, then others that could be to blame if that one was left at its default.
  std::vector<std::string> keys;
  std::string rule;
  /// The item at fault, if the first key holds a list.
  std::optional<std::size_t> item;
};

/// The first rule that `c` breaks, for a caller that knows where each key was written.
std::optional<Violation> find_violation(const Case& c);

/// The same, as far as is needed to count its actuators.
std::optional<Violation> find_layout_violation(const Case& c);

/// Warnings about what is possible but may not be what the user meant. With `own_law`, the user's own code
/// reads the sensors.
std::vector<std::string> cautions(const Case& c, bool own_law = false);

}  // namespace stillfilm
