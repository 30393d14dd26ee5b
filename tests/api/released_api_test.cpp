// The public C++ API as released. Each line must go on compiling: a name may be added, but none may change.
#include <gtest/gtest.h>

#include <algorithm>
#include <concepts>
#include <type_traits>

#include "stillfilm/stillfilm.hpp"

namespace stillfilm::released {
namespace {

using Path = std::filesystem::path;
using Texts = std::vector<std::string>;
using Values = std::span<const double>;

static_assert(requires(Case c, Destination to, Monitor monitor, RunOptions options,
                       PlacementSettings settings, std::vector<Mode> modes, Path path, Texts texts,
                       std::complex<double> k) {
  { stability(c) } -> std::same_as<Summary>;
  stability(c, modes, to, monitor);
  { design(c) } -> std::same_as<Summary>;
  design(c, to, monitor);
  { check(c) } -> std::same_as<Summary>;
  check(c, to, monitor);
  { run(c, to) } -> std::same_as<Summary>;
  run(c, to, options, monitor);
  { place(c, settings) } -> std::same_as<Summary>;
  place(c, settings, to, monitor);
  { read_case(path) } -> std::same_as<Case>;
  read_case(path, texts);
  { parse_case("") } -> std::same_as<Case>;
  parse_case("", texts, path);
  { film_of(Fluid{}, 1.0) } -> std::same_as<Film>;
  { spectrum(Model::benney, c.film, k) } -> std::same_as<std::vector<std::complex<double>>>;
  spectrum(Model::benney, c.film, k, k, 8);
  monitor.throw_if_stopped();
});

static_assert(requires(const Summary summary) {
  Summary(std::string());
  { summary.json() } -> std::same_as<const std::string&>;
  { summary.has("") } -> std::same_as<bool>;
  { summary.number("") } -> std::same_as<double>;
  { summary.text("") } -> std::same_as<std::string>;
});

static_assert(requires(Simulation simulation, Case c, FeedbackLaw law, Monitor monitor, Values values) {
  Simulation(c);
  Simulation(c, law, monitor);
  { simulation.time() } -> std::same_as<double>;
  { simulation.film() } -> std::same_as<FilmState>;
  simulation.advance_to(1.0);
  simulation.advance_to(1.0, monitor);
  simulation.hold(values);
  { simulation.save() } -> std::same_as<std::map<std::string, std::vector<double>>>;
  simulation.restore(SavedSimulation{});
});

static_assert(requires(Controller controller, Path path, Values heights) {
  Controller(path);
  { controller.sensors() } -> std::same_as<const std::vector<Point>&>;
  { controller.actuators() } -> std::same_as<const std::vector<Point>&>;
  { controller.interval() } -> std::same_as<double>;
  { controller.delay() } -> std::same_as<double>;
  { controller.update(heights) } -> std::same_as<Values>;
  controller.observe(heights);
  controller.reset();
});

static_assert(requires(Case c, Destination to, Monitor monitor, Path path, std::vector<double> frequencies) {
  { spatial_stability(c) } -> std::same_as<Summary>;
  spatial_stability(c, frequencies, to, monitor);
  { robust(c) } -> std::same_as<Summary>;
  robust(c, RobustSettings{}, to, monitor);
  { stillfilm::wave(c) } -> std::same_as<Summary>;
  stillfilm::wave(c, WaveSettings{}, to, monitor);
  { export_results(path, {}, to) } -> std::same_as<Summary>;
  export_results(path, ExportSettings{}, to, monitor);
  { replay(path, path, to) } -> std::same_as<Summary>;
  replay(path, path, to, monitor);
  { run(c) } -> std::same_as<Summary>;
});

static_assert(requires(Simulation simulation, Controller controller, Values heights) {
  { simulation.grid() } -> std::same_as<Grid>;
  { simulation.flow() } -> std::same_as<FilmFlow>;
  simulation.reseed_sensors(std::uint64_t{1});
  simulation.reseed_inlet(std::uint64_t{1});
  { controller.update_partial(heights) } -> std::same_as<Values>;
  controller.observe_partial(heights);
});

// Programs read, assign and print these as the numbers that they are.
static_assert(requires(Case c, double number, bool flag) {
  number = c.simulation.dt * c.simulation.tolerance;
  c.simulation.dt = c.simulation.tolerance = number;
  c.simulation.dt /= 2;
  c.simulation.dt_given = flag;
  std::min(c.simulation.dt, c.simulation.tolerance);
  std::max(c.simulation.dt, 1.0);
});

static_assert(std::equality_comparable<StoredFields> && std::equality_comparable<Point>);
static_assert(std::movable<Simulation> && std::movable<Controller> && std::totally_ordered<Mode>);
static_assert(std::same_as<FeedbackLaw, std::function<void(const Surface&, std::span<double>)>>);

template <class... Errors>
constexpr bool are_errors = (std::derived_from<Errors, Error> && ...);
static_assert(are_errors<InputError, IoError, NumericalError, Breakdown, Interrupted>);
static_assert(std::derived_from<Error, std::runtime_error>);

static_assert(int(Model::navier_stokes) == 0 && int(Model::weighted_residual) == 1 &&
              int(Model::benney) == 2);
static_assert(int(Law::none) == 0 && int(Law::lqr) == 1 && int(Law::proportional) == 2 && int(Law::lqg) == 3);
static_assert(int(Law::static_output) == 4 && int(Ends::periodic) == 0 && int(Ends::open) == 1);
static_assert(int(Cost::model) == 0 && int(Cost::height) == 1 && int(Cost::height_and_flux) == 2);
static_assert(int(Stagger::none) == 0 && int(Stagger::x) == 1 && int(Stagger::z) == 2);
static_assert(int(Pattern::regular) == 0 && int(Pattern::perturbed) == 1 && int(Pattern::random) == 2 &&
              int(Pattern::quasirandom) == 3);

/// Whether the values are 1, 2, 3 and so on.
bool counts(auto... values) {
  int next = 0;
  return ((values == ++next) && ...);
}

// Users list members in order as well as by name, so a new one must come last.
TEST(ReleasedApi, StructsKeepTheirMembersInOrder) {
  const Layout layout{{2, 3}, Stagger::x, Pattern::perturbed, 0.1, 4, {{5, 6}}};
  const Case c{
      {1, 2, 3, Fluid{4, 5, 6, 7, 8}},  {1, 2},         {1, 2, 3},
      {{{{1, 2}, 3, 4}}, 5, 6, "from"}, {layout, 1, 2}, {Law::lqg, Model::benney, 1, 2, 3, 4, "gain"},
      {Model::benney, 1, 2, 3, 4},      {1, 2},         {layout, 1, 2, 3, 4, 5}};
  const Fluid fluid = c.film.fluid.value_or(Fluid{});
  const Wave wave = c.initial.waves.at(0);
  EXPECT_TRUE(counts(c.film.reynolds, c.film.capillary, c.film.angle_rad, fluid.density, fluid.viscosity,
                     fluid.surface_tension, fluid.thickness, fluid.gravity));
  EXPECT_TRUE(counts(c.domain.length, c.domain.width) && counts(c.grid.nx, c.grid.nz, c.grid.ny));
  EXPECT_TRUE(counts(wave.mode.n, wave.mode.m, wave.amplitude, wave.phase, c.initial.noise, c.initial.seed));
  EXPECT_TRUE(counts(10 * layout.jitter, layout.grid[0], layout.grid[1], layout.seed, layout.positions[0].x,
                     layout.positions[0].z));
  EXPECT_TRUE(counts(c.actuators.width, c.actuators.limit));
  EXPECT_TRUE(counts(c.control.weight, c.control.flux, c.control.gain, c.control.offset));
  EXPECT_TRUE(counts(c.simulation.start, c.simulation.end, c.simulation.dt, c.simulation.tolerance));
  EXPECT_TRUE(counts(c.output.interval, c.output.checkpoint_seconds));
  EXPECT_TRUE(
      counts(c.sensors.noise, c.sensors.interval, c.sensors.delay, c.sensors.warm_up, c.sensors.seed));
  EXPECT_TRUE(c.initial.from == "from" && c.control.gain_file == "gain" && c.control.law == Law::lqg);
  EXPECT_TRUE(c.control.model == c.simulation.model && c.sensors.layout.stagger == Stagger::x &&
              c.actuators.layout.pattern == Pattern::perturbed);

  const PlacementSettings placement{1, 2, 3, 4, 5};
  EXPECT_TRUE(counts(placement.count, placement.target_growth, placement.seconds, placement.seed,
                     placement.max_gain));
  const FilmState film{1, 2, 3, 4, {5}, {6}, {7}, {8}, {9}};
  EXPECT_TRUE(counts(film.time, film.rms, film.injected, film.cost, film.h[0], film.q[0], film.f[0],
                     film.amplitudes[0], film.readings[0]));
  const Surface surface{film.injected + 1, film.h, film.q, film.f};
  EXPECT_TRUE(counts(surface.time - 3, surface.h[0] - 3, surface.q[0] - 3, surface.readings[0] - 3));
  const Destination to{"folder", true, false};
  const RunOptions options{true, {}};
  EXPECT_TRUE(to.directory == "folder" && to.overwrite && !to.report && options.resume && !options.law);
  const Monitor monitor{{}, {}, [] { return true; }};
  EXPECT_TRUE(!monitor.progress && !monitor.warn && monitor.stop_requested());
}

TEST(ReleasedApi, TheMembersOfPlatesPumpsAndTargetsKeepTheirOrder) {
  const Heights heights{{{1}}, {"doubt"}};
  const Layout layout{{}, {}, {}, 0, 0, {}, {"doubt"}};
  const Case c{{},
               {0, 0, Ends::open},
               {0, 0, 0, {false, true, false}},
               {{}, 0, 0, "", heights, 2},
               {layout, 0, 0, 1, 2, 3, {4}},
               {{}, {}, 0, 0, 0, 0, "", Cost::height, std::array{1.0, 2.0}, 3},
               {{}, 0, 0, 0, 0, 1, true},
               {0, 0, {false, true, true, false}},
               {{}, 0, 0, 0, 0, 0, 1, 2, 3, 4, {5}},
               {{{1, 2, 3, 4}}, 5, 6, 7},
               {{"key", "text"}},
               {{{{1, 2}, 3, 4}}, heights}};
  EXPECT_TRUE(c.domain.ends == Ends::open && c.grid.automatic[1] && !c.grid.automatic[2]);
  EXPECT_TRUE(counts(c.initial.heights.rows[0][0], c.initial.wave));
  EXPECT_TRUE(c.target.heights.doubts == c.actuators.layout.doubts && c.target.waves[0].phase == 4);
  EXPECT_TRUE(counts(c.actuators.diameter, c.actuators.lag, c.actuators.strength, c.actuators.dead[0]));
  EXPECT_TRUE(c.control.cost == Cost::height && c.control.protect == (std::array{1.0, 2.0}) &&
              c.control.floor == 3);
  EXPECT_TRUE(c.simulation.accuracy == 1 && c.simulation.dt_given && c.spellings.at("key") == "text");
  const StoredFields fields = c.output.fields;
  EXPECT_TRUE(!fields.q && fields.f && fields.velocity && !fields.wall_shear);
  EXPECT_TRUE(counts(c.sensors.height_disturbance, c.sensors.velocity_disturbance,
                     c.sensors.disturbance_roll_off, c.sensors.least_noise, c.sensors.dead[0]));
  const InletWave wave = c.inlet.waves.at(0);
  EXPECT_TRUE(counts(wave.frequency, wave.amplitude, wave.m, wave.phase, c.inlet.noise, c.inlet.cutoff,
                     c.inlet.seed));

  const RobustSettings margins{1, 2};
  const WaveSettings branch{1, 2, 3};
  const ExportSettings exported{"vtk", 1};
  const FilmFlow flow{{1}, {2}, {3}, {4}, {5}, {6}};
  EXPECT_TRUE(counts(margins.seed, margins.outlet_ratio) && exported.format == "vtk" && exported.order == 1);
  EXPECT_TRUE(counts(branch.crests, branch.to_reynolds, branch.to_length));
  EXPECT_TRUE(counts(flow.s[0], flow.u[0], flow.v[0], flow.w[0], flow.wall_shear[0], flow.wall_shear_z[0]));
}

}  // namespace
}  // namespace stillfilm::released
