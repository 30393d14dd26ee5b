#include "case/write.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/keys.hpp"

namespace stillfilm {
namespace {

// What has no effect is left out, so that it neither conflicts when read nor counts as a difference.
void drop_unused(Layout& layout, const Grid& grid) {
  if (!layout.positions.empty()) layout = {.positions = layout.positions};
  if (grid.nz == 1 && layout.grid[1] > 1) layout.grid[1] = 1;
}

Draft draft_of(const Case& c) {
  Draft draft{.c = c};
  if (limits_steps(c.simulation)) draft.dt = c.simulation.dt;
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
  drop_unused(draft.c.actuators.layout, c.grid);
  drop_unused(draft.c.sensors.layout, c.grid);
  return draft;
}

// In the order of key_names().
std::vector<std::optional<Value>> values_of_keys(const Case& c) {
  Draft draft = draft_of(c);
  std::vector<std::optional<Value>> values;
  for (const Key& key : keys_of(draft)) {
    const bool replaced = (!c.initial.from.empty() && are_rivals(key.name, "initial.from")) ||
                          (c.actuators.diameter && are_rivals(key.name, "actuators.diameter")) ||
                          (c.target.waves.empty() && key.name == "target.waves") ||
                          (c.domain.ends == Ends::periodic && key.name.starts_with("inlet."));
    values.push_back(replaced ? std::nullopt : load(key.slot));
  }
  return values;
}

std::string text_or_unset(const std::optional<Value>& value) { return value ? toml_text(*value) : "unset"; }

/// The value as it was typed, with its units, unless the case has been changed since.
std::optional<Value> spelling_of(const Case& c, std::string_view name, const Value& value) {
  const auto found = c.spellings.find(std::string(name));
  if (found == c.spellings.end()) return std::nullopt;
  Draft draft;
  const std::vector<Key> keys = keys_of(draft);
  const Key& key = *std::ranges::find(keys, name, &Key::name);
  try {
    const Value typed = parse_toml("value = " + found->second, found->first).items.at(0);
    const bool fits = !store(Units(Scales(c.film), c.grid.nz == 1).bare(typed, key.dimension), key.slot);
    return fits && text_or_unset(load(key.slot)) == toml_text(value) ? std::optional(typed) : std::nullopt;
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
    const std::size_t dot = key.find('.');
    if (key.substr(0, dot) != section) {
      section = key.substr(0, dot);
      text += fmt::format("\n[{}]\n", section);
    }
    const bool derived = c.film.fluid && are_rivals(key, "film.density");
    text += fmt::format("{}{} = {}\n", derived ? "# " : "", key.substr(dot + 1),
                        spread_over_lines(spelling_of(c, key, *value).value_or(*value)));
  }
  return text;
}

std::vector<std::string> differing_keys(const Case& a, const Case& b) {
  const auto first = values_of_keys(a);
  const auto second = values_of_keys(b);
  std::vector<std::string> keys;
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (text_or_unset(first[i]) != text_or_unset(second[i])) keys.emplace_back(key_names()[i]);
  }
  return keys;
}

std::string value_of(const Case& c, const std::string& key) {
  Draft draft = draft_of(c);
  for (const Key& candidate : keys_of(draft)) {
    if (candidate.name == key) return text_or_unset(load(candidate.slot));
  }
  return "unset";
}

}  // namespace stillfilm
