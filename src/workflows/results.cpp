#include "workflows/results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "case/write.hpp"
#include "io/result_directory.hpp"
#include "report/report.hpp"
#include "workflows/si_units.hpp"

namespace stillfilm {
namespace {

std::set<std::string> figure_names(const ResultDirectory& directory) {
  std::set<std::string> names;
  std::error_code absent;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(directory.path() / "figures", absent)) {
    if (!entry.is_directory()) names.insert(entry.path().lexically_relative(directory.path()).string());
  }
  return names;
}

/// The report chooses its figures' names, so we claim whatever appears while it is drawn.
void draw_and_claim_report(ResultDirectory& directory, const Monitor& monitor) {
  const std::set<std::string> before = figure_names(directory);
  const auto claim_new_figures = [&] {
    for (const std::string& name : figure_names(directory)) {
      if (!before.contains(name)) directory.claim(name);
    }
  };
  directory.claim("report.html");
  try {
    write_report(directory.path(), monitor);
  } catch (const Error&) {
    claim_new_figures();
    throw;
  }
  claim_new_figures();
}

bool same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code absent;
  return std::filesystem::equivalent(a, b, absent);
}

}  // namespace

Results::Results(std::string command, const Case& c, Destination to, Earlier earlier)
    : command_(std::move(command)),
      case_(c),
      to_(std::move(to)),
      keep_(earlier == Earlier::keep && !to_.overwrite) {
  if (to_.directory.empty()) return;
  directory_ = std::make_unique<ResultDirectory>(to_.directory);
  refuse_to_lose_files();
}

Results::~Results() = default;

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
  write_file_atomically(directory_->claim("case.toml"), to_toml(case_));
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
  if (directory_->owns(name)) std::filesystem::remove(to_.directory / name, error);
  if (error) throw_file_error("remove", to_.directory / name, error.value());
}

Monitor Results::recording(const Monitor& monitor) {
  Monitor recorder = monitor;
  recorder.warn = [this, warn = monitor.warn](const std::string& message) {
    if (std::find(warnings_.begin(), warnings_.end(), message) != warnings_.end()) return;
    warnings_.push_back(message);
    warn(message);
  };
  return recorder;
}

Json Results::finish(const Json& summary, const Monitor& monitor) {
  Json whole = {{"command", command_},
                {"program_version", STILLFILM_VERSION},
                {"format_version", summary_format_version}};
  for (const auto& [key, value] : summary.items()) whole[key] = value;
  add_si_units(case_, whole);
  if (!warnings_.empty()) whole["warnings"] = warnings_;
  // A path in a message need not be UTF-8, which JSON demands.
  const std::string text = whole.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  write("summary.json", text);
  if (stored() && to_.report) draw_and_claim_report(*directory_, monitor);
  return Json::parse(text);
}

Json read_summary(const std::filesystem::path& directory) {
  const std::filesystem::path path = directory / "summary.json";
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error) {
    const bool resumable = std::filesystem::exists(directory / "checkpoint.nc", error);
    throw InputError(fmt::format("{} holds no finished results: it has no summary.json{}", directory.string(),
                                 resumable ? "; finish the run with --resume" : ""));
  }
  Json summary = Json::parse(read_whole_file(path), nullptr, false);
  if (!summary.is_object() || !summary["format_version"].is_number() || !summary["command"].is_string()) {
    throw InputError(fmt::format("{} is truncated, or Stillfilm did not write it", path.string()));
  }
  if (summary["format_version"] > summary_format_version) {
    throw InputError(fmt::format(
        "cannot use {}: its format version {} is newer than the version {} that "
        "Stillfilm {} reads; upgrade Stillfilm",
        path.string(), summary["format_version"].dump(), summary_format_version, STILLFILM_VERSION));
  }
  return summary;
}

Json report_command(const std::filesystem::path& directory, const Monitor& monitor) {
  Json summary = read_summary(directory);
  ResultDirectory locked(directory);
  draw_and_claim_report(locked, monitor);
  return summary;
}

}  // namespace stillfilm
