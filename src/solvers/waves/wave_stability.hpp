// The rightmost eigenvalue of the disturbances of a travelling wave.
//
// All the eigenvalues of the long waves and the first polynomials are found densely. Newton's method takes
// the rightmost of them to the whole grid. If they move too far for their order to be trusted, the dense part
// grows. Near neutral, it grows until two sizes agree. Once it would be slow, Arnoldi's method takes over.
#pragma once

#include "solvers/waves/wave_disturbances.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

enum class WaveSpectrum { refined, whole };

/// λ in the wave's frame, for the spanwise wavenumber l. With l = 0, the wave's own shift is left out.
Complex leading_disturbance(const TravellingWave& wave, double l, const Monitor& monitor,
                            WaveSpectrum method = WaveSpectrum::refined);
/// The same for one l of many.
Complex leading_disturbance(const TravellingWave& wave, double l, WaveRows& rows, const Monitor& monitor,
                            WaveSpectrum method = WaveSpectrum::refined);

}  // namespace stillfilm
