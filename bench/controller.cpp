// One update of the real-time controller, with 64 sensors and 64 actuators on the default grid.
#include <benchmark/benchmark.h>

#include "api/controller_parts.hpp"
#include "case/build.hpp"
#include "control/design/lqg_design.hpp"
#include "stillfilm/case_file.hpp"

namespace {

using namespace stillfilm;

void update(benchmark::State& state, const char* text) {
  const Case c = parse_case(text, {"sensors.grid=[8, 8]", "sensors.interval=0.5", "sensors.noise=1e-3"});
  Controller controller =
      ControllerParts::controller_of(design_lqg(rig_of(c), request_of(c).lqr_gain({})).controller);
  const std::vector<double> heights(controller.sensors().size(), 1.01);
  while (state.KeepRunning()) benchmark::DoNotOptimize(controller.update(heights).data());
}

BENCHMARK_CAPTURE(update, weighted_residual, "")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(update, navier_stokes, "control.model = 'navier-stokes'")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(update, weighted_residual_random_layouts,
                  "actuators.pattern = 'random'\nsensors.pattern = 'random'")
    ->Unit(benchmark::kMillisecond);

}  // namespace

BENCHMARK_MAIN();
