// The section `transfer` of a summary.
#pragma once

#include "analysis/transfer/run_transfer.hpp"
#include "io/summary_file.hpp"
#include "stillfilm/case.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// With its figures in SI units.
void add_transfer(Json& summary, const Transfer& transfer, const Film& film);

/// The same with what only a run has. It warns of figures that are uncertain. `bulk` is the key of the mixed
/// value.
void add_run_transfer(Json& summary, const RunTransfer& transfer, const Case& c, const std::string& bulk,
                      const Monitor& monitor);

}  // namespace stillfilm
