// The columns of along_plate.csv and spectra.csv.
#pragma once

#include "analysis/plate/passing_waves.hpp"
#include "analysis/plate/plate_prediction.hpp"
#include "analysis/transfer/run_transfer.hpp"
#include "storage/dataset.hpp"

namespace stillfilm {

/// Over the dimension x.
Dataset predicted_along_plate(const PlatePrediction& along, const FourierGrid& grid);
/// From places along the grid to a user's.
std::vector<double> facing_places(std::vector<double> x, const FourierGrid& grid);
/// Adds those of a run, over `dimension`.
void add_passing_waves(Dataset& data, const std::string& dimension, const std::vector<PassingWaves>& waves);
/// The same for a scalar, at these places along the grid.
void add_local_transfer(Dataset& data, const std::string& dimension, const RunTransfer& transfer,
                        const std::vector<double>& x);

/// At the quarters of the plate, and at its inlet.
std::string spectra_table(const std::vector<double>& x, const std::vector<PassingWaves>& waves);

}  // namespace stillfilm
