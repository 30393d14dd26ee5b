#include "workflows/resources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "core/machine.hpp"
#include "domain/domain_kind.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

double size_of_results(const std::filesystem::path& directory) {
  double bytes = 0;
  for (const char* file : {"fields.nc", "gain.nc"}) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(directory / file, error);
    if (!error) bytes += static_cast<double>(size);
  }
  return bytes;
}

std::string size_text(double bytes) {
  if (bytes >= 1e12) return fmt::format("{:.1f} TB", bytes / 1e12);
  return bytes >= 1e9 ? fmt::format("{:.1f} GB", bytes / 1e9) : fmt::format("{:.1f} MB", bytes / 1e6);
}

Resources design_needs(const Case& c) { return kind_of(c.domain).design_needs(c); }

Resources law_needs(const Case& c) {
  return kind_of(c.control.law).designed && c.control.gain_file.empty() ? design_needs(c) : Resources{};
}

Resources available_resources(const std::filesystem::path& directory) {
  // Results that are in the way are either refused or removed before any new ones are written.
  return {usable_memory(), directory.empty() ? std::numeric_limits<double>::infinity()
                                             : free_disk(directory) + size_of_results(directory)};
}

void require_resources(const Case& c, const Resources& needed, const std::filesystem::path& directory) {
  const Resources available = available_resources(directory);
  const std::string size =
      fmt::format("grid.nx × grid.nz = {} × {} with {} actuators", c.grid.nx, c.grid.nz, actuator_count(c));
  if (needed.memory > available.memory) {
    throw InputError(
        fmt::format("{} needs at least {} of memory, and there is {}; lower grid.nx, grid.nz or grid.ny, "
                    "or use fewer actuators",
                    size, size_text(needed.memory), size_text(available.memory)));
  }
  if (needed.disk <= available.disk) return;
  const std::string message = fmt::format(
      "not enough disk space: {} needs about {} in {}, and {} is free; {}use a coarser grid or fewer "
      "actuators, or write elsewhere",
      size, size_text(needed.disk), directory.string(), size_text(available.disk),
      needed.disk > design_needs(c).disk ? "raise output.interval, " : "");
  // When even a modest case does not fit, the fault is the disk's and not the case's.
  if (needed.disk < 1e9) throw IoError(message);
  throw InputError(message);
}

}  // namespace stillfilm
