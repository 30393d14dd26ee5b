#include <fmt/format.h>

#include "analysis/plate/row_search.hpp"
#include "case/build.hpp"
#include "core/stopwatch.hpp"
#include "domain/plate/plate.hpp"
#include "io/csv_writer.hpp"

namespace stillfilm {
namespace {

std::string rows_message(const Case& c, const PlacementSettings& settings, const PlacedRows& rows,
                         double rms) {
  const Scales si(c.film);
  if (!settings.outlet_rms) {
    return fmt::format("The best rows found should leave an rms of about {} {}.", si.length_text(rms, 2),
                       c.control.protect ? "over control.protect" : "at the outlet");
  }
  const std::string layout = fmt::format("{} row{}", rows.rows, rows.rows == 1 ? "" : "s");
  if (rms <= *settings.outlet_rms) {
    return fmt::format(
        "The fewest found to leave an rms of {} at the outlet is {}, which should leave about {}.{}",
        si.length_text(*settings.outlet_rms), layout, si.length_text(rms, 2),
        rows.ran_out_of_time ? " The time ran out, so fewer may do; raise --seconds." : "");
  }
  return fmt::format(
      "No layout found leaves an rms of {} at the outlet. The nearest has {}, and should leave about {}.{}",
      si.length_text(*settings.outlet_rms), layout, si.length_text(rms, 2),
      rows.ran_out_of_time ? " The time ran out; raise --seconds." : "");
}

}  // namespace

FoundLayout Plate::place(const Case& c, const PlacementSettings& settings, const Monitor& monitor) const {
  const Stopwatch watch;
  const PlacedRows rows = place_rows(request_of(c), c.control.protect.has_value(), settings, monitor);
  monitor.progress("place", 1);
  std::string history = "evaluation,seconds,count,rms\n";
  for (const auto& [evaluation, seconds, count, rms] : rows.history)
    history += csv_line({std::to_string(evaluation), seconds, count, rms});
  const auto section = [=](const Assessment& assessed) {
    const PlatePrediction& along = assessed.along_plate.value();
    const double rms = c.control.protect ? rows.rms : along.expected_with.back();
    Json place = {{"message", rows_message(c, settings, rows, rms)},
                  {"count", rows.jets.size()},
                  {"rows", rows.rows},
                  {"rms", rms},
                  {"outlet_ratio", assessed.measure},
                  {"positions", rows.jets},
                  {"sensor_positions", rows.sensors},
                  {"evaluations", rows.evaluations},
                  {"ran_out_of_time", rows.ran_out_of_time},
                  {"seconds", watch.seconds()}};
    if (!settings.outlet_rms) return place;
    place["target_rms"] = *settings.outlet_rms;
    place["reached"] = rms <= *settings.outlet_rms;
    if (!(rms <= *settings.outlet_rms)) monitor.warn(place["message"]);
    if (along.expected_without.back() <= *settings.outlet_rms)
      monitor.warn("the plate should leave less than --outlet-rms with no law at all");
    return place;
  };
  return {rows.jets, rows.sensors, history, section};
}

}  // namespace stillfilm
