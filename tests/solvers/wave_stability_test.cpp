#include "solvers/waves/wave_stability.hpp"

#include <gtest/gtest.h>

#include "core/serial_blas.hpp"
#include "solvers/waves/wave_arnoldi.hpp"
#include "solvers/waves/wave_walk.hpp"

namespace stillfilm {
namespace {

void expect_whole_spectrum_to_agree(const Plant& plant, std::initializer_list<double> wavenumbers) {
  const SerialBlas serial_blas;
  const TravellingWave wave = find_wave(plant, 1, {});
  for (const double l : wavenumbers)
    EXPECT_NEAR(leading_disturbance(wave, l, {}).real(),
                leading_disturbance(wave, l, {}, WaveSpectrum::whole).real(), 1e-4)
        << "l = " << l;
}

TEST(WaveStability, RefinedEigenvaluesAreThoseOfTheWholeSpectrum) {
  expect_whole_spectrum_to_agree({Model::navier_stokes, {}, {{20}, 32, 1}, 4}, {0, 0.8, 4});
}

// The first coarse pencil puts another eigenvalue first here.
TEST(WaveStabilityHeavy, ASteepWaveNeedsAFinerPencil) {
  expect_whole_spectrum_to_agree({Model::navier_stokes, {30, 0.05, 110 * pi / 180}, {{20.4}, 64, 1}, 6},
                                 {0.308});
}

TEST(WaveStabilityHeavy, ArnoldiFindsTheRightmostOfTheWholeSpectrum) {
  const SerialBlas serial_blas;
  const TravellingWave wave =
      forced_wave({Model::navier_stokes, {25, 0.01, pi / 2}, {{1}, 64, 1}, 4}, 0.14, {}).on(96, 4);
  const TravellingWave solved = solved_wave(wave, wave_tolerance, {}).value();
  for (const double l : {0.0, 0.1}) {
    WaveRows rows;
    WaveDisturbances whole(solved, l, rows);
    EXPECT_NEAR(rightmost_by_arnoldi(whole, {}).value().real(),
                leading_disturbance(solved, l, {}, WaveSpectrum::whole).real(), 1e-5)
        << "l = " << l;
  }
}

}  // namespace
}  // namespace stillfilm
