#include "io/rig_attributes.hpp"

#include "case/limits.hpp"
#include "physics/transfer/scalar.hpp"

namespace stillfilm {
namespace {

struct GroupNumber {
  const char *name, *text;
  double ActuatorGroup::*value;
};

constexpr std::array<GroupNumber, 4> group_numbers = {
    {{"group_shear", "peak shear over peak pressure", &ActuatorGroup::shear},
     {"group_bias", "amplitude to which the commands add", &ActuatorGroup::bias},
     {"group_lag", "time constant", &ActuatorGroup::lag},
     {"group_delay", "dead time", &ActuatorGroup::delay}}};

}  // namespace

bool is_plain(const ActuatorSet& actuators, const Film& film, const FourierGrid& grid) {
  const ActuatorGroup& first = actuators.groups[0];
  return actuators.count() == 1 && first.kind == Actuator::wall_jet && !first.slot && first.bias == 0 &&
         actuators.steerable() && film.wall_speed == 0 && !grid.mirrored() && marangoni_of(film) == 0;
}

void add_rig(Dataset& data, const ActuatorSet& actuators, const Film& film, const FourierGrid& grid,
             const Scales& scales) {
  data.attributes.emplace_back("wall_speed", film.wall_speed);
  if (grid.mirrored()) data.attributes.emplace_back("domain_sides", "slip");
  if (scales.known()) data.attributes.emplace_back("stress_unit_pa", scales.pascals);
  if (marangoni_of(film) != 0) {
    data.attributes.insert(data.attributes.end(), {{"prandtl", prandtl_of(film)},
                                                   {"biot", film.heat.value().surface},
                                                   {"marangoni", marangoni_of(film)}});
    if (scales.kelvins > 0) data.attributes.emplace_back("temperature_unit_k", scales.kelvins);
  }
  data.dimensions.emplace_back("group", actuators.groups.size());
  const auto add = [&](const char* name, const char* text, const auto& value) {
    std::vector<double>& values = data.add(name, {"group"}, text);
    for (const ActuatorGroup& group : actuators.groups)
      values.push_back(static_cast<double>(std::invoke(value, group)));
  };
  add("group_kind", "0 for wall jets, 1 for air jets, 2 for the inlet and 3 for heaters",
      &ActuatorGroup::kind);
  add("group_slot", "1 for slots across a three-dimensional film", &ActuatorGroup::slot);
  add("group_width", "size relative to the domain",
      [](const ActuatorGroup& group) { return group.size.width; });
  add("group_diameter", "full width at half height, or 0",
      [](const ActuatorGroup& group) { return group.size.diameter.value_or(0); });
  add("group_limit", "largest amplitude, or 0",
      [](const ActuatorGroup& group) { return group.limit.value_or(0); });
  add("group_rate", "fastest change of an amplitude, or 0",
      [](const ActuatorGroup& group) { return group.rate.value_or(0); });
  for (const auto& [name, text, value] : group_numbers) add(name, text, value);
  if (actuators.count() > 1)
    data.add("actuator_group", {"actuator"}, "group of the actuator, counted from 0")
        .assign(actuators.drives.begin(), actuators.drives.end());
}

Film read_film(const LawFileReader& reader) {
  const NetcdfFile& file = reader.file();
  const double wall = file.has_attribute("wall_speed") ? file.number_attribute("wall_speed") : 0;
  reader.require(std::isfinite(wall), "wall_speed");
  Film film{
      reader.positive("reynolds"), reader.positive("capillary"), reader.positive("angle_rad"), {}, wall};
  if (!file.has_attribute("marangoni")) return film;
  const Heat& heat = film.heat.emplace(
      Heat{reader.positive("prandtl"), file.number_attribute("biot"), file.number_attribute("marangoni")});
  reader.require(heat.surface >= 0 && std::isfinite(heat.surface + heat.marangoni), "marangoni");
  return film;
}

Sides read_sides(const LawFileReader& reader) {
  return reader.file().has_attribute("domain_sides") ? Sides::slip : Sides::periodic;
}

std::optional<ActuatorSet> read_groups(const LawFileReader& reader, const FourierGrid& grid) {
  if (!reader.file().has("group_kind")) return std::nullopt;
  ActuatorSet actuators{std::vector<ActuatorGroup>(reader.values("group_kind").size())};
  reader.require(actuators.count() <= limits::groups, "group_kind");
  const auto read = [&](const std::string& name, double least, double most, const auto& take) {
    const std::vector<double> values = reader.values(name);
    reader.require(values.size() == actuators.groups.size() && std::ranges::min(values) >= least &&
                       std::ranges::max(values) <= most,
                   name);
    for (std::size_t g = 0; g < values.size(); ++g) take(actuators.groups[g], values[g]);
  };
  const auto unless_zero = [](double value) { return value > 0 ? std::optional(value) : std::nullopt; };
  read("group_kind", 0, std::ssize(actuator_names()) - 1,
       [](ActuatorGroup& group, double kind) { group.kind = Actuator(static_cast<int>(kind)); });
  read("group_slot", 0, 1, [](ActuatorGroup& group, double slot) { group.slot = slot != 0; });
  read("group_width", 1e-9, HUGE_VAL, [](ActuatorGroup& group, double width) {
    group.size = {width, {}, group.dry()};
  });
  read("group_diameter", 0, HUGE_VAL,
       [&](ActuatorGroup& group, double size) { group.size.diameter = unless_zero(size); });
  read("group_limit", 0, HUGE_VAL,
       [&](ActuatorGroup& group, double limit) { group.limit = unless_zero(limit); });
  read("group_rate", 0, HUGE_VAL, [&](ActuatorGroup& group, double rate) { group.rate = unless_zero(rate); });
  for (const GroupNumber& number : group_numbers)
    read(number.name, number.value == &ActuatorGroup::bias ? -HUGE_VAL : 0, HUGE_VAL,
         [&](ActuatorGroup& group, double value) { group.*number.value = value; });
  for (const ActuatorGroup& group : actuators.groups)
    reader.require(group.lowest() <= 0 && group.highest() >= 0, "group_bias");

  if (actuators.count() > 1) {
    for (const double group : reader.values("actuator_group")) {
      const int last = actuators.drives.empty() ? -1 : actuators.drives.back();
      reader.require(group == last + 1 || (group == last && last >= 0), "actuator_group");
      actuators.drives.push_back(static_cast<int>(group));
    }
    reader.require(actuators.drives.back() + 1 == actuators.count() &&
                       actuators.drives.size() == reader.values("actuator_x").size(),
                   "actuator_group");
  }
  actuators.connect(grid);
  return actuators;
}

}  // namespace stillfilm
