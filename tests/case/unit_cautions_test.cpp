#include "case/unit_cautions.hpp"

#include <gmock/gmock.h>

#include "case/sweep_plan.hpp"
#include "case/text.hpp"
#include "case/validate.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

Case water_with(const std::vector<std::string>& overrides) {
  return read_case(STILLFILM_SOURCE_DIR "/examples/water.toml", overrides);
}

TEST(UnitCautions, ALikelyMistakeIsToldOnceWithTheValueToWrite) {
  // This water is 0.1699 mm thick, and its unit of time is 2.405 ms.
  const std::vector<std::pair<std::vector<std::string>, std::string>> examples = {
      {{"domain.length=0.5"}, "domain.length = 0.5 is read in film thicknesses.*write 294.$"},
      {{"domain.width=0.1"}, "domain.width = 0.1 .*thicknesses"},
      {{"film.surface_tension=72"}, "film.surface_tension = 72 .*mN/m.*write 0.072$"},
      {{"film.density=0.998"}, "film.density = 0.998 .*g/cm³, write 998$"},
      {{"film.angle_deg=1.047"}, "radians .60°., write film.angle_rad = 1.047$"},
      {{"film.angle_deg=0.5"}, "radians"},
      {{"film.viscosity=1"}, "film.viscosity = 1 .*mPa s.*write 0.001$"},
      {{"film.viscosity=1.2", "film.density=789", "film.surface_tension=0.022"}, "mPa s"},
      {{"film.viscosity=1.5", "film.density=13534", "film.surface_tension=0.485"}, "mPa s"},
      {{"film.viscosity=1412", "film.density=1261", "film.surface_tension=0.063"}, "mPa s"},
      {{"film.viscosity=20", "film.surface_tension=0.021", "film.thickness=5e-4"}, "mPa s"},
      {{"film.viscosity=1e-6"}, "kinematic.*write 0.000998$"},
      {{"film.gravity=981"}, "cm/s², write 9.81$"},
      {{"film.gravity=32.2"}, "ft/s²"},
      {{"film.thickness=0.5", "film.viscosity=1", "film.density=1261"},
       "film.thickness is read in m, not mm"},
      {{"film.flow_rate=8e-3"}, "film.flow_rate in m²/s"},
      {{"sensors.delay=0.02"}, "sensors.delay = 0.02 .*meant 0.02 s, write 8.3"},
      {{"sensors.interval=0.01"}, "sensors.interval = 0.01 "},
      {{"output.interval=0.1"}, "output.interval = 0.1 "},
      {{"simulation.end=5"}, "simulation.end = 5 .*meant 5 s"},
      {{"simulation.start=-2"}, "simulation.start = -2 "},
      {{"control.law=lqg", "sensors.warm_up=1"}, "sensors.warm_up = 1 "},
      {{"control.law=proportional", "control.offset=0.002"}, "control.offset = 0.002 "},
      {{"sensors.noise=2e-6"}, "sensors.noise = 2e-06 "},
      {{"actuators.width=0.002"}, "actuators.width = 0.002 "},
      {{"actuators.limit=1e-8"}, "actuators.limit = 1e-08 .*m³/s"},
      {{"actuators.positions=[[0.01, 0.02]]"}, "actuators.positions.*not in m$"},
      {{"sensors.positions=[[0.25, 0.5], [0.75, 0.5]]"}, "sensors.positions.*fractions"},
      {{"actuators.positions=[[8, 8], [17, 17], [25, 25]]"}, "not in mm$"},
  };
  for (const auto& [overrides, pattern] : examples) {
    EXPECT_THAT(unit_cautions(water_with(overrides)), testing::ElementsAre(testing::ContainsRegex(pattern)));
  }
  EXPECT_THAT(cautions(parse_case("film.angle_deg = 1.047")),
              testing::ElementsAre(testing::HasSubstr("radians")));
}

TEST(UnitCautions, OrdinaryLiquidsRaiseNone) {
  const std::vector<Fluid> liquids = {
      {998, 1e-3, 0.072, 1e-4},     {958, 2.8e-4, 0.059, 5e-5},  // Water, cold and boiling.
      {1126, 6e-3, 0.068, 1e-3},    {1235, 0.22, 0.064, 3e-3},     {1261, 1.41, 0.063, 5e-3},  // Glycerol.
      {760, 4.9e-4, 0.0159, 1e-4},  {970, 0.97, 0.021, 1e-3},      {975, 12, 0.0215, 2e-3},  // Silicone oils.
      {13534, 1.5e-3, 0.485, 1e-4}, {6440, 2.4e-3, 0.718, 2e-4},   {512, 5e-4, 0.4, 3e-4},   // Metals.
      {807, 1.6e-4, 0.0089, 5e-5},  {71, 1.3e-5, 0.0019, 5e-5},                              // Cryogens.
      {1420, 10, 0.06, 5e-3},       {998, 1e-3, 0.072, 3e-4, 1.62}};  // Honey, and water on the Moon.
  for (const Fluid& liquid : liquids) {
    Case c;
    c.film = film_of(liquid, c.film.angle_rad);
    EXPECT_THAT(unit_cautions(c), testing::IsEmpty()) << liquid.density;
  }
}

TEST(UnitCautions, DeliberateValuesRaiseNone) {
  for (const char* setting :
       {"film.angle_deg=2.5", "film.angle_deg=4.6", "film.angle_rad=0.02", "sensors.delay=8",
        "sensors.interval=1", "sensors.noise=1e-3", "actuators.positions=[[0, 0]]",
        "actuators.positions=[[50, 30], [150, 100], [50, 170]]"}) {
    EXPECT_THAT(unit_cautions(water_with({setting})), testing::IsEmpty()) << setting;
  }
  EXPECT_THAT(unit_cautions(parse_case("", {"domain.length=0.5", "simulation.end=1"})), testing::IsEmpty());
}

TEST(UnitCautions, NoExampleRaisesOne) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(STILLFILM_SOURCE_DIR "/examples")) {
    if (entry.path().extension() != ".toml") continue;
    SCOPED_TRACE(entry.path().string());
    ++count;
    const std::string text = read_input_file(entry.path());
    if (text.find("[sweep") == std::string::npos) {
      EXPECT_THAT(unit_cautions(read_case(entry.path())), testing::IsEmpty());
      continue;
    }
    const SweepPlan plan(text, {}, entry.path());
    for (int i = 0; i < plan.size(); ++i) EXPECT_THAT(unit_cautions(plan.case_at(i)), testing::IsEmpty());
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace stillfilm
