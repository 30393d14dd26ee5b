#include "case/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "case/keys.hpp"
#include "case/text.hpp"
#include "physics/actuators/actuator_set.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

bool is_section(const std::string& name) {
  return name == "sweep" ||
         std::ranges::any_of(key_names(), [&](std::string_view key) { return key.starts_with(name + "."); });
}

bool is_key(std::string_view name) { return std::ranges::count(key_names(), name) > 0; }

bool lists_groups(std::string_view key, const Value& value) {
  return key == "actuators" && value.kind == Value::Kind::list && !value.items.empty() &&
         std::ranges::all_of(value.items, [](const Value& item) { return item.kind == Value::Kind::table; });
}

/// The first group may be called by its number too.
std::string without_first_number(const std::string& key) {
  const GroupKey own(key);
  return own.group == 0 ? own.base : key;
}

void flatten(const Value& table, const std::string& prefix, const std::filesystem::path& file, Settings& all);

void flatten_groups(const Setting& groups, Settings& all) {
  if (groups.value.items.size() > limits::groups)
    reject(groups, fmt::format("is over the limit of {} groups", limits::groups));
  for (int g = 0; const Value& table : groups.value.items) {
    const std::string prefix = section_of_group(g++) + '.';
    if (table.items.empty())
      all.push_back({prefix + "kind",
                     {.kind = Value::Kind::text, .text = name(Actuator{}), .line = table.line},
                     groups.file});
    flatten(table, prefix, groups.file, all);
  }
}

void flatten(const Value& table, const std::string& prefix, const std::filesystem::path& file,
             Settings& all) {
  for (const Value& item : table.items) {
    const std::string key = prefix + item.label;
    const bool opens =
        item.kind == Value::Kind::table && !is_key(key) && (!item.items.empty() || is_section(key));
    if (lists_groups(key, item)) {
      flatten_groups({key, item, file}, all);
    } else if (opens && item.items.empty() && describes_transfer(key + '.')) {
      // Such a section counts even if it is empty.
      all.push_back({key + ".ny", {.kind = Value::Kind::text, .text = "auto", .line = item.line}, file});
    } else if (opens && key.size() < 256) {
      flatten(item, key + ".", file, all);
    } else {
      all.push_back({without_first_number(key), item, file});
    }
  }
}

void require_readable_version(const Setting& version) {
  if (version.value.kind != Value::Kind::integer || version.value.integer < 1) {
    reject(version, "must be a whole number, 1 or more");
  }
  if (version.value.integer > case_format_version) {
    reject(version, fmt::format("this format version is newer than {}, the latest that Stillfilm {} reads",
                                case_format_version, STILLFILM_VERSION));
  }
}

bool names_a_path(std::string_view key) { return key.ends_with("file") || key.ends_with(".from"); }

// A TOML value if it is one, or else a bare word.
Value override_value(const std::string& key, const std::string& text) {
  Value word{.kind = Value::Kind::text, .text = text};
  const bool quoted = text.starts_with('"') || text.starts_with('\'');
  if ((names_a_path(key) || (key.ends_with(".schedule") && !text.starts_with('['))) && !quoted &&
      !key.starts_with("sweep."))
    return word;
  try {
    Value table = parse_toml("value = " + text, "--set");
    return table.items.size() == 1 ? table.items[0] : word;
  } catch (const InputError&) {
    if (quoted || text.starts_with('[') || text.starts_with('{')) {
      throw InputError(
          fmt::format("--set: {} = {}: not a valid TOML value; quote it from the shell, as in "
                      "--set 'actuators.grid=[4, 4]'",
                      excerpt(key), excerpt(text)));
    }
  }
  // TOML has no ".5" or "5.", but people type them.
  Value number{.kind = Value::Kind::real};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number.real);
  return error == std::errc() && end == text.data() + text.size() ? number : word;
}

bool displaces(const std::string& later, const std::string& earlier) {
  // A new capillary number alone would silently bring the default Reynolds number in place of the liquid's.
  if (later == "film.capillary") return later == earlier;
  const std::string section = later.substr(0, later.rfind('.'));
  const bool places_points = later == section + ".positions" || later == section + ".file";
  const bool shapes_grid = earlier == section + ".stagger" || earlier == section + ".pattern";
  return are_rivals(later, earlier) || (places_points && shapes_grid);
}

}  // namespace

std::string origin(const Setting& setting, int line) {
  if (setting.file.empty()) return "--set";
  return fmt::format("{}:{}", setting.file.string(), line > 0 ? line : setting.value.line);
}

void reject(const Setting& setting, std::string_view rule, int line) {
  throw InputError(fmt::format("{}: {} = {}: {}", origin(setting, line), excerpt(setting.key),
                               excerpt(toml_text(setting.value)), rule));
}

Settings settings_in(const Value& table, const std::filesystem::path& file) {
  Settings settings;
  flatten(table, "", file, settings);
  // TOML itself tells "film.reynolds" in quotes from film.reynolds.
  std::set<std::string_view> seen;
  for (const Setting& setting : settings) {
    if (!seen.insert(setting.key).second) reject(setting, "this key is given twice");
  }
  return settings;
}

Settings parse_settings(std::string_view bytes, const std::filesystem::path& file) {
  Settings settings = settings_in(parse_toml(decode_text(bytes, file.string()), file.string()), file);
  const auto version = std::ranges::find(settings, "format_version", &Setting::key);
  if (version != settings.end()) {
    require_readable_version(*version);
    settings.erase(version);
  }
  return settings;
}

Setting parse_override(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) {
    throw InputError(
        fmt::format("--set {}: must be section.key=VALUE, as in film.reynolds=20", excerpt(text)));
  }
  std::string key(trimmed(std::string_view(text).substr(0, equals)));
  std::erase(key, '"');
  return {without_first_number(key),
          override_value(key, std::string(trimmed(std::string_view(text).substr(equals + 1))))};
}

void require_known_key(const Setting& setting) {
  if (is_key(setting.key) || lists_groups(setting.key, setting.value)) return;
  if (setting.key.starts_with("sweep."))
    reject(setting, "a [sweep] table makes a study; run it with `stillfilm sweep`");
  if (is_section(setting.key)) reject(setting, fmt::format("must be a section, written [{}]", setting.key));
  reject(setting, fmt::format("unknown key; did you mean {}?", nearest_key(setting.key)));
}

Settings overridden(Settings settings, const Settings& given_overrides) {
  // A list of groups takes the place of all that came before it.
  Settings overrides;
  for (const Setting& later : given_overrides) {
    if (!lists_groups(later.key, later.value)) {
      overrides.push_back(later);
      continue;
    }
    for (Settings* earlier : {&settings, &overrides})
      std::erase_if(*earlier, [](const Setting& setting) { return setting.key.starts_with("actuators."); });
    flatten_groups(later, overrides);
  }
  // Rivals among the overrides themselves stay, to be reported as a conflict.
  for (const Setting& later : overrides) {
    require_known_key(later);
    std::erase_if(settings, [&](const Setting& earlier) { return displaces(later.key, earlier.key); });
  }
  const auto given = [&](std::string_view key) {
    return std::ranges::count(overrides, key, &Setting::key) > 0;
  };
  if (given("film.reynolds") && given("film.capillary")) {
    std::erase_if(settings, [](const Setting& earlier) { return describes_liquid(earlier.key); });
  }
  for (const Setting& later : overrides) {
    std::erase_if(settings, [&](const Setting& earlier) { return earlier.key == later.key; });
    settings.push_back(later);
    settings.back().overrides = true;
  }
  return settings;
}

}  // namespace stillfilm
