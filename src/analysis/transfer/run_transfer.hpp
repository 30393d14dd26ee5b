// The transfer of a run, from what its cells passed in a stretch of its time.
#pragma once

#include <vector>

#include "analysis/transfer/transfer.hpp"
#include "simulation/transfer_log.hpp"

namespace stillfilm {

/// On a plate the coefficients are the means of the local ones, so they are those of the logarithmic mean
/// difference.
struct RunTransfer : Transfer {
  double sampling_error = NAN;  ///< Relative, from how the quarters of the time differ.
  double imbalance = 0;
  /// T or c: mixed at the outlet of a plate, or over the liquid of a box at the end.
  double bulk = NAN, flat_bulk = NAN;

  /// At the middles of the stretches of a plate, or of a whole box.
  struct Local {
    double x, coefficient, flat_coefficient, bulk;
  };
  std::vector<Local> along = {};

  /// Between those.
  Local at(double x) const;
};

/// `now` is the scalar's own time.
RunTransfer measure_transfer(const CarriedScalar& scalar, const TransferLog& log, const Film& film,
                             double from, double now);

}  // namespace stillfilm
