// The developed transfer of a travelling wave, over its wall.
#pragma once

#include <vector>

#include "analysis/transfer/transfer.hpp"
#include "solvers/waves/wave_scalar.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct WaveTransfer : Transfer {
  WaveScalar solution = {};
  /// Whether an eddy in the crest keeps liquid from the driving side for long. Its slow saturation then sets
  /// the transfer.
  bool trapped = false;

  /// T or c on these levels, at the wave's own points.
  CarriedField field(const TravellingWave& wave, const std::vector<double>& levels) const;
};

/// It refines until the transfer changes by less than `tolerance`, or the work would take too much memory.
WaveTransfer transfer_on_wave(const Scalar& scalar, const TravellingWave& wave, double tolerance,
                              const Monitor& monitor);

}  // namespace stillfilm
