// The one table of keys, which drives reading, writing, comparing and suggestions.
#pragma once

#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "case/limits.hpp"
#include "case/units.hpp"
#include "case/value.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

inline constexpr int case_format_version = 1;

/// A case as a file spells it: a Case, and the keys that are other ways to say a part of it.
struct Draft {
  struct LayoutSource {
    std::optional<int> count;
    std::filesystem::path file;
  };

  Case c;
  std::optional<double> dt, tolerance, angle_deg, angle_rad;
  std::optional<double> density, viscosity, kinematic_viscosity, surface_tension, thickness, flow_rate,
      gravity;
  std::array<LayoutSource, limits::groups> actuators;
  LayoutSource sensors;
  Heat heat;  ///< Whether the case has it or not.
  Solute solute;
  std::array<Actuators, limits::groups - 1>
      later_groups;  ///< All that a case may have, whether it does or not.
  std::filesystem::path schedule_file, draught_file;
  std::filesystem::path initial_file, target_file;
};

/// With all of `c`, and nothing else yet.
Draft draft_for(const Case& c);

/// Rows of numbers, or the path of a file that has them.
struct ScheduleSlot {
  Schedule* schedule;
  std::filesystem::path* file;
};

/// A number, or empty for the word "measured".
struct FluxSlot {
  std::optional<double>* factor;
};

/// A number of points, or the word "auto".
struct SideSlot {
  int* points;
  bool* automatic;
};

/// A count, or 0 for the word "auto", which is not written.
struct AutoSlot {
  int* value;
};

/// A Biot number, or the words "fixed" and "insulated".
struct SurfaceSlot {
  double* biot;
};

/// A count that is written only if it is not 0.
struct CountSlot {
  int* value;
};

/// A number that is written only if it differs from its default.
struct QuietSlot {
  double* value;
  double usual;
};

using Slot =
    std::variant<QuietSlot, CountSlot, Heights*, StoredFields*, std::vector<int>*, double*, int*,
                 std::uint64_t*, std::optional<double>*, std::optional<int>*, FluxSlot, SideSlot,
                 std::filesystem::path*, Model*, Law*, Cost*, Stagger*, Pattern*, std::array<int, 2>*,
                 std::vector<Point>*, std::vector<Wave>*, Ends*, std::vector<InletWave>*,
                 std::optional<std::array<double, 2>>*, bool*, std::vector<double>*, ScheduleSlot, Actuator*,
                 Footprint*, Sensor*, Sides*, AutoSlot, SurfaceSlot>;

struct Key {
  std::string name;
  Slot slot;
  Dimension dimension = Dimension::none;
  std::optional<Measure> measure =
      Measure::flow;  ///< Of its amplitudes. Empty if it has one for each actuator.
};

/// Those of the key's values, in this case.
Units units_for(const Key& key, const Case& c);

/// "actuators.2.lag" is "actuators.lag" of the group 1. Any other key is its own, of the group 0.
struct GroupKey {
  explicit GroupKey(std::string_view key);

  int group = 0;
  std::string base;
};

/// Every key in the order of the case file, each pointing at its place in `draft`.
std::vector<Key> keys_of(Draft& draft);
const std::vector<std::string_view>& key_names();
/// The key that `unknown` was most likely meant to be.
std::string_view nearest_key(std::string_view unknown);

/// Whether the two keys say the same thing in different ways, so that a case may hold only one.
bool are_rivals(std::string_view one, std::string_view other);

/// Whether it says where the jets of the first group are, or how large.
bool places_jets(std::string_view key);

/// Whether it is one of the keys that only a real liquid has.
inline bool describes_liquid(std::string_view key) { return are_rivals("film.capillary", key); }

/// Whether it is one of [heat] or of [solute].
inline bool describes_transfer(std::string_view key) {
  return key.starts_with("heat.") || key.starts_with("solute.");
}

/// The rule that a value, or the part of it at `line`, broke.
struct WrongValue {
  std::string rule;
  int line = 0;
};

std::optional<WrongValue> store(const Value& value, const Slot& slot);
/// Empty if the key is not set.
std::optional<Value> load(const Slot& slot);

inline bool limits_steps(const SimulationSettings& s) {
  return s.dt_given || s.dt != SimulationSettings{}.dt;
}

inline bool limits_residual(const SimulationSettings& s) {
  return s.tolerance != SimulationSettings{}.tolerance;
}

/// What the two come to if they are not given. Releases that stored every key stored these.
inline constexpr double usual_dt = 0.1, usual_tolerance = 1e-5;

inline double dt_of(const SimulationSettings& s) { return s.dt == SimulationSettings{}.dt ? usual_dt : s.dt; }

inline double radians(double degrees) { return degrees * (std::numbers::pi / 180); }

}  // namespace stillfilm
