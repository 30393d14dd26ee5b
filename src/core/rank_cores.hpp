// The threads of ranks that share a node. All ranks call each of these.
#pragma once

#include <functional>

#include "core/crew.hpp"

namespace stillfilm {

/// Unless a number of threads has been chosen, divides the cores among the ranks that may use the same ones.
void share_cores(const Crew& crew);

/// Rank 0 does `work` with the cores and the threads of all the ranks on its node, while they sleep. Call it
/// inside Crew::together().
void lead_alone(const Crew& crew, const std::function<void()>& work);

}  // namespace stillfilm
