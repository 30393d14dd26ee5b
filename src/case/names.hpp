// The words that case files and summaries use for each choice.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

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

}  // namespace stillfilm
