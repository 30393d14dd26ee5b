#pragma once

namespace stillfilm {

/// In bytes. Estimates err on the low side: refusing a case that fits is worse than starting one that does
/// not.
struct Resources {
  double memory = 0;
  double disk = 0;
};

}  // namespace stillfilm
