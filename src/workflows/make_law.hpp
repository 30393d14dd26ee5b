// From a case to its law.
#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "control/chain.hpp"
#include "control/design/lqg_design.hpp"
#include "control/design/lqr_design.hpp"
#include "control/laws/field_law.hpp"

namespace stillfilm {

struct PreparedLaw {
  /// For "lqr" and "lqg".
  std::optional<Design> design;
  /// For "lqr" and "proportional".
  std::optional<StaticLaw> linear;
  /// For "lqg".
  std::optional<LqgDesign> lqg;
  /// Null for "none".
  std::unique_ptr<Feedback> feedback;
};

/// Reads `control.gain_file` if there is one, on the case's grid, and otherwise designs. Throws InputError
/// if the file is for another domain or other actuators.
Design obtain_design(const Case& c, const Monitor& monitor = {});

PreparedLaw make_law(const Case& c, const Monitor& monitor = {});

/// Puts the controller in `file` in place of that of an "lqg" law. Throws InputError unless it fits the case.
void use_stored_controller(const Case& c, const std::filesystem::path& file, PreparedLaw& law);

/// The `design` section of a summary.
nlohmann::ordered_json design_summary(const Design& design);
/// The `estimator` section.
nlohmann::ordered_json estimator_summary(const LqgDesign& design);

}  // namespace stillfilm
