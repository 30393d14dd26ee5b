#include <gmock/gmock.h>

#include "stillfilm/stillfilm.hpp"
#include "storage/files.hpp"
#include "storage/scratch_folder.hpp"

#include <algorithm>
#include <numeric>

namespace stillfilm {
namespace {

Case small_film(std::vector<std::string> overrides = {}) {
  overrides.insert(overrides.begin(), {"grid.nx=32", "grid.nz=1", "simulation.start=-2", "simulation.end=4"});
  return parse_case("", overrides);
}

TEST(PublicApi, ALawOfOnesOwnMatchesTheSameLawBuiltIn) {
  // With a limit its steps look out for corners too.
  Simulation built_in(small_film({"control.law=proportional", "control.gain=0.7", "actuators.limit=1e9"}));
  Simulation own(small_film({"sensors.grid=[8,1]"}),
                 [](const Surface& surface, std::span<double> amplitudes) {
                   for (std::size_t i = 0; i < amplitudes.size(); ++i)
                     amplitudes[i] = -0.7 * (surface.readings[i] - 1);
                 });
  built_in.advance_to(4);
  own.advance_to(4);
  EXPECT_GT(own.film().cost, 0);
  EXPECT_THAT(own.film().h, ::testing::Pointwise(::testing::DoubleNear(1e-12), built_in.film().h));
}

TEST(PublicApi, AWaveIsFoundStartedFromAndLookedInto) {
  Case c = small_film();
  c.grid.nx = 48;
  const double crest = wave(c).number("wave.max_h");
  c.initial = {.waves = {}, .wave = 1};
  Simulation simulation(c);
  EXPECT_NEAR(std::ranges::max(simulation.film().h), crest, 0.01);
  const FilmFlow flow = simulation.flow();
  EXPECT_EQ(flow.u.size(), 48 * flow.s.size());
  EXPECT_NEAR(std::reduce(flow.wall_shear.begin(), flow.wall_shear.end()) / 48, 2, 0.01);
}

TEST(PublicApi, HeldAmplitudesInjectTheirVolume) {
  Simulation simulation(small_film({"control.law=none", "simulation.start=0"}));
  simulation.hold(std::vector(8, 0.01));
  simulation.advance_to(2);
  EXPECT_NEAR(simulation.film().injected, 8 * 0.01 * 2 / 32, 1e-12);
}

TEST(PublicApi, ARunWithALawOfOnesOwnResumesOnlyWithOne) {
  const ScratchFolder folder;
  const Destination to{.directory = folder.path(), .report = false};
  const FeedbackLaw law = [](const Surface& surface, std::span<double> a) { a[0] = 1 - surface.h[4]; };
  const Summary summary = run(small_film(), to, {.law = law});
  EXPECT_EQ(summary.text("run.law"), "user");
  EXPECT_FALSE(summary.has("closed_loop"));
  EXPECT_THROW(run(small_film(), to, {.resume = true}), InputError);
  EXPECT_EQ(run(small_film({"simulation.end=6"}), to, {true, law}).number("run.end"), 6);
}

TEST(PublicApi, TheSpectrumAgreesWithTheSummaryOfStability) {
  const Case c;
  const Summary summary = stability(c, {{1, 1}});
  const double k = 2 * std::numbers::pi / 32;
  const std::complex<double> leading = spectrum(Model::navier_stokes, c.film, k, k).front();
  EXPECT_NEAR(leading.real(), 0.02091020, 1e-8);
  EXPECT_NEAR(summary.number("stability.navier-stokes.modes.0.frequency"), -leading.imag(), 1e-8);
  EXPECT_THROW(summary.number("command"), InputError);
  EXPECT_THROW(summary.text("stability.benney.modes.x"), InputError);
}

TEST(PublicApi, RefusesABadCaseBuiltByHand) {
  const Case c{.film = {.reynolds = -1}};
  const auto names_the_key = ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("film.reynolds"));
  EXPECT_THAT([&] { design(c); }, names_the_key);
  EXPECT_THAT([&] { Simulation{c}; }, names_the_key);
  EXPECT_THAT([&] { spectrum(Model::benney, c.film, 0.1); }, names_the_key);
}

}  // namespace
}  // namespace stillfilm
