#include "case/write.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/fluid.hpp"
#include "case/keys.hpp"
#include "case/layout.hpp"

namespace stillfilm {
namespace {

// What has no effect is left out, so that it neither conflicts when read nor counts as a difference.
void drop_unused(Layout& layout, const Grid& grid) {
  if (!layout.positions.empty()) layout = {.positions = layout.positions};
  if (grid.nz == 1 && layout.grid[1] > 1) layout.grid[1] = 1;
}

Draft draft_of(const Case& c) {
  Draft draft = draft_for(c);
  if (limits_steps(c.simulation)) draft.dt = dt_of(c.simulation);
  if (limits_residual(c.simulation)) draft.tolerance = c.simulation.tolerance;
  const double degrees = std::round(c.film.angle_rad / radians(1) * 1e9) / 1e9;
  if (radians(degrees) == c.film.angle_rad) {
    draft.angle_deg = degrees;
  } else {
    draft.angle_rad = c.film.angle_rad;
  }
  if (const auto& fluid = c.film.fluid) {
    draft.density = fluid->density;
    draft.viscosity = fluid->viscosity;
    draft.surface_tension = fluid->surface_tension;
    draft.thickness = fluid->thickness;
    draft.gravity = fluid->gravity;
  }
  drop_unused(draft.c.actuators.layout, grid_for(c.actuators, c.grid));
  for (Actuators& group : draft.later_groups) drop_unused(group.layout, grid_for(group, c.grid));
  drop_unused(draft.c.sensors.layout, c.grid);
  return draft;
}

/// Whether the key is one of a group that the case lacks, or that says nothing of the group's kind.
bool is_idle_group_key(const Case& c, std::string_view name) {
  const GroupKey key(name);
  if (!key.base.starts_with("actuators.")) return false;
  if (key.group >= group_count(c)) return true;
  const Actuators& group = group_of(c, key.group);
  return (group.diameter && are_rivals(key.base, "actuators.diameter")) ||
         (!kind_of(group.kind).placed && places_jets(key.base));
}

/// The same for a key of [heat] or [solute], or one that a real liquid's property replaces.
bool is_idle_transfer_key(const Film& film, std::string_view key) {
  if (key.starts_with("solute."))
    return !film.solute || (film.solute->diffusivity && key == "solute.schmidt");
  return key.starts_with("heat.") && (!film.heat || (film.heat->heat_capacity && key == "heat.prandtl") ||
                                      (film.heat->tension_slope && key == "heat.marangoni"));
}

// In the order of key_names().
std::vector<std::optional<Value>> values_of_keys(const Case& c) {
  Draft draft = draft_of(c);
  std::vector<std::optional<Value>> values;
  for (const Key& key : keys_of(draft)) {
    const bool replaced = (!c.initial.from.empty() && are_rivals(key.name, "initial.from")) ||
                          is_idle_group_key(c, key.name) || is_idle_transfer_key(c.film, key.name) ||
                          (c.target.waves.empty() && key.name == "target.waves") ||
                          (c.domain.ends == Ends::periodic && key.name.starts_with("inlet."));
    values.push_back(replaced ? std::nullopt : load(key.slot));
  }
  return values;
}

std::string text_or_unset(const std::optional<Value>& value) { return value ? toml_text(*value) : "unset"; }

/// Lists of lengths may have been written in metres, which rounds their last digit.
bool are_alike(const Value& a, const Value& b, bool in_list = false) {
  if (in_list && a.kind == Value::Kind::real && b.kind == a.kind)
    return std::abs(a.real - b.real) <= 1e-14 * std::abs(a.real);
  if (a.kind != Value::Kind::list || b.kind != a.kind) return toml_text(a) == toml_text(b);
  return std::ranges::equal(a.items, b.items,
                            [](const Value& x, const Value& y) { return are_alike(x, y, true); });
}

std::optional<Value> value_in(const Case& c, std::string_view name) {
  Draft draft = draft_of(c);
  const std::vector<Key> keys = keys_of(draft);
  const auto key = std::ranges::find(keys, name, &Key::name);
  return key == keys.end() ? std::nullopt : load(key->slot);
}

/// The value as it was typed, with its units, unless the case has been changed since.
std::optional<Value> spelling_of(const Case& c, std::string_view name, const Value& value) {
  const auto found = c.spellings.find(std::string(name));
  if (found == c.spellings.end()) return std::nullopt;
  Draft draft = draft_for(c);
  const std::vector<Key> keys = keys_of(draft);
  const Key& key = *std::ranges::find(keys, name, &Key::name);
  try {
    const Value typed = parse_toml("value = " + found->second, found->first).items.at(0);
    const Fluid fluid = c.film.fluid.value_or(Fluid{});
    if (store(units_for(key, c).bare(typed, key.dimension), key.slot)) return std::nullopt;
    // A flow rate is judged by the thickness that it gives.
    if (draft.flow_rate) draft.flow_rate = thickness_for_flow_rate(fluid, c.film.angle_rad, *draft.flow_rate);
    const std::optional<Value> meant = load(key.slot);
    return meant && are_alike(*meant, value) ? std::optional(typed) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::string spread_over_lines(const Value& value) {
  if (value.items.empty() || value.items[0].items.empty()) return toml_text(value);
  std::string text = "[\n";
  for (const Value& item : value.items) text += "  " + toml_text(item) + ",\n";
  return text + "]";
}

}  // namespace

std::string to_toml(const Case& given, const std::filesystem::path& folder) {
  Case c = given;
  for (std::filesystem::path* path : {&c.initial.from, &c.control.gain_file}) {
    if (folder.empty() || path->empty()) continue;
    std::error_code error;
    const std::filesystem::path relative =
        std::filesystem::relative(*path, std::filesystem::absolute(folder), error);
    if (!error && !relative.empty()) *path = relative;
  }
  std::string text = fmt::format("format_version = {}\n", case_format_version);
  std::string_view section;
  auto next_name = key_names().begin();
  for (const std::optional<Value>& value : values_of_keys(c)) {
    const std::string_view key = *next_name++;
    if (!value) continue;
    const std::size_t dot = key.rfind('.');
    if (key.substr(0, dot) != section) {
      section = key.substr(0, dot);
      text += section.starts_with("actuators") && group_count(c) > 1 ? "\n[[actuators]]\n"
                                                                     : fmt::format("\n[{}]\n", section);
    }
    const std::optional<Value> flow =
        key == "film.thickness" ? spelling_of(c, "film.flow_rate", *value) : std::nullopt;
    if (flow) text += fmt::format("flow_rate = {}\n", toml_text(*flow));
    const bool derived = flow || (c.film.fluid && (key == "film.reynolds" || key == "film.capillary"));
    text += fmt::format("{}{} = {}\n", derived ? "# " : "", key.substr(dot + 1),
                        spread_over_lines(spelling_of(c, key, *value).value_or(*value)));
  }
  return text;
}

void keep_in_metres(Case& c, const std::string& key) {
  const Scales scales(c.film);
  std::optional<Value> rows = value_in(c, key);
  c.spellings.erase(key);
  if (!scales.known() || !rows) return;
  const bool along = c.spellings.contains("domain.length"),
             across = c.grid.nz == 1 ? along : c.spellings.contains("domain.width");
  for (Value& row : rows->items) {
    for (Value& length : row.items) {
      const bool fixed = !key.ends_with(".positions") || (&length == row.items.data() ? along : across);
      if (fixed && std::isfinite(length.real))
        length = {.kind = Value::Kind::text, .text = fmt::format("{:.15g} m", length.real * scales.metres)};
    }
  }
  if (has_unit(*rows)) c.spellings[key] = toml_text(*rows);
}

std::vector<std::string> differing_keys(const Case& a, const Case& b) {
  const auto first = values_of_keys(a);
  const auto second = values_of_keys(b);
  std::vector<std::string> keys;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const Value unset;
    if (!are_alike(first[i].value_or(unset), second[i].value_or(unset))) keys.emplace_back(key_names()[i]);
  }
  return keys;
}

std::string value_of(const Case& c, const std::string& key) { return text_or_unset(value_in(c, key)); }

}  // namespace stillfilm
