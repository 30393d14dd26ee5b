#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/placement/search.hpp"
#include "case/limits.hpp"
#include "case/resources.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "io/csv_writer.hpp"
#include "workflows/check/check.hpp"
#include "workflows/results.hpp"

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
  if (c.control.law == Law::none) {
    throw InputError("control.law = \"none\": place needs a law, since without one all layouts are alike");
  }
  if (!c.control.gain_file.empty()) {
    throw InputError(
        fmt::format("control.gain_file = {}: a saved gain belongs to one layout, and place designs a gain "
                    "for each; remove it",
                    value_of(c, "control.gain_file")));
  }
}

// The fewest actuators found to reach the target, or else those that came nearest.
int search_for_fewest(PlacementSearch& search, double target, double budget) {
  const auto lattice_reaches = [&](int count) {
    return search.try_lattices(count, budget / 2).growth <= target;
  };
  int too_few = 0;
  int enough = 1;
  int nearest = 1;
  while (!lattice_reaches(enough)) {
    // Some modes decay at their own rate whatever the actuators do, so more may bring nothing.
    if (search.best(enough).growth < search.best(nearest).growth - 1e-6) nearest = enough;
    if (enough == limits::placed_actuators || search.time_is_up(budget / 2)) break;
    too_few = enough;
    enough *= 2;
  }
  if (search.best(enough).growth > target) {
    if (search.refine(nearest, budget).growth > target) return nearest;
    enough = nearest;
    too_few = nearest / 2;
  }
  while (enough - too_few > 1 && !search.time_is_up(budget)) {
    const int middle = (too_few + enough) / 2;
    (lattice_reaches(middle) ? enough : too_few) = middle;
  }
  // Free positions may do with fewer. Growth is not monotonic in the count, so one failure does not end it.
  for (int count = enough - 1; count >= std::max(1, enough - 2) && !search.time_is_up(budget); --count) {
    const double until = (search.seconds() + budget) / 2;
    if (search.try_lattices(count, until).growth <= target || search.refine(count, until).growth <= target) {
      enough = count;
    }
  }
  return enough;
}

std::string layout_table(const std::vector<Point>& positions) {
  std::string table = "x,z\n";
  for (const Point point : positions) table += csv_line({point.x, point.z});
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

}  // namespace

Json place_command(const Case& c, const PlacementSettings& settings, const Destination& to,
                   const Monitor& monitor) {
  validate(c);
  validate_placement(c, settings);
  require_resources(c, Work::place, to.directory);
  Results results("place", c, to);
  const Monitor recording = results.recording(monitor);

  PlacementSearch search(c, settings, recording);
  int count = settings.count;
  Json lattice_growth;
  if (settings.target_growth) {
    count = search_for_fewest(search, *settings.target_growth, settings.seconds);
  } else {
    lattice_growth = search.try_lattices(count, 0.8 * settings.seconds).growth;
    search.refine(count, settings.seconds);
  }
  monitor.progress("place", 1);
  const std::vector<Point>& positions = search.best(count).positions;
  if (positions.empty()) throw NumericalError("no law could be designed for any of the layouts tried");

  const Case placed = with_actuators(c, positions);
  const Json checked = check_summary(placed, results, recording);
  const double growth = checked["closed_loop"]["growth"];
  Json summary;
  Json& place = summary["place"];
  place = {{"message", placement_message(settings, count, growth)}, {"count", count}, {"growth", growth}};
  if (settings.target_growth) {
    place["target_growth"] = *settings.target_growth;
    place["reached"] = growth <= *settings.target_growth;
    if (growth > *settings.target_growth) recording.warn(place["message"]);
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
  for (const Point point : positions) place["positions"].push_back({point.x, point.z});
  place["seed"] = settings.seed;
  place["evaluations"] = search.evaluations();
  place["ran_out_of_time"] = search.ran_out_of_time();
  place["seconds"] = search.seconds();
  summary.update(checked);
  results.write("case.toml", to_toml(placed));
  results.write("layout.csv", layout_table(positions));
  results.write("search.csv", search_table(search.history()));
  return results.finish(summary, monitor);
}

}  // namespace stillfilm
