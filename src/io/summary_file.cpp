#include "io/summary_file.hpp"

#include <fmt/format.h>

#include "physics/model.hpp"
#include "stillfilm/error.hpp"
#include "storage/files.hpp"

namespace stillfilm {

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

void add_missed_waves(Json& section, const BeyondDomain& beyond) {
  for (const auto& [key, size, waves] : {std::tuple("longer_waves", "length", beyond.longer),
                                         std::tuple("wider_waves", "width", beyond.wider)}) {
    if (!waves) continue;
    section[key] = {{"growth", waves->growth},
                    {fmt::format("fastest_{}", size), waves->fastest_size.value_or(NAN)},
                    {fmt::format("least_{}", size), waves->least_size}};
  }
}

void add_models_left_out(Json& summary, const Film& film) {
  for (std::size_t i = 0; i < model_names().size(); ++i) {
    if (!kind_of(Model(i)).carries(film)) summary["left_out"][name(Model(i))] = lack_of(Model(i));
  }
}

void merge_sections(Json& summary, const Json& more) {
  for (const auto& [name, section] : more.items()) summary[name].update(section);
}

}  // namespace stillfilm
