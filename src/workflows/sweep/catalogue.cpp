#include "workflows/sweep/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "case/keys.hpp"
#include "case/text.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "workflows/run/run_start.hpp"

namespace stillfilm {
namespace {

constexpr std::size_t fingerprint_length = 16;

// As for make, a stored input has changed when its time has.
std::string input_stamp(const std::filesystem::path& input) {
  if (input.empty()) return "";
  std::error_code absent;
  const auto file = std::filesystem::is_directory(input, absent) ? input / "checkpoint.nc" : input;
  return std::to_string(std::filesystem::last_write_time(file, absent).time_since_epoch().count());
}

// Paths count as relative to `folder`, if one is given. FNV-1a, which unlike std::hash is the same
// everywhere.
std::string case_fingerprint(std::string_view command, Case c, const std::filesystem::path& folder) {
  c.output.checkpoint_seconds = 0;  // It changes no result.
  const std::string text = std::string(command) + to_toml(c, folder) + input_stamp(c.control.gain_file) +
                           input_stamp(c.initial.from);
  std::uint64_t hash = 0xcbf29ce484222325U;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3U;
  return fmt::format("{:016x}", hash);
}

// Earlier releases stored a tolerance in every case, and no flow rate. Heights kept their unit only if they
// were typed. The first also counted paths as absolute, and the usual dt as given.
std::vector<std::string> earlier_fingerprints(std::string_view command, Case c,
                                              const std::filesystem::path& folder) {
  if (!limits_residual(c.simulation)) c.simulation.tolerance = usual_tolerance;
  std::vector<std::string> fingerprints;
  for (const char* key : {"film.flow_rate", "initial.heights", "target.heights"}) {
    if (c.spellings.erase(key) > 0 || fingerprints.empty())
      fingerprints.push_back(case_fingerprint(command, c, folder));
  }
  c.simulation.dt_given = true;
  fingerprints.push_back(case_fingerprint(command, c, {}));
  return fingerprints;
}

std::string fingerprint_in(const std::string& directory) {
  return directory.substr(directory.size() - std::min(directory.size(), fingerprint_length));
}

// The swept values in characters that every file system and shell takes, as in "12_4x2_".
std::string directory_label(const Settings& swept) {
  std::string label;
  for (const Setting& setting : swept) {
    std::string word;
    for (const char c : lowercase(toml_text(setting.value))) {
      const bool plain = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' || c == '.';
      if (plain || c == ',') word += plain ? c : 'x';
    }
    if (label.size() + word.size() < 64) label += word + '_';
  }
  return label.starts_with('-') || label.starts_with('.') ? '_' + label : label;
}

const SweptCommand& chosen_command(const SweepSettings& settings, const std::optional<Setting>& in_study) {
  std::string rule = "must be ";
  const SweptCommand* chosen = &settings.commands.front();
  for (const SweptCommand& command : settings.commands) {
    rule += (&command == chosen                      ? ""
             : &command == &settings.commands.back() ? " or "
                                                     : ", ") +
            std::string(command.name);
  }
  const auto known = [&](const std::string& name) {
    chosen = std::to_address(std::ranges::find(settings.commands, name, &SweptCommand::name));
    return chosen != std::to_address(settings.commands.end());
  };
  if (in_study && !known(in_study->value.text)) reject(*in_study, rule);
  if (settings.command && !known(*settings.command))
    throw InputError(fmt::format("--command {}: {}", excerpt(*settings.command), rule));
  return *chosen;
}

}  // namespace

SweepCatalogue::SweepCatalogue(const SweepSettings& settings, const Destination& to, const Monitor& monitor)
    : plan_(read_input_file(settings.study), settings.overrides, settings.study),
      command_(chosen_command(settings, plan_.command())),
      root_(to.directory) {
  std::map<std::string, std::string> directories;
  double free_disk = available_resources(root_).disk;
  for (const std::string& directory : stored_directories("cases")) {
    if (!to.overwrite) stored_fingerprints_.insert(fingerprint_in(directory));
    if (!to.overwrite) directories[fingerprint_in(directory)] = directory;
    free_disk += to.overwrite || !finished(directory) ? size_of_results(root_ / directory) : 0;
  }
  double disk = 0;
  std::set<std::string> seen;
  std::map<std::string, int> sharers;
  for (int i = 0; i < plan_.size(); ++i) {
    monitor.throw_if_stopped();
    SweepEntry& entry = entries_.emplace_back(describe(i));
    if (!entry.fault.empty()) continue;
    entry.directory = directories.emplace(fingerprint_in(entry.directory), entry.directory).first->second;
    entry.repeat = !seen.insert(entry.directory).second;
    if (entry.repeat) continue;
    ++sharers[entry.phase];
    if (to.overwrite || !finished(entry.directory)) disk += entry.needs.disk;
    if (disk <= free_disk || settings.ranks.rank != 0) continue;
    throw InputError(
        fmt::format("not enough disk space: the first {} of {} cases need about {} in {}, and {} is "
                    "free; raise output.interval, or sweep fewer cases",
                    i + 1, plan_.size(), size_text(disk), root_.string(), size_text(free_disk)));
  }
  if (seen.empty()) throw InputError(entries_.front().fault);
  for (SweepEntry& entry : entries_) {
    if (sharers[entry.phase] < 2) entry.phase.clear();
  }
}

std::string SweepCatalogue::fingerprint(const Case& c) const {
  // The mark keeps it apart from those of earlier releases, in whose text the usual tolerance meant none.
  std::string now = case_fingerprint(fmt::format("{} 2", command_.name), c, root_);
  if (stored_fingerprints_.empty() || stored_fingerprints_.contains(now)) return now;
  for (const std::string& earlier : earlier_fingerprints(command_.name, c, root_)) {
    if (stored_fingerprints_.contains(earlier)) return earlier;
  }
  return now;
}

SweepEntry SweepCatalogue::describe(int index) const {
  try {
    const Case c = plan_.case_at(index);
    const std::optional<Case> phase = command_.simulates ? uncontrolled_phase(c) : std::nullopt;
    const double steps = command_.simulates ? (c.simulation.end - c.simulation.start) / c.simulation.dt : 1;
    // The implicit steps take more iterations as the Reynolds number rises.
    return {.directory = "cases/" + directory_label(plan_.swept_at(index)) + fingerprint(c),
            .phase = phase ? "shared/" + fingerprint(*phase) : "",
            .model = c.simulation.model,
            .cautions = cautions(c),
            .needs = command_.needs(c),
            .effort = steps * c.grid.nx * c.grid.nz * (20 + c.film.reynolds)};
  } catch (const InputError& error) {
    return {.fault = error.what()};
  }
}

Case SweepCatalogue::first_valid_case() const {
  const auto valid = std::ranges::find(entries_, "", &SweepEntry::fault);
  return plan_.case_at(static_cast<int>(valid - entries_.begin()));
}

bool SweepCatalogue::finished(const std::string& directory) const {
  std::error_code absent;
  return !directory.empty() && std::filesystem::file_size(root_ / directory / "summary.json", absent) > 0 &&
         !absent;
}

std::filesystem::path SweepCatalogue::failure_file(const std::string& directory) const {
  return root_ / (directory + ".error");
}

std::vector<std::string> SweepCatalogue::stored_directories(const std::string& folder) const {
  std::vector<std::string> directories;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(root_ / folder, absent)) {
    const std::string directory = folder + '/' + entry.path().filename().string();
    const bool ours = fingerprint_in(directory).find_first_not_of("0123456789abcdef") == std::string::npos;
    if (ours && entry.is_directory(absent)) directories.push_back(directory);
  }
  std::ranges::sort(directories);
  return directories;
}

}  // namespace stillfilm
