// The law "schedule": commands from a table, whatever the film does.
#include <fmt/format.h>

#include "control/laws/law.hpp"
#include "control/laws/law_kind.hpp"
#include "physics/actuators/schedule.hpp"

namespace stillfilm {
namespace {

void warn_of_clipped_rows(const LawRequest& request, const Monitor& monitor) {
  const Rig& rig = request.rig;
  const Scales si(rig.plant.film);
  for (const std::vector<double>& row : request.schedule.rows) {
    for (long i = 0; i < std::ssize(rig.jets); ++i) {
      const ActuatorGroup& group = rig.actuators.of(i);
      const ActuatorKind& kind = kind_of(group.kind);
      const double command = row[i + 1], slack = 1e-9 * std::abs(command);
      if (command >= group.lowest() - slack && command <= group.highest() + slack) continue;
      const std::string section = section_of_group(rig.actuators.group_of(i));
      return monitor.warn(fmt::format(
          "control.schedule asks actuator {} for {} at t = {}, with its bias, and is clipped there: {}",
          i + 1, si.amplitude_text(group.bias + command, group.measure(rig.plant.grid)), si.time_text(row[0]),
          group.bias + command < kind.least ? fmt::format("{}. Raise {}.bias", kind.why_no_less, section)
                                            : fmt::format("that is beyond {}.limit", section)));
    }
  }
}

DesignedLaw follow_schedule(const LawRequest& request, const Monitor& monitor) {
  const Rig& rig = request.rig;
  warn_of_clipped_rows(request, monitor);
  DesignedLaw law{open_chain(rig)};
  law.chain.schedule = std::make_shared<const Schedule>(
      clipped(request.schedule, rig.actuators.each(rig.jets.size(), &ActuatorGroup::lowest),
              rig.actuators.each(rig.jets.size(), &ActuatorGroup::highest)));
  return law;
}

}  // namespace

extern const LawKind schedule_law = {
    .name = "schedule", .design = follow_schedule, .design_on_plate = follow_schedule};

}  // namespace stillfilm
