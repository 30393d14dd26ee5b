#pragma once

#include <functional>
#include <string>

#include "stillfilm/error.hpp"

namespace stillfilm {

/// How a long computation talks to its caller. Each function is called on the caller's thread only.
struct Monitor {
  /// `fraction` of `stage` is done, from 0 to 1.
  std::function<void(const std::string& stage, double fraction)> progress = [](const std::string&, double) {};
  std::function<void(const std::string& message)> warn = [](const std::string&) {};
  /// Polled often. Returning true makes the computation throw Interrupted.
  std::function<bool()> stop_requested = [] { return false; };

  void throw_if_stopped() const {
    if (stop_requested()) throw Interrupted();
  }
};

}  // namespace stillfilm
