#include "case/refit.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "case/keys.hpp"
#include "case/settings.hpp"
#include "case/text.hpp"
#include "case/write.hpp"

namespace stillfilm {
namespace {

/// Null if the dimension is not in film units.
const char* si_unit_of(Dimension dimension, Measure measure) {
  switch (dimension) {
    case Dimension::length:
      return "m";
    case Dimension::time:
      return "s";
    case Dimension::frequency:
      return "rad/s";
    case Dimension::speed:
      return "m/s";
    case Dimension::amplitude:
      return names_of(measure).unit;
    case Dimension::amplitude_per_time:
      return std::array{"m3/s2", "m2/s2", "Pa/s", "K/s"}.at(std::size_t(measure));
    default:
      return nullptr;
  }
}

void add_units(Value& value, Dimension dimension, Measure measure, const Case& c) {
  const char* unit = si_unit_of(dimension, measure);
  if (unit != nullptr && (value.kind == Value::Kind::real || value.kind == Value::Kind::integer)) {
    const double bare = value.kind == Value::Kind::real ? value.real : static_cast<double>(value.integer);
    const double size = Units(Scales(c.film), {measure}).size_of(unit, dimension);
    if (bare != 0)
      value = {.kind = Value::Kind::text,
               .text = fmt::format("{:.10g} {}", bare / size, unit),
               .label = value.label};
  }
  for (Value& item : value.items)
    add_units(item, value.kind == Value::Kind::table ? dimension_of_field(item.label) : dimension, measure,
              c);
}

bool belongs_to_rig(const std::string& key) {
  return is_listed(key.substr(0, key.find('.')), " domain wall inlet draught actuators sensors control ") &&
         key != "sensors.warm_up";
}

Case rebuilt(const Case& c, const std::vector<std::string>& assignments, const std::string& only_key) {
  Settings settings = settings_of(to_toml(c), assignments, {});
  Draft draft = draft_for(c);
  const std::vector<Key> keys = keys_of(draft);
  for (Setting& setting : settings) {
    if (!c.film.fluid || !(only_key.empty() ? belongs_to_rig(setting.key) : setting.key == only_key))
      continue;
    const Key& key = *std::ranges::find(keys, setting.key, &Key::name);
    add_units(setting.value, key.dimension, key.measure.value_or(Measure::flow), c);
  }
  return build_case(settings);
}

}  // namespace

Case with_film_keys(const Case& c, const std::vector<std::string>& assignments) {
  return rebuilt(c, assignments, "");
}

void spell_in_si(Case& c, const std::string& key) { c = rebuilt(c, {}, key); }

}  // namespace stillfilm
