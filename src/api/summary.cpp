#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "io/summary_file.hpp"
#include "stillfilm/commands.hpp"

namespace stillfilm {
namespace {

/// Null if there is no such entry.
Json summary_entry(const std::string& json, std::string_view key) {
  std::string path = "/" + std::string(key);
  std::ranges::replace(path, '.', '/');
  try {
    return Json::parse(json).at(Json::json_pointer(path));
  } catch (const Json::exception&) {
    return {};
  }
}

}  // namespace

bool Summary::has(std::string_view key) const { return !summary_entry(json_, key).is_null(); }

double Summary::number(std::string_view key) const {
  const Json entry = summary_entry(json_, key);
  if (!entry.is_number()) throw InputError(fmt::format("the summary has no number {}", key));
  return entry.get<double>();
}

std::string Summary::text(std::string_view key) const {
  const Json entry = summary_entry(json_, key);
  if (!entry.is_string()) throw InputError(fmt::format("the summary has no text {}", key));
  return entry.get<std::string>();
}

}  // namespace stillfilm
