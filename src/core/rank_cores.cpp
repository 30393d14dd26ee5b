#include "core/rank_cores.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "core/pool.hpp"
#include "core/threads.hpp"

namespace stillfilm {
namespace {

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

cpu_set_t own_cores() {
  cpu_set_t cores{};
  sched_getaffinity(0, sizeof cores, &cores);
  return cores;
}

/// New helpers take the cores of the thread that starts them. A core that is refused only makes work slower.
void move_to(const cpu_set_t& cores, int threads) {
  dismiss_helpers();
  sched_setaffinity(0, sizeof cores, &cores);
  set_threads(threads);
}

}  // namespace

void share_cores(const Crew& crew) {
  if (!crew.shared()) return;
  const cpu_set_t cores = own_cores();
  const std::string place = host_name() + std::string(reinterpret_cast<const char*>(&cores), sizeof cores);
  std::vector<double> places(crew.size());
  const double own = places[crew.rank()] = static_cast<double>(std::hash<std::string>()(place) >> 12U);
  crew.gather(places, {crew.rank(), 1});
  if (!threads_were_chosen())
    set_threads(std::max(1, thread_count() / static_cast<int>(std::ranges::count(places, own))));
}

void lead_alone(const Crew& crew, const std::function<void()>& work) {
  if (!crew.shared()) return work();
  crew.meet();
  std::string leaders_host = host_name();
  crew.hand_out(leaders_host);
  const bool lends = leaders_host == host_name();
  const cpu_set_t own = own_cores();
  const int threads = thread_count(), lent_threads = static_cast<int>(crew.sum(lends ? threads : 0));
  std::vector<double> lent(CPU_SETSIZE);
  for (int core = 0; core < CPU_SETSIZE; ++core) lent[core] = lends && CPU_ISSET(core, &own) ? 1 : 0;
  crew.max(lent);
  if (crew.leads()) {
    cpu_set_t all{};
    for (int core = 0; core < CPU_SETSIZE; ++core) {
      if (lent[core] > 0) CPU_SET(core, &all);
    }
    move_to(all, std::max(threads, std::min(lent_threads, CPU_COUNT(&all))));
    try {
      work();
    } catch (...) {
      move_to(own, threads);
      throw;
    }
    move_to(own, threads);
  }
  crew.meet();
}

}  // namespace stillfilm
