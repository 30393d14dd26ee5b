#include <limits>

#include "case/limits.hpp"
#include "commands/summary_text.hpp"
#include "workflows/place/place.hpp"

namespace stillfilm {
namespace {

PlacementSettings placement_of(const Arguments& arguments) {
  if (int{arguments.has("--count")} + int{arguments.has("--target-growth")} +
          int{arguments.has("--outlet-rms")} !=
      1)
    throw InputError(
        "place needs either --count M or --target-growth G or --outlet-rms R, and only one of them");
  PlacementSettings settings;
  if (arguments.has("--count")) {
    settings.count = static_cast<int>(
        whole_number_for("--count", arguments.value("--count"), 1, limits::placed_actuators));
  } else if (arguments.has("--target-growth")) {
    settings.target_growth = number_for("--target-growth", arguments.value("--target-growth"), -1e3, 1e3);
  }
  if (arguments.has("--seconds"))
    settings.seconds = number_for("--seconds", arguments.value("--seconds"), 1e-3, 1e7);
  if (arguments.has("--seed")) {
    settings.seed =
        whole_number_for("--seed", arguments.value("--seed"), 0, std::numeric_limits<std::int64_t>::max());
  }
  if (arguments.has("--max-gain"))
    settings.max_gain = number_for("--max-gain", arguments.value("--max-gain"), 1, 1e9);
  return settings;
}

Outcome execute_place(const Arguments& arguments, const Monitor& monitor) {
  PlacementSettings settings = placement_of(arguments);
  const Case c = case_of(arguments, monitor);
  if (arguments.has("--outlet-rms"))
    settings.outlet_rms = height_in(arguments.value("--outlet-rms"), c, "--outlet-rms");
  const Json summary = perform(place_workflow, c, arguments.to, monitor, settings).summary;
  const std::string text =
      section_text("Placement", summary["place"],
                   {"count", "rows", "growth", "rms", "gain_ratio", "evaluations", "seconds"}) +
      closed_loop_text(summary) + "Layout: " + (arguments.to.directory / "layout.csv").string();
  return outcome_of(summary, text + '\n', arguments.to);
}

}  // namespace

Summary place(const Case& c, const PlacementSettings& settings, const Destination& to,
              const Monitor& monitor) {
  return Summary(perform(place_workflow, c, to, monitor, settings).summary.dump());
}

extern const Command place_command = {
    .name = "place",
    .help = "Search for the layout of actuators that best flattens the film",
    .output = Command::Directory::required,
    .options = {{"--count", "M", "Place M actuators"},
                {"--target-growth", "G", "Find the fewest actuators that reach the growth rate G"},
                {"--outlet-rms", "R", "On a plate, find the fewest rows that leave an rms of R"},
                {"--max-gain", "R", "Allow at most R times the gain of the best lattice"},
                {"--seconds", "S", "The time budget of the search; the default is 60"},
                {"--seed", "N", "The seed of the search; the default is 1"}},
    .execute = execute_place,
    .page = report::place_page};

}  // namespace stillfilm
