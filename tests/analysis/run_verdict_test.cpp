#include "analysis/run_verdict.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "core/random.hpp"

namespace stillfilm {
namespace {

/// A wave grows until t = 0, which the verdict must ignore, and then follows `rms`.
RunVerdict verdict_on(const std::function<double(double)>& rms, const VerdictContext& context = {},
                      int end = 100) {
  std::vector<Sample> series;
  for (int t = -20; t <= end; ++t)
    series.push_back({.t = 1.0 * t, .rms = t < 0 ? rms(0) * std::exp(0.2 * t) : rms(t)});
  return judge_run(series, context);
}

double fitted_growth(const RunVerdict& verdict) { return verdict.fit ? verdict.fit->growth : NAN; }

TEST(RunVerdict, FitsTheSlowestOfTwoDecays) {
  const RunVerdict verdict =
      verdict_on([](double t) { return 0.2 * std::exp(-0.3 * t) + 0.05 * std::exp(-0.05 * t); });
  EXPECT_EQ(verdict.verdict, Verdict::stabilised);
  EXPECT_NEAR(fitted_growth(verdict), -0.05, 1e-6);
}

TEST(RunVerdict, SeesThroughThreeOrMorePeriodsOfAnOscillation) {
  for (double period = 2.3; period < 50.0 / 3; period += 0.7) {
    const auto rms = [&](double t) {
      return 0.1 * std::exp(-0.04 * t) * (1 + 0.6 * std::cos(2 * pi * t / period));
    };
    EXPECT_NEAR(fitted_growth(verdict_on(rms)), -0.04, 0.002) << period;
  }
}

TEST(RunVerdict, RoundOffThatCrossesItsFloorIsNoWave) {
  for (const double last_blip : {90, 100}) {
    const RunVerdict verdict = verdict_on([&](double t) {
      return 0.1 * std::exp(-0.7 * t) +
             (t > last_blip - 3 && t <= last_blip ? 2e-13 * (t - last_blip + 3) : 1e-16);
    });
    EXPECT_EQ(verdict.verdict, Verdict::stabilised);
    EXPECT_NEAR(fitted_growth(verdict), -0.7, 1e-3);
  }
}

TEST(RunVerdict, FitsTheDecayBeforeRoundOff) {
  Random random(1);
  const RunVerdict verdict =
      verdict_on([&](double t) { return 0.1 * std::exp(-0.7 * t) + 1e-16 * random.uniform(); });
  EXPECT_EQ(verdict.verdict, Verdict::stabilised);
  EXPECT_NEAR(fitted_growth(verdict), -0.7, 1e-3);
}

TEST(RunVerdict, FitsTheDecayBeforeANoiseFloor) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const auto rms = [&](double t) {
      return std::hypot(0.2 * std::exp(-0.1 * t), 4e-4 * (1 + 0.1 * random.normal()));
    };
    const RunVerdict verdict = verdict_on(rms, {.sensor_noise = 1e-3}, 200);
    EXPECT_EQ(verdict.verdict, Verdict::stabilised);
    EXPECT_NEAR(fitted_growth(verdict), -0.1, 0.005);
    EXPECT_EQ(verdict_on(rms, {.sensor_noise = 1e-3, .predicted_growth = 0.02}, 200).verdict,
              Verdict::not_stabilised);
  }
}

TEST(RunVerdict, AWaveAboveTheNoiseIsNoFloor) {
  const auto rms = [](double t) { return 0.05 + 0.2 * std::exp(-0.3 * t); };
  EXPECT_EQ(verdict_on(rms, {.sensor_noise = 1e-3}).verdict, Verdict::not_stabilised);
}

TEST(RunVerdict, TellsASlowDecayFromSettlingOnAWave) {
  const auto rms = [](double t) { return 0.1 + 0.2 * std::exp(-0.03 * t); };
  EXPECT_EQ(verdict_on(rms, {.predicted_growth = -0.001}).verdict, Verdict::decaying);
  EXPECT_EQ(verdict_on(rms, {.predicted_growth = 0.02}).verdict, Verdict::not_stabilised);
}

TEST(RunVerdict, ASmallWaveThatGrowsAgainIsNotStabilised) {
  const RunVerdict verdict =
      verdict_on([](double t) { return 0.3 * std::exp(-0.3 * t) + 1e-5 * std::exp(0.02 * t); });
  EXPECT_EQ(verdict.verdict, Verdict::not_stabilised);
  EXPECT_NEAR(fitted_growth(verdict), 0.02, 1e-4);
}

TEST(RunVerdict, ASlowBeatIsNoDecayAtAnyPhase) {
  for (int end = 100; end < 260; end += 7) {
    for (const double drift : {0.0, 0.002}) {
      const auto rms = [&](double t) {
        return 0.13 * std::exp(drift * t) * (1 - 0.3 * std::cos(2 * pi * t / 130));
      };
      EXPECT_EQ(verdict_on(rms, {}, end).verdict, Verdict::not_stabilised) << end;
    }
  }
}

TEST(RunVerdict, HasNoFitForAFlatFilmOrOneSample) {
  const RunVerdict flat = verdict_on([](double) { return 0.0; });
  EXPECT_EQ(flat.verdict, Verdict::stabilised);
  EXPECT_FALSE(flat.fit);
  EXPECT_FALSE(judge_run(std::vector<Sample>{{.rms = 0.1}}, {}).fit);
}

}  // namespace
}  // namespace stillfilm
