#include "io/summary_file.hpp"

#include <fmt/format.h>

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

}  // namespace stillfilm
