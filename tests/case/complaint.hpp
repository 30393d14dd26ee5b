#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>
#include <vector>

#include "stillfilm/error.hpp"

namespace stillfilm {

/// Expects `action` to throw an InputError whose message holds every one of `parts`.
inline void expect_complaint(const std::function<void()>& action, const std::vector<std::string>& parts) {
  try {
    action();
    ADD_FAILURE() << "accepted, but expected: " << testing::PrintToString(parts);
  } catch (const InputError& error) {
    for (const std::string& part : parts) EXPECT_THAT(error.what(), testing::HasSubstr(part));
  }
}

}  // namespace stillfilm
