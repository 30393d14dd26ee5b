#include "io/gain_file.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include "case/build.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

TEST(GainFile, GivesBackExactlyWhatWasWritten) {
  const auto path =
      std::filesystem::temp_directory_path() / ("stillfilm-gain-" + std::to_string(getpid()) + ".nc");
  for (const char* text : {"grid = {nx = 8, nz = 7}\nactuators.grid = [4, 2]",
                           "grid = {nx = 9, nz = 1}\nactuators.grid = [3, 1]\ncontrol.model = 'benney'",
                           "grid = {nx = 6, nz = 6, ny = 3}\nactuators = {grid = [2, 3], stagger = 'x'}\n"
                           "control.model = 'navier-stokes'"}) {
    const Case c = parse_case(text);
    const Design design = request_of(c).lqr_gain({});
    write_gain_file(path, design);
    const Design stored = read_gain_file(path);
    std::filesystem::remove(path);
    EXPECT_EQ(stored.conditions.plant.model, design.conditions.plant.model);
    EXPECT_EQ(stored.riccati_residual, design.riccati_residual);
    EXPECT_EQ(stored.uncontrollable_modes, design.uncontrollable_modes);
    EXPECT_EQ(stored.gain.grid(), design.gain.grid());
    ASSERT_EQ(stored.gain.lattice().positions(), design.gain.lattice().positions());
    ASSERT_EQ(stored.gain.components(), design.gain.components());
    for (int i = 0; i < design.gain.lattice().count(); ++i) {
      for (int s = 0; s < design.gain.components(); ++s)
        EXPECT_EQ(stored.gain.spectrum(i, s), design.gain.spectrum(i, s));
    }
  }
}

}  // namespace
}  // namespace stillfilm
