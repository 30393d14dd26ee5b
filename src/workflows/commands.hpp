// The work behind each command, shared by the program, the public API and sweeps. Each validates its case,
// and returns the summary that it also stores as summary.json.
#pragma once

#include <filesystem>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <vector>

#include "control/chain.hpp"
#include "stillfilm/case.hpp"
#include "stillfilm/commands.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

using Json = nlohmann::ordered_json;

struct RunSettings {
  bool resume = false;
  /// A law to use in place of the case's.
  std::unique_ptr<Feedback> feedback;
  /// The directory of a finished run of uncontrolled_phase(case), to continue instead of repeating it.
  std::filesystem::path shared_phase;
};

/// With no `modes`, lists the unstable ones.
Json stability_command(const Case& c, const std::vector<Mode>& modes, const Destination& to,
                       const Monitor& monitor);
Json design_command(const Case& c, const Destination& to, const Monitor& monitor);
Json check_command(const Case& c, const Destination& to, const Monitor& monitor);
/// A breakdown is returned as the verdict "broke down", with its explanation in run.message.
Json run_command(const Case& c, RunSettings settings, const Destination& to, const Monitor& monitor);
Json place_command(const Case& c, const PlacementSettings& settings, const Destination& to,
                   const Monitor& monitor);

/// The part of `c` before its law acts, with all that it does not depend on set to defaults, so that cases
/// which share that part give equal results. Empty if there is no such part.
std::optional<Case> uncontrolled_phase(const Case& c);

}  // namespace stillfilm
