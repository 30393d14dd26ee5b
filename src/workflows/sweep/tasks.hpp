// The work of a sweep as numbered tasks. With n cases, task i is case i, and task n + i is the uncontrolled
// phase that case i shares. A number is thus all that another rank needs to be told.
#pragma once

#include <vector>

#include "workflows/sweep/catalogue.hpp"
#include "workflows/sweep/dispatch.hpp"

namespace stillfilm {

/// What is left to do in `shard`: the shared phases, then the cases, the longest first.
std::vector<SweepTask> remaining_tasks(const SweepCatalogue& catalogue, Shard shard);

/// A failure becomes a warning and a failure file, so that it stops no other task.
void do_sweep_task(const SweepCatalogue& catalogue, int number, const Monitor& monitor);

}  // namespace stillfilm
