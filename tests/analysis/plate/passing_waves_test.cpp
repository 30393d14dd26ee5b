#include "analysis/plate/passing_waves.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <numeric>

#include "core/random.hpp"

namespace stillfilm {
namespace {

/// At uneven times, with q = 1.7 h.
ProbeSignals signals_of(const std::function<double(double)>& height, int count) {
  ProbeSignals signals;
  Random random(3);
  double time = 100;
  for (int i = 0; i < count; ++i) {
    signals.times.push_back(time += 0.7 + 0.6 * random.uniform());
    signals.height.push_back(height(time));
    signals.flux.push_back(0.01 + 1.7 * height(time));
  }
  signals.highest = signals.lowest = signals.height;
  return signals;
}

TEST(PassingWaves, NarrowHumpsHaveTheFrequencyOfTheirPeriod) {
  const PassingWaves waves =
      passing_waves(signals_of([](double t) { return std::exp(12 * (std::cos(0.07 * t) - 1)) - 0.2; }, 1500));
  EXPECT_NEAR(waves.frequency, 0.07, 1e-4);
  EXPECT_NEAR(waves.speed, 1.7, 1e-12);
  EXPECT_NEAR(waves.crest, 1.8, 1e-3);
  EXPECT_NEAR(waves.trough, 0.8, 1e-9);
}

TEST(PassingWaves, TheSpectrumHoldsTheVariance) {
  const PassingWaves waves = passing_waves(signals_of([](double t) { return 0.1 * std::sin(0.3 * t); }, 700));
  EXPECT_NEAR(waves.rms, 0.1 / std::numbers::sqrt2, 2e-4);
  EXPECT_NEAR(waves.spacing * std::reduce(waves.density.begin(), waves.density.end()), 0.005, 1e-5);
}

TEST(PassingWaves, AStillOrDriftingSurfaceHasNoFrequency) {
  EXPECT_TRUE(std::isnan(passing_waves(signals_of([](double) { return 0.0; }, 100)).frequency));
  EXPECT_TRUE(std::isnan(passing_waves(signals_of([](double t) { return 1e-3 * t; }, 100)).speed));
  EXPECT_TRUE(std::isnan(passing_waves(signals_of([](double t) { return std::sin(t); }, 10)).crest));
}

}  // namespace
}  // namespace stillfilm
