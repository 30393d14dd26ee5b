#include "workflows/place/place.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/limits.hpp"
#include "case/plate_rules.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "control/laws/steering.hpp"
#include "io/csv_writer.hpp"
#include "physics/scales.hpp"
#include "workflows/check/check.hpp"

namespace stillfilm {
namespace {

void validate_placement(const Case& c, const PlacementSettings& settings) {
  if (int{settings.count != 0} + int{settings.target_growth.has_value()} +
          int{settings.outlet_rms.has_value()} !=
      1) {
    throw InputError(
        "place needs either --count, of at least 1, or --target-growth or --outlet-rms, and only one of "
        "them");
  }
  if (const std::optional<double> rms = settings.outlet_rms) {
    if (!(*rms > 0 && *rms <= 1))
      throw InputError(
          fmt::format("--outlet-rms {}: must be above 0, and at most the film's thickness, 1", *rms));
    require_plate(c,
                  "--outlet-rms: needs domain.ends = \"open\", since a periodic film has no outlet; give "
                  "--count or --target-growth");
    if (c.inlet.noise == 0 && c.inlet.waves.empty())
      throw InputError(
          "inlet.noise = 0: a quiet inlet leaves no waves, so --outlet-rms needs inlet.noise or inlet.waves");
    if (c.control.protect)
      throw InputError(
          fmt::format("control.protect = {}: conflicts with --outlet-rms, which judges the outlet alone; "
                      "remove it, or give --count",
                      value_of(c, "control.protect")));
  }
  if (settings.count < 0 || settings.count > limits::placed_actuators) {
    throw InputError(
        fmt::format("--count {}: must be from 1 to {}", settings.count, limits::placed_actuators));
  }
  if (settings.target_growth && !std::isfinite(*settings.target_growth)) {
    throw InputError(fmt::format("--target-growth {}: must be finite", *settings.target_growth));
  }
  if (!std::isfinite(settings.seconds) || settings.seconds <= 0) {
    throw InputError(fmt::format("--seconds {}: must be positive and finite", settings.seconds));
  }
  if (settings.max_gain && !(*settings.max_gain >= 1)) {
    throw InputError(fmt::format("--max-gain {}: must be 1 or more", *settings.max_gain));
  }
  if (settings.target_growth || settings.max_gain) {
    require_box(
        c,
        fmt::format("{}: conflicts with domain.ends = \"open\", where a layout is judged by the rms that it "
                    "leaves; give --count or --outlet-rms alone",
                    settings.max_gain ? "--max-gain" : "--target-growth"));
  }
  if (c.control.law != Law::lqg) {
    require_box(c, fmt::format("control.law = \"{}\": on an open plate, place needs control.law = \"lqg\"",
                               name(c.control.law)));
  }
  if (c.control.law == Law::none) {
    throw InputError("control.law = \"none\": place needs a law, since without one all layouts are alike");
  }
  if (c.control.law == Law::schedule)
    throw InputError("control.law = \"schedule\": place needs a law that reads the film");
  if (actuator_set_of(c).movable() == group_count(c))
    throw InputError(
        "actuators.kind = \"inlet\": the inlet has no place to choose; add a group of jets for place to "
        "move");
  std::vector<std::string> faults = {"sensors.dead"};
  for (int g = 0; g < group_count(c); ++g) faults.insert(faults.end() - 1, section_of_group(g) + ".dead");
  for (const std::string& key : faults) {
    if (value_of(c, key) == "unset") continue;
    throw InputError(fmt::format("{} = {}: counts the points of one layout, and place tries many; remove it",
                                 key, value_of(c, key)));
  }
  if (!c.control.gain_file.empty()) {
    throw InputError(
        fmt::format("control.gain_file = {}: a saved gain belongs to one layout, and place designs a gain "
                    "for each; remove it",
                    value_of(c, "control.gain_file")));
  }
}

std::string layout_table(const std::vector<Point>& positions, const Scales& scales) {
  const double size = scales.known() ? scales.metres : 1;
  std::string table = scales.known() ? "x (m),z (m)\n" : "x,z\n";
  for (const Point point : positions) table += csv_line({point.x * size, point.z * size});
  return table;
}

}  // namespace

PlaceResult place_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                           const PlacementSettings& settings) {
  validate(c);
  validate_placement(c, settings);
  Results results("place", c, to, monitor, {check_needs(c)});
  const FoundLayout found = kind_of(c.domain).place(c, settings, results.monitor());

  Case placed = c;
  const int moved = actuator_set_of(c).movable();
  group_of(placed, moved).layout = {.positions = found.jets};
  keep_in_metres(placed, section_of_group(moved) + ".positions");
  if (!found.sensors.empty()) {
    placed.sensors.layout = {.positions = found.sensors};
    keep_in_metres(placed, "sensors.positions");
  }
  const LawRequest request = request_of(placed);
  const CheckResult checked = check_law(placed, request, steered_law(request, results.monitor()), results);
  Json summary = {{"place", found.section(checked)}};
  summary.update(checked.summary);
  results.write("case.toml", to_toml(placed));
  results.write("layout.csv", layout_table(found.jets, Scales(c.film)));
  if (!found.sensors.empty()) results.write("sensors.csv", layout_table(found.sensors, Scales(c.film)));
  results.write("search.csv", found.history);
  return {found.jets, results.finish(summary), found.sensors};
}

}  // namespace stillfilm
