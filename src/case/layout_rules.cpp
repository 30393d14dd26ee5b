#include "case/layout_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/limits.hpp"
#include "case/rules.hpp"
#include "core/layout.hpp"

namespace stillfilm {
namespace {

// Whether a point lies within `margin` periods of the domain.
bool is_near_domain(Point point, const Domain& domain, const Grid& grid, double margin) {
  const auto near = [&](double value, double period) {
    return std::abs(value / period - 0.5) <= 0.5 + margin;
  };
  return near(point.x, domain.length) &&
         (grid.nz == 1 ? std::isfinite(point.z) : near(point.z, domain.width));
}

}  // namespace

void validate_layout(const std::string& section, const Layout& layout, const Domain& domain,
                     const Grid& grid) {
  const KeyList source = layout.positions.empty() ? KeyList{section + ".grid", section + ".count"}
                                                  : KeyList{section + ".positions", section + ".file"};
  const bool whole_surface = section == "sensors" && layout.grid == std::array{0, 0};
  require_rule(!layout.positions.empty() || whole_surface || (layout.grid[0] > 0 && layout.grid[1] > 0),
               source, "must be 1 or more");
  require_rule(point_count(layout, grid) <= limits::layout_points, source,
               fmt::format("is over the limit of {} {}", limits::layout_points, section));
  require_range({section + ".jitter"}, layout.jitter, 0, 1);
  for (std::size_t i = 0; i < layout.positions.size(); ++i) {
    const Point point = layout.positions[i];
    if (!is_near_domain(point, domain, grid, 1)) {
      require_rule(
          false, source,
          fmt::format(
              "point {}, ({}, {}), lies far outside the {} × {} domain; positions are in film thicknesses",
              i + 1, point.x, point.z, domain.length, domain.width),
          i);
    }
    if (domain.sides == Sides::slip && grid.nz > 1 &&
        !(point.z >= 0 && point.z <= domain.width * (1 + 1e-12))) {
      require_rule(
          false, source,
          fmt::format(
              "point {}, at z = {}, lies beyond the side walls, which stand at 0 and domain.width = {}",
              i + 1, point.z, domain.width),
          i);
    }
  }
  if (!layout.positions.empty()) return;
  const bool scattered = layout.pattern == Pattern::random || layout.pattern == Pattern::quasirandom;
  require_rule(
      !scattered || layout.stagger == Stagger::none, {section + ".stagger"},
      fmt::format("conflicts with {}.pattern = \"{}\", which has no rows", section, name(layout.pattern)));
  require_rule(!whole_surface || layout.pattern == Pattern::regular, {"sensors.pattern"},
               "needs sensors.grid or sensors.count");
}

void validate_members(const std::string& key, const char* things, const std::vector<int>& members,
                      std::int64_t count) {
  for (std::size_t i = 0; i < members.size(); ++i) {
    require_rule(
        members[i] >= 1 && members[i] <= count, {key},
        count == 0 ? "needs point sensors" : fmt::format("must count the {} from 1 to {}", things, count), i);
  }
}

std::vector<std::string> layout_cautions(const char* things, const Layout& layout, const Domain& domain,
                                         const Grid& grid) {
  std::vector<std::string> messages = layout.doubts;
  const auto outside =
      std::ranges::count_if(layout.positions, [&](Point p) { return !is_near_domain(p, domain, grid, 0); });
  if (outside > 0)
    messages.push_back(fmt::format("positions outside the periodic domain are wrapped into it ({} of the {})",
                                   outside, things));
  return messages;
}

}  // namespace stillfilm
