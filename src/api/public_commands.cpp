#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "api/admit_case.hpp"
#include "api/user_feedback.hpp"
#include "stillfilm/commands.hpp"
#include "workflows/commands.hpp"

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

Summary stability(const Case& c, const std::vector<Mode>& modes, const Destination& to,
                  const Monitor& monitor) {
  return Summary(stability_command(admit_case(c, monitor), modes, to, monitor).dump());
}

Summary design(const Case& c, const Destination& to, const Monitor& monitor) {
  return Summary(design_command(admit_case(c, monitor), to, monitor).dump());
}

Summary check(const Case& c, const Destination& to, const Monitor& monitor) {
  return Summary(check_command(admit_case(c, monitor), to, monitor).dump());
}

Summary run(const Case& c, const Destination& to, const RunOptions& options, const Monitor& monitor) {
  RunSettings settings{.resume = options.resume,
                       .feedback = user_feedback(admit_case(c, monitor, bool(options.law)), options.law)};
  return Summary(run_command(c, std::move(settings), to, monitor).dump());
}

Summary place(const Case& c, const PlacementSettings& settings, const Destination& to,
              const Monitor& monitor) {
  return Summary(place_command(admit_case(c, monitor), settings, to, monitor).dump());
}

}  // namespace stillfilm
