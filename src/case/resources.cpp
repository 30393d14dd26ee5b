#include "case/resources.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>

#include "case/layout.hpp"
#include "core/types.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr double real_bytes = 8;
constexpr double complex_bytes = 16;
constexpr double no_limit = std::numeric_limits<double>::infinity();

double states_per_mode(Model model, const Grid& grid) {
  if (model == Model::navier_stokes) return 2 * grid.ny + 1;
  return model == Model::weighted_residual ? 2 : 1;
}

double points_of(const Grid& grid) { return 1.0 * grid.nx * grid.nz; }

// If a translation maps the points onto themselves, their first Fourier sum along x or along z vanishes.
bool may_be_lattice(const Case& c) {
  const Layout& layout = c.actuators.layout;
  if (layout.positions.empty() && layout.pattern == Pattern::regular) return true;
  const std::vector<Point> points = actuator_positions(c);
  Complex along_x = 0;
  Complex along_z = 0;
  for (const Point& point : points) {
    along_x += std::polar(1.0, 2 * pi * point.x / c.domain.length);
    along_z += std::polar(1.0, 2 * pi * point.z / c.domain.width);
  }
  return std::min(std::abs(along_x), std::abs(along_z)) < 1e-6 * static_cast<double>(points.size());
}

// The estimates err on the low side: refusing a case that fits is worse than starting one that does not.
double design_memory(const Case& c) {
  const double states = states_per_mode(c.control.model, c.grid);
  const double blocks = points_of(c.grid) / 2 * states * (states + 2) * complex_bytes;
  // A lattice has one gain for all its actuators.
  if (may_be_lattice(c)) return blocks;
  const auto count = static_cast<double>(point_count(c.actuators.layout, c.grid));
  return blocks + 2 * complex_bytes * count * (states * points_of(c.grid) + count);
}

double simulation_memory(const Case& c) {
  const double states = states_per_mode(c.simulation.model, c.grid);
  const double preconditioner = states * states * complex_bytes / 4;
  return points_of(c.grid) * (preconditioner + 30 * states * real_bytes);
}

double gain_file_size(const Case& c) {
  return 2 * real_bytes * points_of(c.grid) * static_cast<double>(point_count(c.actuators.layout, c.grid));
}

// The limit that a container or a batch system put on this process's control group, or on one above it.
double control_group_memory() {
  double limit = no_limit;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (auto group = std::filesystem::path(line.substr(line.rfind(':') + 1)).relative_path();;
         group = group.parent_path()) {
      std::ifstream file(root / group / (unified ? "memory.max" : "memory.limit_in_bytes"));
      if (double bytes = 0; file >> bytes) limit = std::min(limit, bytes);
      if (group.empty()) break;
    }
  }
  return limit;
}

double usable_memory() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  return std::min(bytes, control_group_memory());
}

double free_disk(const std::filesystem::path& directory) {
  std::error_code error;
  std::filesystem::path existing = std::filesystem::absolute(directory, error);
  while (existing.has_relative_path() && !std::filesystem::exists(existing, error))
    existing = existing.parent_path();
  const std::filesystem::space_info space = std::filesystem::space(existing, error);
  // Some network and virtual file systems report no size at all.
  return error || space.capacity == 0 ? no_limit : static_cast<double>(space.available);
}

}  // namespace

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

Resources estimate_resources(const Case& c, Work work) {
  const bool designs =
      (c.control.law == Law::lqr || c.control.law == Law::lqg) && c.control.gain_file.empty();
  if (work == Work::stability) return {};
  if (work == Work::design) return {design_memory(c), gain_file_size(c)};
  const double law = designs ? design_memory(c) : 0;
  if (work != Work::run) {
    const double states = states_per_mode(c.simulation.model, c.grid);
    return {law + points_of(c.grid) / 2 * states * states * complex_bytes, 0};
  }
  const double outputs = std::floor((c.simulation.end - c.simulation.start) / c.output.interval) + 1;
  const double record =
      real_bytes * (3 * points_of(c.grid) + static_cast<double>(point_count(c.actuators.layout, c.grid)));
  return {law + simulation_memory(c), outputs * record + (designs ? gain_file_size(c) : 0)};
}

Resources available_resources(const std::filesystem::path& directory) {
  // Results that are in the way are either refused or removed before any new ones are written.
  return {usable_memory(), directory.empty() ? no_limit : free_disk(directory) + size_of_results(directory)};
}

void require_resources(const Case& c, Work work, const std::filesystem::path& directory) {
  const Resources needed = estimate_resources(c, work);
  const Resources available = available_resources(directory);
  const std::string size = fmt::format("grid.nx × grid.nz = {} × {} with {} actuators", c.grid.nx, c.grid.nz,
                                       point_count(c.actuators.layout, c.grid));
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
      work == Work::run ? "raise output.interval, " : "");
  // When even a modest case does not fit, the fault is the disk's and not the case's.
  if (needed.disk < 1e9) throw IoError(message);
  throw InputError(message);
}

}  // namespace stillfilm
