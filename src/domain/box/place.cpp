#include <fmt/format.h>

#include "analysis/placement/search.hpp"
#include "case/build.hpp"
#include "case/limits.hpp"
#include "domain/box/box.hpp"
#include "io/csv_writer.hpp"

namespace stillfilm {
namespace {

constexpr double large_gain_ratio = 1.5;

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

FoundLayout Box::place(const Case& c, const PlacementSettings& settings, const Monitor& monitor) const {
  if (has_target(c))
    monitor.warn("[target] has no effect on the search, which looks for the layout that damps waves best");
  PlacementSearch search(request_of(c), settings, monitor);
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

  const double gain_ratio = search.gain_ratio(count, search.best(count).gain);
  const Json facts = {{"gain_ratio", gain_ratio},
                      {"positions", positions},
                      {"seed", settings.seed},
                      {"evaluations", search.evaluations()},
                      {"ran_out_of_time", search.ran_out_of_time()},
                      {"seconds", search.seconds()}};
  const auto section = [=](const Assessment& assessed) {
    const double growth = assessed.measure;
    Json place = {
        {"message", placement_message(settings, count, growth)}, {"count", count}, {"growth", growth}};
    if (settings.target_growth) {
      place["target_growth"] = *settings.target_growth;
      place["reached"] = growth <= *settings.target_growth;
      if (growth > *settings.target_growth) monitor.warn(placement_message(settings, count, growth));
    } else {
      place["lattice_growth"] = lattice_growth;
    }
    if (!settings.max_gain && gain_ratio > large_gain_ratio) {
      monitor.warn(
          fmt::format("this layout needs {:.2g} times the gain of the best lattice, so a large wave may "
                      "make its jets tear the film; --max-gain 1.2 searches among gentler layouts",
                      gain_ratio));
    }
    place.update(facts);
    return place;
  };
  return {positions, {}, search_table(search.history()), section};
}

}  // namespace stillfilm
