#include "stillfilm/case_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/build.hpp"
#include "case/fluid.hpp"
#include "case/heights/height_samples.hpp"
#include "case/heights/heights.hpp"
#include "case/keys.hpp"
#include "case/layout_file.hpp"
#include "case/limits.hpp"
#include "case/read_schedule.hpp"
#include "case/settings.hpp"
#include "case/text.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "physics/film_constants.hpp"
#include "physics/plate/plate.hpp"
#include "spectral/fourier_grid.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

class CaseBuilder {
 public:
  CaseBuilder(const Settings& settings, const HeightArrays& arrays) : settings_(settings), arrays_(arrays) {}

  Case build() {
    // The density says what a kinematic viscosity comes to, and the liquid and the grid what other units do.
    store_settings([](const std::string& key) { return describes_film(key) && key != "film.viscosity"; });
    store_settings([](const std::string& key) { return key == "film.viscosity"; });
    reject_rivals();
    resolve_film();
    resolve_transfer();
    // The kinds say what an amplitude and a reading are, and the layouts what a schedule's columns are.
    store_settings(names_kind);
    store_settings([](const std::string& key) {
      return !describes_film(key) && !describes_transfer(key) && !names_kind(key) &&
             !key.ends_with(".schedule");
    });
    take_groups();
    if (given("control.schedule") && !given("control.law")) draft_.c.control.law = Law::schedule;
    draft_.c.simulation.dt = draft_.dt.value_or(draft_.c.simulation.dt);
    draft_.c.simulation.dt_given = draft_.dt.has_value();
    draft_.c.simulation.tolerance = draft_.tolerance.value_or(draft_.c.simulation.tolerance);
    drop_default_waves();
    if (!given("control.model") && !kind_of(draft_.c.control.model).carries(draft_.c.film))
      draft_.c.control.model = draft_.c.simulation.model;
    if (is_plate(draft_.c)) take_plate_defaults();
    seed_automatic_grid();
    fit_defaults_to_grid();
    for (int g = 0; g < group_count(draft_.c); ++g) resolve_group(g);
    resolve_layout("sensors", draft_.sensors, draft_.c.sensors.layout,
                   draft_.c.grid.nz == 1 ? "grid.nz = 1" : "");
    resolve_schedules();
    resolve_heights("initial", draft_.initial_file, draft_.c.initial.heights);
    resolve_heights("target", draft_.target_file, draft_.c.target.heights);
    if (const auto violation = find_violation(draft_.c)) blame(*violation);
    // Stored paths must hold from any working directory.
    for (std::filesystem::path* path : {&draft_.c.initial.from, &draft_.c.control.gain_file}) {
      if (!path->empty()) *path = std::filesystem::absolute(*path);
    }
    return draft_.c;
  }

 private:
  const Setting* given(std::string_view key) const {
    const auto found = std::ranges::find(settings_, key, &Setting::key);
    return found == settings_.end() ? nullptr : &*found;
  }

  void reject_if_given(std::string_view key, std::string_view rule) const {
    if (const Setting* setting = given(key)) reject(*setting, rule);
  }

  static bool describes_film(const std::string& key) {
    return key.starts_with("film.") || key.starts_with("grid.");
  }

  static bool names_kind(const std::string& key) { return key.ends_with(".kind") || key.ends_with(".shape"); }

  void take_groups() {
    int count = 1;
    for (const Setting& setting : settings_) count = std::max(count, GroupKey(setting.key).group + 1);
    for (const Setting& setting : settings_) {
      const int group = GroupKey(setting.key).group;
      const auto is_before = [&](const Setting& other) { return GroupKey(other.key).group == group - 1; };
      if (group > 1 && std::ranges::none_of(settings_, is_before))
        reject(setting,
               fmt::format("the case has no group {}; count the groups from 1, without gaps", group));
    }
    draft_.c.more_actuators.assign(draft_.later_groups.begin(), draft_.later_groups.begin() + count - 1);
  }

