#include "workflows/response/response.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/validate.hpp"
#include "core/stopwatch.hpp"
#include "domain/domain_kind.hpp"
#include "io/mat_file.hpp"

namespace stillfilm {
namespace {

constexpr int plant_format_version = 1;
constexpr double most_paths = 1e5;

std::string response_table(const RigResponse& response, const std::vector<std::string>& inputs) {
  std::string table = "input,sensor,frequency,gain,phase,real,imaginary\n";
  for (long j = 0; j < std::ssize(inputs); ++j) {
    for (long i = 0; i < response.values[0].rows(); ++i) {
      double phase = 0;
      for (std::size_t k = 0; k < response.frequencies.size(); ++k) {
        const Complex value = response.values[k](i, j);
        phase += std::remainder(std::arg(value) - phase, 2 * pi);
        fmt::format_to(std::back_inserter(table), "{},{},{:.10g},{:.7g},{:.7g},{:.7g},{:.7g}\n", inputs[j],
                       i + 1, response.frequencies[k], std::abs(value), phase, value.real(), value.imag());
      }
    }
  }
  return table;
}

void write_plant(const std::filesystem::path& path, const RigResponse& response, const Rig& rig,
                 const std::vector<Point>& outputs) {
  const SmallPlant& plant = response.plant;
  MatVariables variables{{{"A", plant.a}, {"B", plant.b}, {"C", plant.c}, {"D", plant.d}}};
  variables.add_number("Ts", plant.interval);
  variables.add_number("band", response.band);
  variables.add_number("format_version", plant_format_version);
  variables.add_scales(Scales(rig.plant.film), rig.measures());
  variables.add_points("sensor", rig.plant.grid.facing(outputs));
  variables.add_points("actuator", rig.plant.grid.facing(rig.jets));
  write_mat_file(path, std::move(variables));
}

void doubt_plant(long order, double error, const Monitor& monitor) {
  if (error <= response_tolerance) return;
  monitor.warn(fmt::format(
      "even with {} states the small plant is off by up to {:.2g}% in the growing band, where the aim is 1%. "
      "Use fewer sensors and actuators, or a shorter stretch of the plate",
      order, 100 * error));
}

}  // namespace

RealSystem linear_system_of(const Case& c, const Monitor& monitor) {
  const LawRequest request = request_of(c);
  Rig rig = request.rig;
  rig.plant = request.design_plant();
  RealSystem system = kind_of(c.domain).linear_system(rig, monitor);
  doubt_plant(system.a.rows(), system.error, monitor);
  if (rig.actuators.largest(&ActuatorGroup::delay) > 0 && system.basis.size() > 0)
    monitor.warn(
        "matrices in continuous time cannot hold actuators.delay, so these leave it out; the plant of "
        "`response` has it");
  return system;
}

ResponseResult response_workflow(const Case& c, const Destination& to, const Monitor& monitor) {
  const Stopwatch watch;
  validate(c);
  const DomainKind& domain = kind_of(c.domain);
  Results results("response", c, to, monitor, {.own_law = true});
  const Rig rig = rig_of(c);
  const std::vector<Point> outputs =
      rig.sensors.positions.empty() ? domain.usual_outputs(rig) : rig.sensors.positions;
  if (1.0 * outputs.size() * rig.jets.size() > most_paths) {
    throw InputError(
        fmt::format("{} actuators and {} sensors have too many paths for a response; the limit is {}",
                    rig.jets.size(), outputs.size(), most_paths));
  }
  warn_of_rounded_delay(rig.timing(), rig.sensors.delay, results.monitor());
  ResponseResult result{.response = domain.response(rig, outputs, results.monitor())};
  const RigResponse& response = result.response;
  const SmallPlant& plant = response.plant;
  doubt_plant(plant.a.rows(), plant.error, results.monitor());
  for (std::size_t j = 1; j <= plant.b.cols(); ++j)
    result.inputs.push_back(j <= rig.jets.size() ? fmt::format("a{}", j) : "inlet");

  if (results.stored()) {
    results.write("response.csv", response_table(response, result.inputs));
    write_plant(results.file("plant.mat"), response, rig, outputs);
  }
  const Scales si(c.film);
  Json summary;
  summary["response"] = {
      {"explanation", fmt::format("{}A plant of {} states, sampled every {}, has this response to {:.2g}% at "
                                  "frequencies up to {}. It holds "
                                  "the pumps' lag and dead time, and the readings' delay.",
                                  rig.sensors.positions.empty()
                                      ? "The case has no point sensors, so plant.mat says where h is taken. "
                                      : "",
                                  plant.a.rows(), si.time_text(plant.interval), 100 * plant.error,
                                  si.frequency_text(response.band))},
      {"model", name(rig.plant.model)},
      {"inputs", result.inputs.size()},
      {"sensors", outputs.size()},
      {"order", plant.a.rows()},
      {"error", plant.error},
      {"band", response.band},
      {"interval", plant.interval},
      {"seconds", watch.seconds()}};
  result.summary = results.finish(summary);
  return result;
}

}  // namespace stillfilm
