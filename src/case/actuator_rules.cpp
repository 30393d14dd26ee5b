#include "case/actuator_rules.hpp"

#include <fmt/format.h>

#include "case/build.hpp"
#include "case/keys.hpp"
#include "case/layout_rules.hpp"
#include "case/plate_rules.hpp"
#include "case/rules.hpp"
#include "control/laws/law_kind.hpp"

namespace stillfilm {
namespace {

constexpr double largest_shear = 100;

void validate_group(const Case& c, int number) {
  const Actuators& group = group_of(c, number);
  const ActuatorKind& kind = kind_of(group.kind);
  const auto key = [section = section_of_group(number)](const char* name) { return section + '.' + name; };
  require_seed(key("seed"), group.layout.seed);
  require_range({key("width")}, group.width, 1e-9, 1e9);
  require_range({key("diameter")}, group.diameter.value_or(1), 1e-9, 1e9);
  require_range({key("shear")}, group.shear, 0, largest_shear);
  require_rule(group.shear == 0 || kind.peak == Measure::pressure, {key("shear")},
               fmt::format("needs {} = \"air-jet\"", key("kind")));
  require_range({key("limit")}, group.limit.value_or(1), 1e-12, 1e12);
  require_range({key("bias")}, group.bias, -1e9, 1e9);
  require_rule(group.bias >= kind.least, {key("bias")},
               fmt::format("must be {:.3g} or more, for {}", kind.least, kind.why_no_less));
  require_rule(std::abs(group.bias) <= group.limit.value_or(HUGE_VAL), {key("bias")},
               fmt::format("must be within {} = {:g}, which bounds the bias and the command together",
                           key("limit"), group.limit.value_or(0)));
  require_rule(
      !kind.peak || group.bias > 0 || !has_target(c) || c.control.law == Law::none,
      {key("bias"), key("kind")},
      fmt::format("{}, so to hold a [target] it needs a {} to work about", kind.why_no_less, key("bias")));
  require_range({key("rate")}, group.rate.value_or(1), 1e-12, 1e12);
  require_rule(group.lag == 0 || (group.lag >= 1e-6 && group.lag <= 1e6), {key("lag")},
               "must be 0, or from 1e-06 to 1000000");
  require_range({key("delay")}, group.delay, 0, 1e9);
  const double interval =
      c.sensors.interval > 0 && kind_of(law_of(c)).reads_sensors ? c.sensors.interval : dt_of(c.simulation);
  require_rule(
      c.control.law == Law::none || c.control.law == Law::schedule ||
          !(group.delay > longest_delay * interval),
      {key("delay")},
      fmt::format("must be at most {} times the {} between a law's commands", longest_delay, interval));
  require_range({key("strength")}, group.strength, 0, 1e6);
  validate_members(key("dead"), "actuators", group.dead, group_size(c, number));
}

void validate_schedule(const std::string& key, const Schedule& schedule, std::size_t count) {
  require_rule(schedule.rows.size() * (1 + count) <= limits::schedule_cells, {key},
               fmt::format("is over the limit of {} numbers", limits::schedule_cells));
  for (std::size_t j = 0; j < schedule.rows.size(); ++j) {
    const std::vector<double>& row = schedule.rows[j];
    if (row.size() != 1 + count) {
      require_rule(false, {key},
                   fmt::format("row {} has {} numbers, but must have {}: t, and then an amplitude for each "
                               "of the {} actuators",
                               j + 1, row.size(), 1 + count, count),
                   j);
    }
    require_rule(std::ranges::all_of(row, [](double x) { return std::abs(x) <= 1e12; }), {key},
                 "each number must be from -1e12 to 1e12", j);
    require_rule(row[0] >= 0, {key}, "its times must be 0 or more, for control starts at t = 0", j);
    require_rule(j == 0 || row[0] >= schedule.rows[j - 1][0], {key}, "its times must not fall", j);
  }
}

void validate_draught(const Case& c) {
  const Draught& draught = c.draught;
  const KeyList any = {"draught.schedule", "draught.positions", "draught.diameter", "draught.shear",
                       "draught.shape"};
  if (draught.positions.empty() && draught.schedule.rows.empty() && !draught.diameter && draught.shear == 0)
    return;
  require_rule(!draught.positions.empty(), any, "needs draught.positions");
  require_rule(draught.diameter.has_value(), any, "needs draught.diameter");
  require_rule(!draught.schedule.rows.empty(), any, "needs draught.schedule");
  require_range({"draught.diameter"}, draught.diameter.value_or(1), 1e-9, 1e9);
  require_range({"draught.shear"}, draught.shear, 0, largest_shear);
  validate_schedule("draught.schedule", draught.schedule, draught.positions.size());
}

}  // namespace

void validate_actuator_layouts(const Case& c) {
  for (int g = 0; g < group_count(c); ++g) {
    const Actuators& group = group_of(c, g);
    if (kind_of(group.kind).placed)
      validate_layout(section_of_group(g), group.layout, c.domain, grid_for(group, c.grid));
  }
  require_rule(
      actuator_count(c) <= limits::layout_points, {"actuators.grid", "actuators.positions"},
      fmt::format("with the other groups it is over the limit of {} actuators", limits::layout_points));
  if (!c.draught.positions.empty())
    validate_layout("draught", {.positions = c.draught.positions}, c.domain, c.grid);
}

void validate_actuators(const Case& c) {
  validate_actuator_layouts(c);
  for (int g = 0; g < group_count(c); ++g) validate_group(c, g);
  validate_draught(c);
  const Schedule& schedule = c.control.schedule;
  require_rule(c.control.law != Law::schedule || !schedule.rows.empty(), {"control.law"},
               "needs control.schedule, a table of t, a1, a2, …");
  require_rule(schedule.rows.empty() || c.control.law == Law::schedule || c.control.law == Law::none,
               {"control.schedule"},
               fmt::format("conflicts with control.law = \"{}\", which gives the commands itself. To disturb "
                           "a film under a law, use [draught]",
                           name(c.control.law)));
  validate_schedule("control.schedule", schedule, actuator_count(c));
}

std::vector<std::string> actuator_cautions(const Case& c, bool own_law) {
  std::vector<std::string> messages = c.control.schedule.doubts;
  std::ranges::copy(c.draught.schedule.doubts, std::back_inserter(messages));
  const bool feedback = !own_law && c.control.law != Law::none && c.control.law != Law::schedule;
  for (int g = 0; g < group_count(c); ++g) {
    const Actuators& group = group_of(c, g);
    const ActuatorKind& kind = kind_of(group.kind);
    std::ranges::move(layout_cautions("actuators", group.layout, c.domain, grid_for(group, c.grid)),
                      std::back_inserter(messages));
    if (feedback && group.bias == kind.least) {
      messages.push_back(fmt::format(
          "{0}, so with {1}.bias = {2:g} half of each command is clipped. The prediction leaves that "
          "out, and a run may fail where it holds; raise {1}.bias",
          kind.why_no_less, section_of_group(g), group.bias));
    }
  }
  if (const double flow = added_flow(actuator_set_of(c), actuator_count(c), grid_of(c)); std::abs(flow) > 0) {
    if (const std::string caution = caution_of_added_flow(c, flow / grid_of(c).width()); !caution.empty())
      messages.push_back(caution);
  }
  if (law_of(c) != c.control.law && !own_law) {
    messages.emplace_back(
        "behind a dead time, or lags that differ, control.law = \"lqr\" must foresee the film. So it acts as "
        "\"lqg\" does, "
        "on any [sensors], and else on the whole surface");
  }
  return messages;
}

}  // namespace stillfilm