  void resolve_group(int number) {
    Actuators& group = group_of(draft_.c, number);
    const std::string section = section_of_group(number);
    if (kind_of(group.kind).placed) {
      return resolve_layout(section, draft_.actuators[number], group.layout,
                            draft_.c.grid.nz == 1 ? "grid.nz = 1"
                            : spans_film(group)   ? section + ".shape = \"slot\""
                                                  : "");
    }
    for (const Setting& setting : settings_) {
      if (const GroupKey key(setting.key); key.group == number && places_jets(key.base))
        group.layout.doubts.push_back(
            fmt::format("{} has no effect, for {} has no place and no size of its own", setting.key,
                        kind_of(group.kind).plural));
    }
  }

  void resolve_schedules() {
    Case& c = draft_.c;
    if (!given("control.schedule") && !given("draught.schedule")) return;
    // Their columns are counted by the layouts, whose own faults come first.
    if (const auto violation = find_layout_violation(c)) blame(*violation);
    store_settings([](const std::string& key) { return key.ends_with(".schedule"); });
    for (const auto& [key, file] :
         {std::pair("control.schedule", draft_.schedule_file), {"draught.schedule", draft_.draught_file}}) {
      try {
        if (!file.empty()) read_schedule_file(c, key, file);
      } catch (const InputError& error) {
        reject_if_given(key, error.what());
        throw;
      }
    }
  }

  void store_settings(bool (*chosen)(const std::string& key)) {
    const std::vector<Key> keys = keys_of(draft_);
    for (const Setting& setting : settings_) {
      require_known_key(setting);
      if (!chosen(setting.key)) continue;
      const Key& key = *std::ranges::find(keys, setting.key, &Key::name);
      const Slot& slot = key.slot;
      if (const auto wrong = store(bare_value(setting, key), slot)) reject(setting, wrong->rule, wrong->line);
      if (auto* const* path = std::get_if<std::filesystem::path*>(&slot)) {
        **path = setting.file.parent_path() / **path;
      }
      if (const auto* table = std::get_if<ScheduleSlot>(&slot); table != nullptr && !table->file->empty())
        *table->file = setting.file.parent_path() / *table->file;
    }
  }

  Value bare_value(const Setting& setting, const Key& key) {
    if (!has_unit(setting.value) || (key.dimension == Dimension::schedule && setting.value.items.empty()))
      return setting.value;
    if (GroupKey(setting.key).base == "actuators.width")
      reject(setting,
             "must be a bare number, for it is relative to the domain; give a size as actuators.diameter");
    if (key.dimension == Dimension::none) return setting.value;
    // A liquid that is wrong itself would make nonsense of the other units.
    if (const auto violation = setting.key.starts_with("film.") || describes_transfer(setting.key)
                                   ? std::nullopt
                                   : find_violation({.film = draft_.c.film}))
      blame(*violation);
    try {
      draft_.c.spellings[setting.key] = toml_text(setting.value);
      return (setting.key.starts_with("film.") ? Units(Scales(), {Measure::flow}, draft_.density)
                                               : units_for(key, draft_.c))
          .bare(setting.value, key.dimension);
    } catch (const WrongUnit& wrong) {
      reject(setting, wrong.what());
    }
  }

  void read_layout_file(const std::string& section, const std::filesystem::path& file, Layout& layout,
                        int dimensions) {
    const Units known{Scales(draft_.c.film)};
    Value typed;
    layout.positions =
        parse_layout(read_input_file(file), file.string(), dimensions, &layout.doubts, &known, &typed);
    if (has_unit(typed)) draft_.c.spellings[section + ".positions"] = toml_text(typed);
  }

  void reject_rivals() const {
    for (auto later = settings_.begin(); later != settings_.end(); ++later) {
      for (auto earlier = settings_.begin(); earlier != later; ++earlier) {
        const auto says_nothing = [](const Setting& s) {
          return s.key == "target.waves" && s.value.items.empty();
        };
        if (!are_rivals(earlier->key, later->key) || says_nothing(*earlier) || says_nothing(*later)) continue;
        reject(*later,
               fmt::format("conflicts with {} ({}); give only one of them", earlier->key, origin(*earlier)));
      }
    }
  }

