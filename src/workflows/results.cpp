#include "workflows/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "domain/domain_kind.hpp"
#include "physics/scales.hpp"

namespace stillfilm {
namespace {

bool same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code absent;
  return std::filesystem::equivalent(a, b, absent);
}

/// The scales, then a command's own `results`.
Json si_section(const Case& c, const Scales& scales, const Json& results) {
  const double metres = scales.metres, speed = metres / scales.seconds;
  Json si = {{"reynolds", c.film.reynolds},
             {"capillary", c.film.capillary},
             {"thickness_m", metres},
             {"surface_speed_m_per_s", speed},
             {"time_unit_s", scales.seconds},
             {"flow_rate_m2_per_s", 2 * speed * metres / 3},
             {"length_m", c.domain.length * metres}};
  if (c.grid.nz > 1) si["width_m"] = c.domain.width * metres;
  for (int g = 0; g < group_count(c); ++g) {
    const Measure measure = measure_of(group_of(c, g), c.grid);
    si[fmt::format("amplitude_unit_{}", names_of(measure).key)] = scales.unit(measure);
  }
  if (c.film.wall_speed != 0) si["wall_speed_m_per_s"] = c.film.wall_speed * speed;
  si.update(results);
  return si;
}

}  // namespace

void add_pump_flows(Json& summary, const char* section, const PumpFlows& flows, const Case& c) {
  const std::vector<Measure> measures = measures_of(c);
  for (const auto& [name, values] : {std::pair("peak", flows.peak), std::pair("rms", flows.rms)}) {
    summary[section][fmt::format("{}_flow", name)] = values;
    std::map<Measure, std::vector<double>> in_si;
    for (std::size_t i = 0; i < values.size(); ++i)
      in_si[measures[i]].push_back(values[i] * Scales(c.film).unit(measures[i]));
    for (const auto& [measure, own] : in_si) {
      const std::string key =
          fmt::format("{}_{}_{}", name, names_of(measure).quantity, names_of(measure).key);
      summary["si"][key] = own;
      summary["si"]["largest_" + key] = std::ranges::max(own);
    }
  }
}

Results::Results(std::string command, Case c, Destination to, const Monitor& monitor, const Options& options)
    : command_(std::move(command)),
      case_(std::move(c)),
      to_(std::move(to)),
      monitor_(monitor),
      keep_(options.resume && !to_.overwrite) {
  monitor_.warn = [this, warn = monitor.warn](const std::string& message) {
    if (record(message)) warn(message);
  };
  for (const std::string& caution : cautions(case_, options.own_law)) monitor_.warn(caution);
  beyond_ = kind_of(case_.domain).waves_beyond(plant_of(case_));
  if (beyond_.longer || beyond_.wider) monitor_.warn(beyond_.explanation);
  if (const std::string caution = options.converts ? "" : kind_of(case_.domain).span_caution(case_);
      !caution.empty())
    monitor_.warn(caution);
  require_resources(case_, options.needs, to_.directory);
  if (to_.directory.empty()) return;
  directory_ = std::make_unique<ResultDirectory>(to_.directory);
  refuse_to_lose_files();
}

bool Results::record(const std::string& warning) {
  if (std::ranges::count(warnings_, warning) > 0) return false;
  warnings_.push_back(warning);
  return true;
}

void Results::refuse_to_lose_files() const {
  const std::string where = to_.directory.string();
  if (!keep_ && !to_.overwrite && directory_->holds_results()) {
    const bool resumable = command_ == "run" && directory_->holds("checkpoint.nc");
    throw InputError(
        fmt::format("{} already holds results; use --overwrite to replace them, {}or choose "
                    "another directory",
                    where, resumable ? "--resume to continue the run, " : ""));
  }
  if (directory_->holds("case.toml") && !directory_->owns("case.toml")) {
    throw InputError(
        fmt::format("{} holds a case.toml that Stillfilm did not write, and the results would "
                    "replace it; rename it, or choose another directory",
                    where));
  }
  if (keep_) return;
  for (const auto& [key, input] : {std::pair("control.gain_file", case_.control.gain_file),
                                   std::pair("initial.from", case_.initial.from)}) {
    for (const std::string& name : directory_->own_files()) {
      if (input.empty()) break;
      if (same_file(input, to_.directory / name) || same_file(input / name, to_.directory / name)) {
        throw InputError(
            fmt::format("{} = \"{}\" is among the results that --overwrite would remove; choose "
                        "another directory than {}",
                        key, input.string(), where));
      }
    }
  }
}

void Results::begin() {
  if (std::exchange(begun_, true)) return;
  if (!keep_) directory_->remove_own_files();
  // Results that were copied without their list get a new one.
  for (const std::string& name : directory_->own_files()) directory_->claim(name);
  write_file_atomically(directory_->claim("case.toml"), to_toml(case_, to_.directory));
}

std::filesystem::path Results::file(const std::string& name) {
  // The checkpoint that a run resumes from is ours, even if it was copied alone.
  const bool replaceable = to_.overwrite || (keep_ && name == "checkpoint.nc");
  if (!replaceable && directory_->holds(name) && !directory_->owns(name)) {
    throw InputError(fmt::format("{} exists; use --overwrite to replace it, or choose another directory",
                                 (to_.directory / name).string()));
  }
  begin();
  return directory_->claim(name);
}

void Results::write(const std::string& name, std::string_view contents) {
  if (stored()) write_file_atomically(file(name), contents);
}

void Results::remove(const std::string& name) {
  std::error_code error;
  if (stored() && directory_->owns(name)) std::filesystem::remove(to_.directory / name, error);
  if (error) throw_file_error("remove", to_.directory / name, error.value());
}

Json Results::finish(const Json& summary) {
  Json whole = {{"command", command_},
                {"program_version", STILLFILM_VERSION},
                {"format_version", summary_format_version}};
  for (const auto& [key, value] : summary.items()) whole[key] = value;
  whole.erase("si");
  if (const Scales si(case_.film); si.known())
    whole["si"] = si_section(case_, si, summary.value("si", Json::object()));
  if (!warnings_.empty()) whole["warnings"] = warnings_;
  // A path in a message need not be UTF-8, which JSON demands.
  const std::string text = whole.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  write("summary.json", text);

  return Json::parse(text);
}

}  // namespace stillfilm
