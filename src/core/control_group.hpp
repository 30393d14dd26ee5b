// The limits that a container or a batch system puts on this process, by Linux's cgroups of either version.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

namespace stillfilm {

struct ControlGroup {
  std::filesystem::path folder;

  /// The number that is word `position` of one of the group's files. Empty if there is none, or if it is
  /// "max" or negative, which mean no limit.
  std::optional<double> limit(std::string_view file, int position = 0) const;
};

/// This process's groups for a controller, such as "cpu" or "memory", and all above them that it can see.
/// The limits of each apply. `root` is the folder that holds proc/ and sys/.
std::vector<ControlGroup> control_groups(std::string_view controller,
                                         const std::filesystem::path& root = "/");

/// How many cores' worth of time the process may use. Infinite if it has no quota.
double cpu_quota(const std::filesystem::path& root = "/");

}  // namespace stillfilm