  void resolve_film() {
    Film& film = draft_.c.film;
    film.angle_rad =
        draft_.angle_deg ? radians(*draft_.angle_deg) : draft_.angle_rad.value_or(film.angle_rad);
    if (film.angle_rad > 3.2 && film.angle_rad < 180) {
      reject_if_given("film.angle_rad", fmt::format("must be below π; this looks like degrees, so write "
                                                    "film.angle_deg = {}",
                                                    film.angle_rad));
    }
    const auto liquid =
        std::ranges::find_if(settings_, [](const Setting& s) { return describes_liquid(s.key); });
    if (liquid == settings_.end()) return;
    const auto required = [&](std::optional<double> value, std::string_view key) {
      if (!value) reject(*liquid, fmt::format("a film in SI units also needs {}", key));
      return *value;
    };
    const double density = required(draft_.density, "film.density");
    if (draft_.kinematic_viscosity) draft_.viscosity = density * *draft_.kinematic_viscosity;
    Fluid fluid{.density = density,
                .viscosity = required(draft_.viscosity, "film.viscosity"),
                .surface_tension = required(draft_.surface_tension, "film.surface_tension"),
                .gravity = draft_.gravity.value_or(Fluid{}.gravity)};
    if (given("film.reynolds")) draft_.flow_rate = 2 * film.reynolds * fluid.viscosity / (3 * density);
    fluid.thickness = draft_.flow_rate ? thickness_for_flow_rate(fluid, film.angle_rad, *draft_.flow_rate)
                                       : required(draft_.thickness, "film.thickness or film.flow_rate");
    film = film_of(fluid, film.angle_rad);
    if (const Setting* flow = given("film.flow_rate")) draft_.c.spellings[flow->key] = toml_text(flow->value);
  }

  // A surface with a unit needs the conductivity.
  void resolve_transfer() {
    Film& film = draft_.c.film;
    const auto first_of = [&](std::string_view section) {
      const auto found =
          std::ranges::find_if(settings_, [&](const Setting& s) { return s.key.starts_with(section); });
      return found == settings_.end() ? nullptr : &*found;
    };
    const Setting *heat = first_of("heat."), *solute = first_of("solute.");
    store_settings([](const std::string& key) { return describes_transfer(key) && key != "heat.surface"; });
    if (heat != nullptr) film.heat = draft_.heat;
    store_settings([](const std::string& key) { return key == "heat.surface"; });
    if (heat != nullptr) film.heat = draft_.heat;
    if (solute != nullptr) film.solute = draft_.solute;
    if (film.fluid && heat != nullptr && !given("heat.prandtl") && !given("heat.heat_capacity"))
      reject(*heat, "a real liquid's [heat] needs heat.conductivity and heat.heat_capacity, or heat.prandtl");
    if (film.fluid && solute != nullptr && !given("solute.schmidt") && !given("solute.diffusivity"))
      reject(*solute, "a real liquid's [solute] needs solute.diffusivity or solute.schmidt");
  }

  // The default waves are not added to a surface or a travelling wave, even where a stored case spells them
  // out.
  void drop_default_waves() {
    Case& c = draft_.c;
    const Setting* waves = given("initial.waves");
    Case plane;
    std::erase_if(plane.initial.waves, [](const Wave& wave) { return wave.mode.m != 0; });
    for (const char* key : {"initial.file", "initial.heights", "initial.wave"}) {
      const Setting* surface = given(key);
      if (surface == nullptr || (surface->key == "initial.wave" && c.initial.wave == 0)) continue;
      const std::string listed = value_of(c, "initial.waves");
      const bool usual =
          listed == value_of({}, "initial.waves") || listed == value_of(plane, "initial.waves");
      if (waves == nullptr || (usual && surface->overrides && !waves->overrides)) c.initial.waves.clear();
    }
  }

