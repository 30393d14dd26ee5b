#include "core/cores.hpp"

#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <optional>
#include <vector>

namespace stillfilm {
namespace {

std::optional<cpu_set_t> cores_of_places() {
  if (omp_get_proc_bind() == omp_proc_bind_false || omp_get_num_places() == 0) return std::nullopt;
  cpu_set_t cores{};
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> ids(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) CPU_SET(id, &cores);
  }
  return cores;
}

int cores_in_mask() {
  if (const std::optional<cpu_set_t> cores = cores_of_places()) return CPU_COUNT(&*cores);
  cpu_set_t cores{};
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : omp_get_num_procs();
}

}  // namespace

int usable_cores(double quota) { return static_cast<int>(std::clamp<double>(quota, 1, cores_in_mask())); }

void spread_over_places() {
  if (const std::optional<cpu_set_t> cores = cores_of_places()) sched_setaffinity(0, sizeof *cores, &*cores);
}

}  // namespace stillfilm
