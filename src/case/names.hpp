// The words that case files and summaries use for each choice, and for modes.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

// Each list is in the order of its enumeration.
inline constexpr std::array<std::string_view, 3> model_names = {"navier-stokes", "weighted-residual",
                                                                "benney"};
inline constexpr std::array<std::string_view, 4> law_names = {"none", "lqr", "proportional", "lqg"};
inline constexpr std::array<std::string_view, 3> stagger_names = {"none", "x", "z"};
inline constexpr std::array<std::string_view, 4> pattern_names = {"regular", "perturbed", "random",
                                                                  "quasirandom"};

inline std::string name(Model model) { return std::string(model_names.at(std::size_t(model))); }
inline std::string name(Law law) { return std::string(law_names.at(std::size_t(law))); }
inline std::string name(Stagger stagger) { return std::string(stagger_names.at(std::size_t(stagger))); }
inline std::string name(Pattern pattern) { return std::string(pattern_names.at(std::size_t(pattern))); }

/// "(2,1)"
inline std::string mode_text(Mode mode) {
  return "(" + std::to_string(mode.n) + "," + std::to_string(mode.m) + ")";
}

/// "mode (1,1)", or "modes (1,1), (2,1)" up to a dozen and then a count of the rest.
inline std::string named_modes(const std::vector<Mode>& modes) {
  constexpr std::size_t most_named = 12;
  std::string text = modes.size() == 1 ? "mode" : "modes";
  for (std::size_t i = 0; i < modes.size() && i < most_named; ++i)
    text += (i == 0 ? " " : ", ") + mode_text(modes[i]);
  if (modes.size() > most_named) text += " and " + std::to_string(modes.size() - most_named) + " more";
  return text;
}

}  // namespace stillfilm
