#pragma once

#include <functional>

#include "control/laws/law.hpp"
#include "core/crew.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

/// Rank 0 calls `design` and keeps all of its result. The other ranks get its chain and its controller, so a
/// design takes its time and memory only once. `own_law` is the user's, if that takes the place of the
/// case's.
DesignedLaw shared_law(const Crew& crew, const Case& c, const FeedbackLaw& own_law,
                       const std::function<DesignedLaw()>& design);

}  // namespace stillfilm
