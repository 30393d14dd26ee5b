#include "workflows/run/run_loop.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/write.hpp"
#include "stillfilm/case_file.hpp"
#include "storage/files.hpp"
#include "storage/scratch_folder.hpp"
#include "workflows/run/run.hpp"
#include "workflows/run/run_start.hpp"

namespace stillfilm {
namespace {

std::vector<double> output_times_of(double start, double end, double interval) {
  const OutputTimes schedule(Case{.simulation = {.start = start, .end = end}, .output = {interval}});
  std::vector<double> times = {start};
  while (times.back() < end) times.push_back(schedule.after(times.back()));
  return times;
}

Case short_run(std::vector<std::string> overrides = {}) {
  overrides.insert(overrides.begin(), {"grid.nx=16", "grid.nz=1", "simulation.model=weighted-residual",
                                       "simulation.start=-4", "simulation.end=3"});
  return parse_case("", overrides);
}

void expect_same_results(const std::filesystem::path& a, const std::filesystem::path& b) {
  for (const char* name : {"series.csv", "fields.nc"}) {
    EXPECT_TRUE(read_whole_file(a / name) == read_whole_file(b / name)) << name << " of " << b;
  }
}

TEST(OutputTimes, AreRoundAndEndOnTheEnd) {
  using ::testing::ElementsAre;
  EXPECT_THAT(output_times_of(-0.3, 0.35, 0.1), ElementsAre(-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.35));
  EXPECT_THAT(output_times_of(0, 1, 5), ElementsAre(0, 1));
  EXPECT_THAT(output_times_of(0, 1, 1.0 / 3), ElementsAre(0, 1.0 / 3, 2.0 / 3, 1));
  EXPECT_THAT(output_times_of(0, 2 + 1e-12, 1), ElementsAre(0, 1, 2 + 1e-12));
  EXPECT_EQ(output_times_of(-100, 100, 0.01).size(), 20'001);
}

TEST(RunLoop, ResumesExactlyFromAStopAtEveryStep) {
  const ScratchFolder folder;
  const Case c =
      short_run({"simulation.start=-1", "simulation.end=1.5", "output.interval=0.7", "simulation.dt=0.25"});
  run_workflow(c, {folder / "whole", false, false}, {}, {});

  int stops = 0;
  bool simulating = false;
  Monitor monitor;
  monitor.progress = [&](const std::string& stage, double done) {
    simulating = stage == "simulating" && done < 1;
  };
  monitor.stop_requested = [&] { return std::exchange(simulating, false); };
  while (!exists(folder / "parts/summary.json") && stops < 100) {
    try {
      run_workflow(c, {folder / "parts", false, false}, monitor, {{.resume = true}});
    } catch (const Interrupted&) {
      ++stops;
    }
  }
  EXPECT_GE(stops, 10);
  expect_same_results(folder / "whole", folder / "parts");
}

TEST(RunLoop, CheckpointsBetweenOutputsWithoutChangingTheResult) {
  const auto run_with = [](const std::string& seconds, int& checkpoints) {
    const Case c =
        short_run({"simulation.dt=0.1", "output.interval=100", "output.checkpoint_seconds=" + seconds});
    ClosedLoopSimulation simulation(setup_of(c), open_chain(rig_of(c)));
    run_to_end(c, simulation, std::nullopt, {[](const Snapshot&) {}, [&] { ++checkpoints; }}, {});
    return simulation.state();
  };
  int many = 0, few = 0;
  EXPECT_EQ(run_with("1e-9", many), run_with("1000", few));
  EXPECT_GE(many, 70);
  EXPECT_EQ(few, 1);
}

TEST(UncontrolledPhase, IsSharedOnlyByCasesWithTheSameFilm) {
  const auto phase = [](const std::vector<std::string>& overrides) {
    const std::optional<Case> part = uncontrolled_phase(short_run(overrides));
    return part ? to_toml(*part) : "none";
  };
  EXPECT_EQ(phase({}), phase({"actuators.grid=[3,1]", "control.weight=0.1", "simulation.end=50"}));
  EXPECT_NE(phase({}), phase({"film.reynolds=13"}));
  EXPECT_EQ(phase({"simulation.start=0"}), "none");
}

TEST(UncontrolledPhase, GivesTheSameFilesAsRepeatingIt) {
  for (const char* change :
       {"output.interval=1", "output.interval=1.5", "simulation.end=-1", "control.law=none"}) {
    const ScratchFolder folder;
    const Case c = short_run({change});
    run_workflow(c, {folder / "whole", false, false}, {}, {});
    run_workflow(uncontrolled_phase(c).value_or(c), {folder / "phase", false, false}, {}, {});
    run_workflow(c, {folder / "shared", false, false}, {}, {.shared_phase = folder / "phase"});
    expect_same_results(folder / "whole", folder / "shared");
    EXPECT_THROW(run_workflow(short_run({"film.reynolds=13"}), {folder / "other", false, false}, {},
                              {.shared_phase = folder / "phase"}),
                 InputError);
  }
}

}  // namespace
}  // namespace stillfilm
