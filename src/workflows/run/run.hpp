// `stillfilm run`: designs the law, simulates the film and judges it.
#pragma once

#include "analysis/run_verdict.hpp"
#include "core/crew.hpp"
#include "storage/dataset.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

struct RunSettings : RunOptions {
  /// The directory of a finished run of uncontrolled_phase(case), to continue instead of repeating it.
  std::filesystem::path shared_phase;
  bool keep_fields = false;  ///< Only on one rank.
  Crew crew = {};            ///< Its ranks all call run_workflow, and get the same summary.
};

struct RunResult {
  RunVerdict verdict;  ///< A breakdown is one of them, not an exception.
  Dataset series;
  std::optional<Dataset> fields;  ///< If they were to be kept.
  Json summary;
};

Resources run_needs(const Case& c);
/// One rank's share of that.
Resources rank_needs(const Case& c, const Crew& crew);

/// With no directory it touches no disk, but to read what the case names.
RunResult run_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                       const RunSettings& settings);

}  // namespace stillfilm
