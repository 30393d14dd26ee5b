#include "stillfilm/case_file.hpp"

#include <locale>

#include "case/build.hpp"
#include "case/complaint.hpp"
#include "case/keys.hpp"
#include "case/layout.hpp"
#include "case/validate.hpp"
#include "case/write.hpp"
#include "core/random.hpp"

namespace stillfilm {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

const std::string water =
    "[film]\ndensity = 1000\nviscosity = 1e-3\nsurface_tension = 0.072\nangle_deg = 30\ngravity = 10\n";

void expect_rejected(const std::string& text, const std::vector<std::string>& parts,
                     const std::vector<std::string>& overrides = {}) {
  expect_complaint([&] { parse_case(text, overrides, "my.toml"); }, parts);
}

TEST(ReadCase, NothingGivesTheDefaults) {
  EXPECT_THAT(differing_keys(read_case({}), Case{}), IsEmpty());
  EXPECT_EQ(parse_case("[film]\nangle_deg = 60\n[sensors]\n").film.angle_rad, Film{}.angle_rad);
}

TEST(ReadCase, OverridesTakeTomlValuesAndBareWords) {
  const Case c = parse_case("[film]\nreynolds = 5\ncapillary = 0.1",
                            {"film.reynolds=7", "film.reynolds = 20", "control.law=none",
                             "actuators.stagger='z'", "actuators.grid=[4, 2]", "control.flux=measured",
                             "simulation.dt=.05", "grid.nx=32.0", "initial.from=2024-01-01"});
  EXPECT_EQ(c.film.reynolds, 20);
  EXPECT_EQ(c.film.capillary, 0.1);
  EXPECT_EQ(c.control.law, Law::none);
  EXPECT_EQ(c.actuators.layout.stagger, Stagger::z);
  EXPECT_THAT(c.actuators.layout.grid, ElementsAre(4, 2));
  EXPECT_FALSE(c.control.flux.has_value());
  EXPECT_EQ(c.simulation.dt, 0.05);
  EXPECT_EQ(c.grid.nx, 32);
  EXPECT_EQ(c.initial.from, std::filesystem::current_path() / "2024-01-01");
}

TEST(ReadCase, AnOverrideReplacesItsRival) {
  EXPECT_EQ(parse_case("film.angle_deg = 30", {"film.angle_rad=1"}).film.angle_rad, 1);
  const Case placed =
      parse_case("[actuators]\ngrid = [4, 4]\nstagger = 'x'", {"actuators.positions=[[1, 2]]"});
  EXPECT_THAT(placed.actuators.layout.positions, ElementsAre(Point{1, 2}));
  EXPECT_THAT(
      parse_case("actuators.file = 'absent.csv'", {"actuators.grid=[2, 2]"}).actuators.layout.positions,
      IsEmpty());
  EXPECT_FALSE(parse_case(water + "thickness = 1e-4", {"film.reynolds=3", "film.capillary=1"}).film.fluid);
  const Film slower = parse_case(water + "thickness = 1e-4", {"film.reynolds=3"}).film;
  EXPECT_TRUE(slower.fluid);
  EXPECT_NEAR(slower.reynolds, 3, 1e-12);
  expect_rejected(water + "thickness = 1e-4", {"film.capillary", "conflicts", "my.toml:2"},
                  {"film.capillary=3"});
  expect_rejected("", {"conflicts with film.angle_deg"}, {"film.angle_deg=30", "film.angle_rad=1"});
}

TEST(ReadCase, DefaultsFollowTheGridButGivenValuesDoNot) {
  for (const std::string& text : {std::string(), to_toml(Case{})}) {
    const Case c = parse_case(text, {"grid.nz=1"});
    ASSERT_EQ(c.initial.waves.size(), 1);
    EXPECT_EQ(c.initial.waves[0].mode, (Mode{1, 0}));
    EXPECT_THAT(c.actuators.layout.grid, ElementsAre(8, 1));
  }
  EXPECT_EQ(parse_case("", {"grid.nx=3", "grid.nz=3"}).initial.waves.size(), 3);
  expect_rejected("actuators.grid = [4, 4]", {"my.toml:1", "grid.nz = 1", "[4, 1]"}, {"grid.nz=1"});
}

TEST(ReadCase, ALiquidGivesTheNumbers) {
  // U = 1000 × 10 × sin 30° × (2e-4)² / 2e-3 = 0.1 m/s.
  for (const char* size : {"thickness = 2e-4", "flow_rate = 1.3333333333333333e-5"}) {
    const Film film = parse_case(water + size).film;
    EXPECT_NEAR(film.reynolds, 20, 1e-12);
    EXPECT_NEAR(film.capillary, 1e-4 / 0.072, 1e-16);
    EXPECT_NEAR(film.fluid.value_or(Fluid{}).thickness, 2e-4, 1e-18);
  }
  expect_rejected(water, {"needs film.thickness or film.flow_rate"});
  expect_rejected(water + "flow_rate = -1", {"my.toml:7: film.flow_rate = -1", "positive"});
  expect_rejected(water + "thickness = 0.2", {"my.toml:7: film.thickness", "Re = 2e+10", "units"});
}

TEST(ReadCase, ErrorsNameFileLineKeyValueAndRule) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> examples = {
      {"[film]\n\nreynolds = -1", {"my.toml:3: film.reynolds = -1: must be positive"}},
      {"[film]\nreynolds = nan", {"my.toml:2: film.reynolds = nan: must be finite"}},
      {"[film]\nreynolds = '12'", {"my.toml:2: film.reynolds = \"12\": must be a number"}},
      {"[film]\nreynolds = true", {"film.reynolds = true: must be a number"}},
      {"[film]\nreynolds = 12,5", {"my.toml:2: reynolds = 12,5", "0.5"}},
      {"[film]\nangle_rad = 60", {"my.toml:2: film.angle_rad = 60", "degrees", "angle_deg"}},
      {"[film]\nangle_deg = 180", {"film.angle_deg = 180", "between 0 and 180"}},
      {"[film]\nangle_deg = 6\nangle_rad = 1", {"my.toml:3: film.angle_rad", "film.angle_deg (my.toml:2)"}},
      {"film.reynolds = 1\n'film.reynolds' = 2", {"my.toml:2", "twice"}},
      {"film = 3", {"[film]"}},
      {"grid.nx = 64.5", {"grid.nx = 64.5: must be a whole number"}},
      {"grid.nx = 99999999999", {"grid.nx = 99999999999", "65536"}},
      {"grid.nx = 8192\ngrid.nz = 8192", {"limit of 16777216 points"}},
      {"control.law = 'LQR'", {"did you mean \"lqr\"?"}},
      {"control.law = lqr", {"my.toml:1: control.law = lqr", "quotes"}},
      {"control.law = “lqr”", {"my.toml:1", "curly quote"}},
      {"control.weight = 1", {"control.weight = 1", "between 0 and 1"}},
      {"control.flux = 'measure'", {"\"measured\""}},
      {"simulation.start = 200", {"my.toml:1: simulation.start = 200", "simulation.end (100)"}},
      {"output.interval = 1e-9", {"output.interval", "limit of 10000000"}},
      {"actuators.grid = [0, 8]", {"actuators.grid = [0, 8]", "1 or more"}},
      {"actuators.grid = [1000, 1000]", {"limit of 65536 actuators"}},
      {"actuators.count = 9", {"actuators.pattern"}},
      {"actuators.seed = -1", {"actuators.seed = -1"}},
      {"actuators.positions = []", {"one or more points"}},
      {"actuators.positions = [\n[1, 2],\n[3]]", {"my.toml:3: actuators.positions"}},
      {"actuators.positions = [\n[1, 2],\n[3, 400]]", {"my.toml:3", "point 2, (3, 400)", "outside"}},
      {"[actuators]\npositions = [[1, 2]]\nstagger = 'x'",
       {"my.toml:3", "conflicts with actuators.positions"}},
      {"[actuators]\ngrid = [2, 2]\nfile = 'a.csv'", {"my.toml:3", "conflicts with actuators.grid"}},
      {"sensors.file = 'absent.csv'", {"my.toml:1: sensors.file", "cannot read absent.csv"}},
      {"initial.waves = [\n{mode = [1, 0], amplitude = 0.1},\n{mode = [32, 0], amplitude = 0.1}]",
       {"my.toml:3: initial.waves", "mode [32, 0]", "|n| ≤ 31"}},
      {"initial.waves = [{mode = [1, 0], amplitude = 0.6}, {mode = [0, 3], amplitude = 0.6}]",
       {"h > 0", "-0.2"}},
      {"initial.waves = [{mode = [1, 0], amplitde = 0.6}]", {"did you mean amplitude?"}},
      {"initial.waves = [{mode = [1, 0]}]", {"amplitude = a"}},
      {"initial.noise = 0.5", {"initial.noise = 0.5", "h > 0"}},
      {"format_version = 2\nnew_key = 1", {"format_version = 2", "newer"}},
      {"[sweep]\n'film.reynolds' = [1]", {"stillfilm sweep"}},
      {"a = " + std::string(100'000, '['), {"limit of 16 levels"}},
  };
  for (const auto& [text, parts] : examples) expect_rejected(text, parts);
  expect_rejected("", {"--set: grid.nx = 0", "from 3 to"}, {"grid.nx=0"});
  expect_rejected("", {"section.key=VALUE"}, {"grid.nx"});
  expect_rejected("", {"actuators.grid", "not a valid TOML value"}, {"actuators.grid=[4,"});
}

TEST(ReadCase, LargeWavesMayStartIfTheirTroughsDoNotMeet) {
  // The lowest h is 1 − 0.675.
  EXPECT_NO_THROW(
      parse_case("initial.waves = [{mode = [1, 0], amplitude = 0.6}, {mode = [2, 0], amplitude = 0.6}]"));
}

TEST(ReadCase, AnUnknownKeySuggestsTheNearest) {
  for (const auto& [typed, meant] :
       std::vector<std::pair<std::string, std::string>>{{"film.renyolds", "film.reynolds"},
                                                        {"film.Re", "film.reynolds"},
                                                        {"film.angle", "film.angle_deg"},
                                                        {"reynolds", "film.reynolds"},
                                                        {"grid.dt", "simulation.dt"},
                                                        {"actuator.width", "actuators.width"},
                                                        {"Control.Law", "control.law"},
                                                        {"simulation.ned", "simulation.end"}}) {
    expect_rejected("\n" + typed + " = 1",
                    {"my.toml:2: " + typed, "unknown key; did you mean " + meant + "?"});
  }
  expect_rejected("[flim]", {"my.toml:1: flim", "unknown key"});
}

TEST(ReadCase, TheLocaleChangesNothing) {
  struct German : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new German));
  const Case c = parse_case("film.reynolds = 1234.5", {"domain.length=1.250"});
  const std::string text = to_toml(c);
  std::locale::global(before);
  EXPECT_EQ(c.film.reynolds, 1234.5);
  EXPECT_EQ(c.domain.length, 1.25);
  EXPECT_EQ(text, to_toml(c));
}

TEST(ReadCase, ADefaultThatIsGivenIsHeeded) {
  for (Case c : {Case{}, parse_case("")}) {
    EXPECT_DOUBLE_EQ(c.simulation.dt, 0.1);
    EXPECT_DOUBLE_EQ(c.simulation.tolerance, 1e-5);
    EXPECT_EQ(rig_of(c).step, 0.1);
    EXPECT_EQ(value_of(c, "simulation.dt"), "unset");
    EXPECT_EQ(setup_of(c, {}).tolerance, 1);
    c.simulation.dt = 0.1;
    c.simulation.tolerance = 1e-5;
    for (const Case& given : {c, parse_case(to_toml(c))}) {
      EXPECT_EQ(setup_of(given, {}).longest_step, 0.1);
      EXPECT_EQ(setup_of(given, {}).tolerance, 1e-5);
    }
  }
}

TEST(WriteCase, ReadsBackExactly) {
  for (int seed = 0; seed < 50; ++seed) {
    Random random(seed);
    Case c;
    c.film = {100 * random.uniform(), random.uniform(), 3 * random.uniform()};
    if (seed % 2 == 0) c.film = film_of({1000, 1e-3, 0.07, 1e-3 * random.uniform()}, c.film.angle_rad);
    c.initial.waves = {{{-3, 2}, random.uniform() / 2, random.normal()}};
    c.actuators.layout.positions = {{random.uniform(), -0.0}, {1e-300, 32 * random.uniform()}};
    c.sensors.layout = {.grid = {3, 5}, .pattern = Pattern::perturbed, .seed = (1ULL << 63U) - 1};
    c.control.gain_file = "/a \"b\"\\\n/плёнка 膜.nc";
    const Case back = parse_case(to_toml(c));
    EXPECT_EQ(back.film.reynolds, c.film.reynolds);
    EXPECT_EQ(back.film.angle_rad, c.film.angle_rad);
    EXPECT_EQ(back.initial.waves.at(0).phase, c.initial.waves[0].phase);
    EXPECT_EQ(back.actuators.layout.positions, c.actuators.layout.positions);
    EXPECT_EQ(back.sensors.layout.seed, c.sensors.layout.seed);
    EXPECT_EQ(back.control.gain_file, c.control.gain_file);
    EXPECT_EQ(to_toml(back), to_toml(c));
  }
}

TEST(WriteCase, EachKeyHasAPlaceOfItsOwn) {
  const Case base = parse_case(
      "sensors.grid = [2, 2]\ndomain.ends = 'open'\nheat.prandtl = 7\nsolute.schmidt = 500\n"
      "[[actuators]]\n[[actuators]]\ngrid = [2, 2]");
  int plain_keys = 0;
  for (const std::string_view name : key_names()) {
    const std::string key(name);
    if (GroupKey(key).group >= group_count(base)) continue;
    if (value_of(base, key).find_first_not_of("-.e0123456789") != std::string::npos) continue;
    const bool whole = key.starts_with("grid.") || key.ends_with("seed");
    const Case changed = parse_case(to_toml(base), {key + (whole ? "=7" : "=0.0625")});
    EXPECT_THAT(differing_keys(base, changed), ElementsAre(key));
    ++plain_keys;
  }
  EXPECT_GT(plain_keys, 25);
}

TEST(Validate, NamesTheKeyOfACaseBuiltInCode) {
  Case c;
  c.simulation.dt = NAN;
  expect_complaint([&] { validate(c); }, {"simulation.dt = nan: must be positive"});
  c = {};
  c.film.fluid = Fluid{1000, 1e-3, 0.07, 1e-4};
  expect_complaint([&] { validate(c); }, {"film.reynolds = 12", "film_of"});
}

TEST(Validate, CautionsAgainstKeysWithNoEffect) {
  EXPECT_THAT(cautions({}), IsEmpty());
  EXPECT_THAT(cautions(parse_case("sensors.noise = 0.1")), ElementsAre(testing::HasSubstr("lqg")));
  EXPECT_THAT(cautions(parse_case("control.gain = 3")), ElementsAre(testing::HasSubstr("proportional")));
  EXPECT_THAT(cautions(parse_case("actuators.positions = [[-1, 2]]")),
              ElementsAre(testing::HasSubstr("wrapped")));
}

}  // namespace
}  // namespace stillfilm
