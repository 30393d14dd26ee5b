#include "case/read_schedule.hpp"

#include <fmt/format.h>

#include "case/layout.hpp"
#include "case/table/schedule_table.hpp"
#include "case/text.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

void read_schedule_file(Case& c, const std::string& key, const std::filesystem::path& file) {
  const bool of_law = key == "control.schedule";
  const std::vector<Measure> measures =
      of_law ? measures_of(c) : std::vector(c.draught.positions.size(), Measure::pressure);
  if (measures.empty()) throw InputError("needs draught.positions");
  const Scales si(c.film);
  const ScheduleTable table = parse_schedule(read_input_file(file), file.string(), measures, si);
  (of_law ? c.control.schedule : c.draught.schedule) = table.schedule;
  if (!table.with_units) return;
  std::string text = "[";
  for (const std::vector<double>& row : table.schedule.rows) {
    text += fmt::format("[\"{:.15g} s\"", row[0] * si.seconds);
    for (std::size_t i = 0; i < measures.size(); ++i)
      text += fmt::format(", \"{:.15g} {}\"", row[i + 1] * si.unit(measures[i]), names_of(measures[i]).unit);
    text += "],";
  }
  c.spellings[key] = text + "]";
}

}  // namespace stillfilm
