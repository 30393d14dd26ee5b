#include "workflows/place/place.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/placement/search.hpp"
#include "analysis/plate/row_search.hpp"
#include "case/build.hpp"
#include "case/limits.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "control/laws/steering.hpp"
#include "core/stopwatch.hpp"
#include "io/csv_writer.hpp"
#include "physics/scales.hpp"
#include "workflows/check/check.hpp"

namespace stillfilm {
namespace {

constexpr double large_gain_ratio = 1.5;

void validate_placement(const Case& c, const PlacementSettings& settings) {
  if (settings.target_growth.has_value() == (settings.count != 0)) {
    throw InputError("place needs either --count, of at least 1, or --target-growth, and not both");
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
  if (is_plate(c) && (settings.target_growth || settings.max_gain)) {
    throw InputError(
        fmt::format("{}: conflicts with domain.ends = \"open\", where a layout is judged by the rms that it "
                    "leaves; give --count alone",
                    settings.max_gain ? "--max-gain" : "--target-growth"));
  }
  if (is_plate(c) && c.control.law != Law::lqg) {
    throw InputError(fmt::format("control.law = \"{}\": on an open plate, place needs control.law = \"lqg\"",
                                 name(c.control.law)));
  }
  if (c.control.law == Law::none) {
    throw InputError("control.law = \"none\": place needs a law, since without one all layouts are alike");
  }
  for (const char* key : {"actuators.dead", "sensors.dead"}) {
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

std::string search_table(const std::vector<Improvement>& history) {
  std::string table = "evaluation,seconds,count,growth\n";
  for (const Improvement& row : history) {
    table += csv_line({std::to_string(row.evaluation), row.seconds, row.count, row.growth});
  }
  return table;
}

std::string placement_message(const PlacementSettings& settings, int count, double growth) {
  const std::string layout = fmt::format("{} actuator{}", count, count == 1 ? "" : "s");
  if (!settings.target_growth) {
    return fmt::format("The best layout found of {} has growth {:.4g}.", layout, growth);
  }
  if (growth <= *settings.target_growth) {
    return fmt::format("The fewest found to reach growth {} is {}, with growth {:.4g}.",
                       *settings.target_growth, layout, growth);
  }
  return fmt::format("No layout found reaches growth {}. The nearest has {} and growth {:.4g}.",
                     *settings.target_growth, layout, growth);
}

PlaceResult place_on_plate(const Case& c, const PlacementSettings& settings, Results& results) {
  const Stopwatch watch;
  const PlacedRows rows =
      place_rows(request_of(c), c.control.protect.has_value(), settings, results.monitor());
  results.monitor().progress("place", 1);
  Case placed = c;
  placed.actuators.layout = {.positions = rows.jets};
  placed.sensors.layout = {.positions = rows.sensors};
  keep_in_metres(placed, "actuators.positions");
  keep_in_metres(placed, "sensors.positions");
  const LawRequest request = request_of(placed);
  const CheckResult checked = check_law(placed, request, design_law(request, results.monitor()), results);

  Json summary;
  summary["place"] = {{"message", fmt::format("The best rows found should leave an rms of about {} {}.",
                                              Scales(c.film).length_text(rows.rms, 2),
                                              c.control.protect ? "over control.protect" : "at the outlet")},
                      {"count", settings.count},
                      {"rms", rows.rms},
                      {"outlet_ratio", checked.along_plate.value().outlet_ratio()},
                      {"positions", rows.jets},
                      {"sensor_positions", rows.sensors},
                      {"evaluations", rows.evaluations},
                      {"ran_out_of_time", rows.ran_out_of_time},
                      {"seconds", watch.seconds()}};
  summary.update(checked.summary);
  std::string history = "evaluation,seconds,count,rms\n";
  for (const auto& [evaluation, seconds, rms] : rows.history)
    history += csv_line({std::to_string(evaluation), seconds, settings.count, rms});
  results.write("case.toml", to_toml(placed));
  results.write("layout.csv", layout_table(rows.jets, Scales(c.film)));
  results.write("sensors.csv", layout_table(rows.sensors, Scales(c.film)));
  results.write("search.csv", history);
  return {rows.jets, results.finish(summary), rows.sensors};
}

}  // namespace

PlaceResult place_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                           const PlacementSettings& settings) {
  validate(c);
  validate_placement(c, settings);
  Results results("place", c, to, monitor, {check_needs(c)});
  if (is_plate(c)) return place_on_plate(c, settings, results);
  const Monitor& recording = results.monitor();
  if (has_target(c))
    results.monitor().warn(
        "[target] has no effect on the search, which looks for the layout that damps waves best");
  PlacementSearch search(request_of(c), settings, recording);
  int count = settings.count;
  Json lattice_growth;
  if (settings.target_growth) {
    count = search_for_fewest(search, *settings.target_growth, limits::placed_actuators, settings.seconds);
  } else {
    lattice_growth = search.try_lattices(count, 0.8 * settings.seconds).growth;
    search.refine(count, settings.seconds);
  }
  monitor.progress("place", 1);
  const std::vector<Point>& positions = search.best(count).positions;
  if (positions.empty()) throw NumericalError("no law could be designed for any of the layouts tried");

  Case placed = c;
  placed.actuators.layout = {.positions = positions};
  keep_in_metres(placed, "actuators.positions");
  const LawRequest request = request_of(placed);
  const CheckResult checked = check_law(placed, request, steered_law(request, recording), results);
  const double growth = checked.prediction.value().growth();
  Json summary;
  Json& place = summary["place"];
  place = {{"message", placement_message(settings, count, growth)}, {"count", count}, {"growth", growth}};
  if (settings.target_growth) {
    place["target_growth"] = *settings.target_growth;
    place["reached"] = growth <= *settings.target_growth;
    if (growth > *settings.target_growth) recording.warn(placement_message(settings, count, growth));
  } else {
    place["lattice_growth"] = lattice_growth;
  }
  const double gain_ratio = search.gain_ratio(count, search.best(count).gain);
  place["gain_ratio"] = gain_ratio;
  if (!settings.max_gain && gain_ratio > large_gain_ratio) {
    recording.warn(
        fmt::format("this layout needs {:.2g} times the gain of the best lattice, so a large wave may "
                    "make its jets tear the film; --max-gain 1.2 searches among gentler layouts",
                    gain_ratio));
  }
  place["positions"] = positions;
  place["seed"] = settings.seed;
  place["evaluations"] = search.evaluations();
  place["ran_out_of_time"] = search.ran_out_of_time();
  place["seconds"] = search.seconds();
  summary.update(checked.summary);
  results.write("case.toml", to_toml(placed));
  results.write("layout.csv", layout_table(positions, Scales(c.film)));
  results.write("search.csv", search_table(search.history()));
  return {positions, results.finish(summary)};
}

}  // namespace stillfilm
