// Hands numbered tasks to this process's threads and to other ranks, as they come free. It knows nothing of
// cases.
#pragma once

#include <functional>
#include <vector>

#include "workflows/sweep/sweep.hpp"

namespace stillfilm {

struct SweepTask {
  int number = 0;
  int after = -1;  ///< The number of a task that must end first, if any.
  int threads = 1;
  double memory = 0;
};

/// Called on a thread of its own. It should throw nothing but Interrupted.
using TaskBody = std::function<void(int number, const Monitor& monitor)>;

/// On rank 0: does `tasks`, starting them in order as far as thread_count() and `memory` allow.
void dispatch_tasks(const std::vector<SweepTask>& tasks, double memory, const TaskBody& body,
                    const Ranks& ranks, const Monitor& monitor);

/// On rank 0: tells the others that no more tasks will come.
void dismiss_ranks(const Ranks& ranks);

/// On the other ranks: does what rank 0 sends, until dismissed.
void serve_tasks(const TaskBody& body, const Ranks& ranks, const Monitor& monitor);

}  // namespace stillfilm
