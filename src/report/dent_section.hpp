// The steady dents that biased actuators leave, apart from the waves.
#pragma once

#include <string>

#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

inline bool is_dented(const StoredResult& result) { return bool(result.summary["steady"]["rms"]); }

/// What an rms is taken of.
inline std::string waves_in_words(const StoredResult& result) {
  return is_dented(result) ? "h − dents" : "h − 1";
}

/// Adds nothing if there are no dents.
void add_dent_section(Page& page, const StoredResult& result);

}  // namespace stillfilm::report
