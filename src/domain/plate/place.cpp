#include <fmt/format.h>

#include "analysis/plate/row_search.hpp"
#include "case/build.hpp"
#include "core/stopwatch.hpp"
#include "domain/plate/plate.hpp"
#include "io/csv_writer.hpp"

namespace stillfilm {

FoundLayout Plate::place(const Case& c, const PlacementSettings& settings, const Monitor& monitor) const {
  const Stopwatch watch;
  const PlacedRows rows = place_rows(request_of(c), c.control.protect.has_value(), settings, monitor);
  monitor.progress("place", 1);
  std::string history = "evaluation,seconds,count,rms\n";
  for (const auto& [evaluation, seconds, rms] : rows.history)
    history += csv_line({std::to_string(evaluation), seconds, settings.count, rms});
  const std::string message = fmt::format("The best rows found should leave an rms of about {} {}.",
                                          Scales(c.film).length_text(rows.rms, 2),
                                          c.control.protect ? "over control.protect" : "at the outlet");
  const auto section = [=, count = settings.count](const Assessment& assessed) {
    return Json{{"message", message},
                {"count", count},
                {"rms", rows.rms},
                {"outlet_ratio", assessed.measure},
                {"positions", rows.jets},
                {"sensor_positions", rows.sensors},
                {"evaluations", rows.evaluations},
                {"ran_out_of_time", rows.ran_out_of_time},
                {"seconds", watch.seconds()}};
  };
  return {rows.jets, rows.sensors, history, section};
}

}  // namespace stillfilm