  void resolve_heights(const std::string& section, const std::filesystem::path& file, Heights& heights) {
    Case& c = draft_.c;
    // The heights are fitted to the domain and the grid, whose own faults come first.
    if ((file.empty() && heights.rows.empty()) || find_violation({c.film, c.domain, c.grid, {.waves = {}}}))
      return;
    const std::string key = section + ".heights";
    bool with_unit = false;
    try {
      if (!file.empty()) {
        const auto array = arrays_.find(section);
        const HeightSamples samples = array == arrays_.end()
                                          ? read_heights(file, Scales(c.film))
                                          : heights_in_array(*array->second, Scales(c.film), file.string());
        heights = evenly_spaced(samples, grid_of(c).seen(), file.string());
        with_unit = samples.with_unit;
      }
    } catch (const InputError& error) {
      reject_if_given(section + ".file", error.what());
      throw;
    }
    const bool thinned = thin_out(heights, grid_of(c).seen(), section);
    if (with_unit || (thinned && c.spellings.contains(key))) keep_in_metres(c, key);
  }

  void take_plate_defaults() {
    Case& c = draft_.c;
    const bool sensing = c.sensors.layout.grid[0] > 0 || !c.sensors.layout.positions.empty() ||
                         draft_.sensors.count || !draft_.sensors.file.empty();
    if (!given("initial.waves")) c.initial.waves.clear();
    // The last half of the run should see waves that have crossed the plate, and any scalar's liquid too.
    const FourierGrid plate(c.domain, 1, 1);
    const double crossing = std::max(1.25 * passage_time(plate, c.film),
                                     c.film.heat || c.film.solute ? flushing_time(plate, c.film) : 0);
    if (!given("simulation.end") && c.domain.length < 1e6)
      c.simulation.end =
          std::max(c.simulation.end, 100 * std::ceil(std::min(crossing, 12.5 * c.domain.length) / 50));
    if (!given("control.law") && !given("control.schedule")) c.control.law = sensing ? Law::lqg : Law::none;
    if (!given("control.model")) c.control.model = c.simulation.model;
    if (!given("sensors.interval") && c.control.law == Law::lqg) c.sensors.interval = 1;
    if (!given("grid.nx") || c.grid.automatic[0]) c.grid.nx = usual_plate_points(c);
  }

  // The least that holds the waves that can grow, the first ones, and the jets to 1% of their spectrum.
  void seed_automatic_grid() {
    Case& c = draft_.c;
    const auto seed = [&](double size, int Mode::*index) {
      const double jets = 6 / (2 * pi) * (index == &Mode::n ? c.domain.length : grid_of(c).width()) /
                          narrowest_jets(c)[index == &Mode::n ? 0 : 1];
      double points = std::max({16.0, size, std::min(jets, 8 * size)});
      for (const InletWave& wave : c.inlet.waves)
        points = std::max(points, 4 * std::abs(1.0 * (Mode{0, wave.m}.*index)));
      for (const std::vector<Wave>* waves : {&c.initial.waves, &c.target.waves}) {
        for (const Wave& wave : *waves) points = std::max(points, 4 * std::abs(1.0 * (wave.mode.*index)));
      }
      if (index == &Mode::n) points = std::max(points, 16.0 * c.initial.wave);
      return quick_size(std::min(points, 1.0 * limits::grid_side));
    };
    if (c.grid.automatic[0] && !is_plate(c)) c.grid.nx = seed(c.domain.length, &Mode::n);
    if (c.grid.automatic[1]) c.grid.nz = seed(c.domain.width / 2, &Mode::m);
  }

  // A default follows the grid. So does a file's copy of it, when a later grid.nz overrides the file.
  bool follows_grid(const std::string& key) const {
    const Setting* setting = given(key);
    if (setting == nullptr) return true;
    const Setting* nz = given("grid.nz");
    Case spanwise = draft_.c;
    spanwise.grid = {};
    return nz != nullptr && nz->overrides && !setting->overrides &&
           value_of(spanwise, key) == value_of({}, key);
  }

