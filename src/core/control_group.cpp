#include "core/control_group.hpp"

#include <algorithm>
#include <charconv>
#include <fstream>
#include <limits>
#include <sstream>
#include <string>

namespace stillfilm {
namespace {

bool comma_list_has(const std::string& list, std::string_view name) {
  return ("," + list + ",").find("," + std::string(name) + ",") != std::string::npos;
}

/// Where the process is in each version's hierarchy, from lines of the form "id:controllers:path".
struct Membership {
  std::filesystem::path version_1, version_2;
};

Membership read_membership(std::string_view controller, const std::filesystem::path& root) {
  Membership membership;
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string id, controllers, path;
       std::getline(file, id, ':') && std::getline(file, controllers, ':') && std::getline(file, path);) {
    if (controllers.empty()) membership.version_2 = path;
    if (comma_list_has(controllers, controller)) membership.version_1 = path;
  }
  return membership;
}

/// The kernel writes a space or a backslash in a mount's paths as a backslash and three octal digits.
std::string without_octal_escapes(std::string text) {
  for (std::size_t at = text.find('\\'); at != std::string::npos && at + 4 <= text.size();
       at = text.find('\\', at + 1)) {
    int code = 0;
    std::from_chars(text.data() + at + 1, text.data() + at + 4, code, 8);
    text.replace(at, 4, 1, static_cast<char>(code));
  }
  return text;
}

struct Mount {
  std::filesystem::path top;  ///< The group that appears at `point`. A container sees nothing above its own.
  std::filesystem::path point;
  std::string type, options;
};

Mount parse_mount(const std::string& line) {
  std::istringstream words(line);
  std::string skipped, top, point, type, options;
  words >> skipped >> skipped >> skipped >> top >> point;
  while (words >> skipped && skipped != "-") continue;
  words >> type >> skipped >> options;
  return {without_octal_escapes(top), without_octal_escapes(point), type, options};
}

}  // namespace

std::optional<double> ControlGroup::limit(std::string_view file, int position) const {
  std::ifstream words(folder / file);
  std::string word;
  for (int i = 0; i <= position; ++i) {
    if (!(words >> word)) return std::nullopt;
  }
  unsigned long long number = 0;
  if (std::from_chars(word.data(), word.data() + word.size(), number).ec != std::errc()) return std::nullopt;
  return static_cast<double>(number);
}

std::vector<ControlGroup> control_groups(std::string_view controller, const std::filesystem::path& root) {
  const Membership membership = read_membership(controller, root);
  // A controller that version 1 has is absent from version 2.
  const bool version_1 = !membership.version_1.empty();
  const std::filesystem::path& own = version_1 ? membership.version_1 : membership.version_2;

  std::vector<ControlGroup> groups;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    const Mount mount = parse_mount(line);
    if (mount.type != (version_1 ? "cgroup" : "cgroup2")) continue;
    if (version_1 && !comma_list_has(mount.options, controller)) continue;
    const std::filesystem::path below = own.lexically_relative(mount.top);
    if (below.empty() || *below.begin() == "..") continue;
    groups.push_back({root / mount.point.relative_path()});
    for (const std::filesystem::path& name : below) {
      if (name != ".") groups.push_back({groups.back().folder / name});
    }
  }
  return groups;
}

double cpu_quota(const std::filesystem::path& root) {
  double cores = std::numeric_limits<double>::infinity();
  const auto bound = [&](std::optional<double> time, std::optional<double> period) {
    if (time && period && *period > 0) cores = std::min(cores, *time / *period);
  };
  for (const ControlGroup& group : control_groups("cpu", root)) {
    bound(group.limit("cpu.max"), group.limit("cpu.max", 1));
    bound(group.limit("cpu.cfs_quota_us"), group.limit("cpu.cfs_period_us"));
  }
  return cores;
}

}  // namespace stillfilm
