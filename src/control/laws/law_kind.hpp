// The table of laws.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stillfilm/law.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct DesignedLaw;
struct LawRequest;

/// A row of the table. Each law's file defines its own.
struct LawKind {
  std::string_view name;
  DesignedLaw (*design)(const LawRequest& request, const Monitor& monitor);
  /// The same on an open plate. Null if the law makes no sense there.
  DesignedLaw (*design_on_plate)(const LawRequest& request, const Monitor& monitor) = nullptr;
  bool designed = false;  ///< On `control.model`.
  bool takes_gain_file = false;
  bool reads_sensors = false;
};

const LawKind& kind_of(Law law);
inline std::string name(Law law) { return std::string(kind_of(law).name); }
/// In the order of the enumeration.
std::vector<std::string_view> law_names();

}  // namespace stillfilm