  void fit_defaults_to_grid() {
    Case& c = draft_.c;
    if (c.grid.nz < 3 && follows_grid("initial.waves")) {
      std::erase_if(c.initial.waves, [](const Wave& wave) { return wave.mode.m != 0; });
    }
    // Of the default's oblique waves, walls would leave nothing.
    if (grid_of(c).mirrored() && (!given("initial.waves") || given("domain.sides")->overrides) &&
        value_of(c, "initial.waves") == value_of({}, "initial.waves"))
      c.initial.waves = {{{1, 1}, 0.01, 0}, Initial().waves.back()};
    for (int g = 0; g < group_count(c); ++g) {
      const std::string key = section_of_group(g) + ".grid";
      Actuators& group = group_of(c, g);
      const Setting* shape = given(section_of_group(g) + ".shape");
      const bool made_slots =
          spans_film(group) &&
          (!given(key) || (shape != nullptr && shape->overrides && !given(key)->overrides));
      if (made_slots || (c.grid.nz == 1 && follows_grid(key))) group.layout.grid[1] = 1;
    }
  }

  /// `one_row` is the key that leaves it only one, if any does.
  void resolve_layout(const std::string& section, const Draft::LayoutSource& source, Layout& layout,
                      const std::string& one_row) {
    const bool two_dimensional = !one_row.empty();
    if (source.count) {
      if (*source.count < 1) reject_if_given(section + ".count", "must be 1 or more");
      if (!two_dimensional && layout.pattern != Pattern::random && layout.pattern != Pattern::quasirandom) {
        reject_if_given(section + ".count",
                        fmt::format("needs {0}.pattern = \"random\" or \"quasirandom\"; for "
                                    "rows and columns give {0}.grid",
                                    section));
      }
      layout.grid = {*source.count, 1};
    }
    if (two_dimensional && layout.grid[1] > 1) {
      reject_if_given(
          section + ".grid",
          fmt::format("conflicts with {}: {} one row, so write [{}, 1]", one_row,
                      one_row.starts_with("grid") ? "a two-dimensional film has" : "slots stand in",
                      layout.grid[0]));
    }
    if (!source.file.empty()) {
      try {
        read_layout_file(section, source.file, layout, two_dimensional ? 1 : 2);
      } catch (const InputError& error) {
        std::error_code unreadable;
        const bool windows_path = source.file.string().find('\\') != std::string::npos &&
                                  !std::filesystem::exists(source.file, unreadable);
        reject_if_given(
            section + ".file",
            fmt::format("{}{}", error.what(), windows_path ? "; write the path with /, not \\" : ""));
        throw;
      }
    }
    if (layout.positions.empty()) return;
    const std::string rule = fmt::format("conflicts with {}.{}; it shapes only a grid", section,
                                         source.file.empty() ? "positions" : "file");
    if (layout.stagger != Stagger::none) reject_if_given(section + ".stagger", rule);
    if (layout.pattern != Pattern::regular) reject_if_given(section + ".pattern", rule);
  }

  [[noreturn]] void blame(const Violation& violation) const {
    for (const std::string& key : violation.keys) {
      const Setting* setting = given(key);
      if (setting == nullptr) continue;
      const std::vector<Value>& items = setting->value.items;
      const std::size_t item = violation.item.value_or(items.size());
      const bool converted = has_unit(setting->value) && setting->value.items.empty() &&
                             draft_.c.film.fluid && !key.starts_with("film.");
      const std::string bare =
          converted ? fmt::format(" (in film units, where this is {})", excerpt(value_of(draft_.c, key)))
                    : "";
      reject(*setting, violation.rule + bare, item < items.size() ? items[item].line : 0);
    }
    throw InputError(violation.keys.front() + ": " + violation.rule);
  }

  const Settings& settings_;
  const HeightArrays& arrays_;
  Draft draft_;
};

}  // namespace

Case build_case(const Settings& settings, const HeightArrays& arrays) {
  return CaseBuilder(settings, arrays).build();
}

Settings settings_of(std::string_view text, const std::vector<std::string>& overrides,
                     const std::filesystem::path& file) {
  Settings later;
  for (const std::string& assignment : overrides) later.push_back(parse_override(assignment));
  return overridden(parse_settings(text, file), later);
}

Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return parse_case(file.empty() ? "" : read_input_file(file), overrides, file);
}

Case parse_case(std::string_view text, const std::vector<std::string>& overrides,
                const std::filesystem::path& file) {
  return build_case(settings_of(text, overrides, file));
}

}  // namespace stillfilm
