#include "case/plate_rules.hpp"

#include <cmath>

#include "case/layout.hpp"
#include "case/limits.hpp"
#include "core/topology.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

void validate_inlet(const Inlet& inlet, const Grid& grid, int max_m) {
  require_rule(inlet.waves.size() <= limits::waves, {"inlet.waves"},
               fmt::format("holds more than the limit of {} waves", limits::waves));

  for (std::size_t i = 0; const auto& [frequency, amplitude, m, phase] : inlet.waves) {
    require_rule(frequency >= 0 && frequency <= limits::frequency, {"inlet.waves"},
                 fmt::format("a frequency must be from 0 to {}; it is angular, and in the film's units",
                             limits::frequency),
                 i);
    require_rule(std::abs(amplitude) <= 0.5, {"inlet.waves"},
                 "an amplitude must be from -0.5 to 0.5 film thicknesses", i);
    require_rule(m >= -max_m && m <= max_m, {"inlet.waves"},
                 fmt::format("grid.nz = {} cannot hold m = {}, only |m| ≤ {}", grid.nz, m, max_m), i);
    require_rule(std::isfinite(phase), {"inlet.waves"}, "a phase must be finite", i++);
  }
  require_range({"inlet.noise"}, inlet.noise, 0, 0.2);
  require_range({"inlet.cutoff"}, inlet.cutoff.value_or(1), 1e-4, limits::frequency);
  require_seed("inlet.seed", inlet.seed);
}

void require_on_plate(const std::string& section, const Layout& layout, double length) {
  for (std::size_t i = 0; const Point point : layout.positions) {
    require_rule(
        point.x >= 0 && point.x <= length, {section + ".positions", section + ".file"},
        fmt::format("point {}, at x = {}, lies off the open plate, which runs from 0 to domain.length = {}",
                    i + 1, point.x, length),
        i);
    ++i;
  }
}

}  // namespace

void require_box(const Case& c, const std::string& message) {
  if (is_plate(c)) throw InputError(message);
}

void require_plate(const Case& c, const std::string& message) {
  if (!is_plate(c)) throw InputError(message);
}

void require_film_fits(const Case& source, const Case& c, const std::string& path) {
  if (source.grid.nz > 1 && c.grid.nz > 1 && source.domain.sides != c.domain.sides)
    throw InputError(fmt::format("{} is a film with other domain.sides, whose waves do not fit these", path));
  if (is_plate(source))
    require_plate(
        c,
        fmt::format("{} is the film of an open plate, whose ends do not join up in a periodic domain", path));
}

std::optional<Domain> stored_domain(double length, double width, std::string_view ends) {
  for (const Domain domain : {Domain{length, width, Ends::periodic}, Domain{length, width, Ends::open}}) {
    if (topology_of(domain).stored_name() == ends) return domain;
  }
  return std::nullopt;
}

void validate_ends(const Case& c) {
  if (!is_plate(c)) {
    const std::string rule = "needs domain.ends = \"open\"; a periodic domain has no inlet and no outlet";
    for (int g = 0; g < group_count(c); ++g)
      require_rule(kind_of(group_of(c, g).kind).placed, {section_of_group(g) + ".kind"}, rule);
    require_rule(c.inlet.waves.empty(), {"inlet.waves"}, rule);
    require_rule(c.inlet.noise == 0, {"inlet.noise"}, rule);
    require_rule(!c.inlet.cutoff, {"inlet.cutoff"}, rule);
    require_rule(!c.control.protect, {"control.protect"}, rule);
    const std::string of_law = "needs domain.ends = \"open\"; only a plate's law heeds it";
    require_rule(!c.control.adapt, {"control.adapt"}, of_law);
    require_rule(c.control.expected_strength == 1, {"control.expected_strength"}, of_law);
    require_rule(!c.sensors.zeroing_time, {"sensors.zeroing_time"}, of_law);
    return;
  }
  validate_inlet(c.inlet, c.grid, FourierGrid(c.domain, c.grid.nx, c.grid.nz).max_m());
  for (int g = 0; g < group_count(c); ++g) {
    if (kind_of(group_of(c, g).kind).placed)
      require_on_plate(section_of_group(g), group_of(c, g).layout, c.domain.length);
  }
  require_on_plate("draught", {.positions = c.draught.positions}, c.domain.length);
  require_on_plate("sensors", c.sensors.layout, c.domain.length);
  const auto [from, to] = c.control.protect.value_or(std::array{0.0, c.domain.length});
  require_rule(
      from >= 0 && from < to && to <= c.domain.length, {"control.protect"},
      fmt::format("must be a stretch of the plate, [from, to] with 0 ≤ from < to ≤ domain.length = {}",
                  c.domain.length));
  require_rule(!c.control.adapt || c.control.law == Law::lqg || c.control.law == Law::none, {"control.adapt"},
               "needs control.law = \"lqg\"");
  require_rule(c.control.cost != Cost::height_and_flux, {"control.cost"},
               "conflicts with domain.ends = \"open\", where the cost counts only the height");
}

std::vector<std::string> plate_cautions(const Case& c) {
  std::vector<std::string> messages;
  if (!is_plate(c)) return messages;
  double height = 2 * c.inlet.noise;
  for (const InletWave& wave : c.inlet.waves) height += std::abs(wave.amplitude);
  if (height > linear_inlet_height) {
    messages.push_back(
        fmt::format("inlet.waves and inlet.noise reach a height of {:.2g}. The inlet is calibrated for small "
                    "waves, so h at x = 0 "
                    "will differ from what was asked; the fields show by how much",
                    height));
  }
  const Sensors& sensors = c.sensors;
  if (sensors.height_disturbance || sensors.velocity_disturbance || sensors.disturbance_roll_off)
    messages.emplace_back(
        "the disturbances of [sensors] have no effect on an open plate, whose law expects those of [inlet]");
  return messages;
}

std::string caution_of_added_flow(const Case& c, double flow) {
  if (!is_plate(c)) {
    return fmt::format(
        "actuators.bias {} a periodic film for as long as it runs, so the film has no steady state, and "
        "no prediction holds for long",
        flow > 0 ? "adds liquid to" : "takes liquid from");
  }
  if (std::abs(1.5 * flow) < 0.02) return "";
  return fmt::format(
      "actuators.bias changes the film's flow by {:.2g}%, but the law and its prediction are for the flow of "
      "[film]; `robust` shows what the law bears",
      150 * flow);
}

}  // namespace stillfilm
