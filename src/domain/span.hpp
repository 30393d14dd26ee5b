#pragma once

#include "stillfilm/case.hpp"

namespace stillfilm {

/// In 2D the default width, which every case has, stands for none.
inline bool states_width(const Case& c) {
  return c.domain.width != Domain().width || c.spellings.contains("domain.width");
}

}  // namespace stillfilm
