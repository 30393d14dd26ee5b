// The end of a run: its linear prediction, its verdict and its summary.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/transfer/run_transfer.hpp"
#include "simulation/probe_log.hpp"
#include "simulation/simulation.hpp"
#include "workflows/results.hpp"
#include "workflows/run/run.hpp"
#include "workflows/shape.hpp"

namespace stillfilm {

/// What a summary needs of the simulation, which can then give up its memory.
struct LastFigures {
  ResolutionWatch resolution;
  SolverStatistics statistics;
  PumpFlows flows;
  double believed_flow, step_error;
  bool accurate;
  std::optional<ShapeFigures> shape;
  std::vector<RunTransfer> transfer;
};

/// All ranks call it. `passed` has a log for each scalar whose transfer counts.
LastFigures last_figures(const Case& c, const Rig& rig, ClosedLoopSimulation& simulation,
                         std::span<const TransferLog> passed);

struct EndedRun {
  const Case& c;
  const LawRequest& request;
  const DesignedLaw& law;
  bool users_law;
  std::vector<Sample> series;
  const ProbeLog& probes;
  std::optional<std::string> breakdown;
  double cost;
  std::function<double()> seconds;
};

/// Writes the last files, and gives `result` its verdict and its summary. Warnings of the grid go to
/// `live_monitor`, since `results` keeps only the worst.
void summarise_run(const EndedRun& run, LastFigures figures, Results& results, const Monitor& live_monitor,
                   RunResult& result);

}  // namespace stillfilm
