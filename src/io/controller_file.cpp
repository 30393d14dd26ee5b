#include "io/controller_file.hpp"

#include "io/law_file.hpp"
#include "io/target_file.hpp"
#include "spectral/transform.hpp"

#include <climits>

namespace stillfilm {
namespace {

// Version 2 brought the direct term, the guard, the setpoint and the filters of an open plate. Without them
// it is written as version 1.
constexpr FileFormat controller_format{"controller", 2};

void add_estimator(Dataset& data, const ControllerModel& model) {
  data.dimensions.insert(data.dimensions.end(), {{"state", model.states.size()}, {"part", 2}});
  const auto add = [&](const char* name, const char* text, const auto& part) {
    std::vector<double>& values = data.add(name, {"state", "part"}, text);
    for (const ModalState& state : model.states) append(values, std::invoke(part, state));
  };
  add("mode", "n and m of the state's Fourier mode",
      [](const ModalState& s) { return Complex(s.mode.n, s.mode.m); });
  add("pole", "eigenvalue of the state", &ModalState::pole);
  add("input", "rate at which an actuator drives the state", &ModalState::input);
  add("height", "Fourier coefficient of h in the state", &ModalState::height);
  std::vector<double>& regulator =
      data.add("regulator", {"state", "actuator_cell", "part"}, "weight of each state in an amplitude");
  for (const Complex weight : model.regulator.reshaped()) append(regulator, weight);
  std::vector<double>& filter =
      data.add("filter", {"state", "sensor_cell", "part"}, "correction of each state by a reading");
  for (const Complex weight : model.filter.reshaped()) append(filter, weight);
}

void read_estimator(const LawFileReader& reader, ControllerModel& model) {
  const auto count = std::ssize(reader.values("mode")) / 2;
  const auto matrix = [&](const std::string& variable, Eigen::Index rows) {
    const std::vector<double> parts = reader.values(variable);
    reader.require(parts.size() == 2 * rows * count, variable);
    return ComplexMatrix(ComplexMatrix::Map(reinterpret_cast<const Complex*>(parts.data()), rows, count));
  };
  const ComplexMatrix mode = matrix("mode", 1), pole = matrix("pole", 1), input = matrix("input", 1),
                      height = matrix("height", 1);
  for (Eigen::Index p = 0; p < count; ++p) {
    const double n = mode(p).real();
    const double m = mode(p).imag();
    reader.require(
        n >= 0 && n <= model.grid.max_n() && std::abs(m) <= model.grid.max_m() && (n >= 1 || m >= 0), "mode");
    model.states.push_back({{static_cast<int>(n), static_cast<int>(m)}, pole(p), input(p), height(p)});
  }
  model.regulator = matrix("regulator", model.actuators.cell_size());
  model.filter = matrix("filter", model.sensors ? model.sensors->cell_size() : 1);
}

// A filter is stored over (lag, input, output), which is how its matrix lies in memory.
void add_filter(Dataset& data, const std::string& name, const Matrix& filter, long inputs,
                const std::array<std::string, 2>& from_to, const char* text) {
  data.dimensions.emplace_back(name + "_lag", filter.cols() / inputs);
  data.add(name, {name + "_lag", from_to[0], from_to[1]}, text)
      .assign(filter.data(), filter.data() + filter.size());
}

Matrix read_filter(const LawFileReader& reader, const std::string& name, long inputs, long outputs) {
  const std::vector<double> taps = reader.values(name);
  reader.require(std::ssize(taps) % (inputs * outputs) == 0, name);
  return Matrix::Map(taps.data(), outputs, std::ssize(taps) / outputs);
}

void add_guard(Dataset& data, const Guard& guard) {
  data.attributes.emplace_back("floor", guard.floor);

  data.add("reach", {"actuator"}, "amplitude that the guard allows for each unit of height to spare") =
      guard.reach;
}

Guard read_guard(const LawFileReader& reader, std::size_t jets) {
  Guard guard{reader.positive("floor"), reader.values("reach")};

  reader.require(guard.floor < 1 && guard.reach.size() == jets && std::ranges::min(guard.reach) > 0, "guard");

  return guard;
}

Setpoint read_setpoint(const LawFileReader& reader, const ControllerModel& model) {
  const auto surface = [&](const char* name) {
    Field h = reader.values(name);
    reader.require(std::ssize(h) == model.grid.field_size(), name);
    for (double& value : h) value -= 1;
    return Transform(model.grid).to_spectrum(h);
  };
  Setpoint setpoint{reader.values("bias"), reader.values("steady_amplitude"), surface("h"),
                    surface("target")};
  reader.require(std::ssize(setpoint.bias) == model.actuators.count() &&
                     setpoint.amplitudes.size() == setpoint.bias.size(),
                 "bias");
  return setpoint;
}

void add_plate_filters(Dataset& data, const ControllerModel& model) {
  const long sensors = model.sensor_count(), jets = model.actuators.count();
  add_filter(data, "cancel", model.cancel, sensors, {"sensor", "actuator"},
             "weight in an amplitude of a past reading of h - 1, less its echo");
  add_filter(data, "echo", model.echo, jets, {"actuator", "sensor"},
             "share of a past amplitude in a reading");
  if (model.forecast.size() > 0) {
    data.dimensions.emplace_back("expected", sensors);
    add_filter(data, "forecast", model.forecast, sensors, {"sensor", "expected"},
               "weight of a past reading in the next, both less their echo");
  }
  if (!model.guard) return;
  data.dimensions.emplace_back("watched", jets);
  add_filter(data, "surface", model.surface, sensors, {"sensor", "watched"},
             "weight in h - 1 at a jet of a past reading, less its echo");
  add_filter(data, "dimple", model.dimple, jets, {"actuator", "watched"},
             "share of a past amplitude in h - 1 at a jet");
}

void read_plate_filters(const LawFileReader& reader, ControllerModel& model) {
  const long sensors = model.sensor_count(), jets = model.actuators.count();
  model.cancel = read_filter(reader, "cancel", sensors, jets);
  model.echo = read_filter(reader, "echo", jets, sensors);
  if (reader.file().has("forecast")) model.forecast = read_filter(reader, "forecast", sensors, sensors);
  if (!model.guard) return;
  model.surface = read_filter(reader, "surface", sensors, jets);
  model.dimple = read_filter(reader, "dimple", jets, jets);
}

}  // namespace

Dataset controller_dataset(const ControllerModel& model) {
  const Film& film = model.film;
  Dataset data{.attributes = {{"title", model.direct.size() > 0 ? "Static controller" : "LQG controller"},
                              {"length", model.grid.length()},
                              {"width", model.grid.width()},
                              {"nx", 1.0 * model.grid.nx()},
                              {"nz", 1.0 * model.grid.nz()},
                              {"interval", model.timing.interval},
                              {"delay", model.timing.delay},
                              {"reynolds", film.reynolds},
                              {"capillary", film.capillary},
                              {"angle_rad", film.angle_rad}}};
  if (model.limit) data.attributes.emplace_back("limit", *model.limit);
  if (model.timing.lag > 0) data.attributes.emplace_back("lag", model.timing.lag);
  add_scales(data, model.scales);
  add_lattice(data, "actuator", "actuator_cell", model.actuators);
  if (model.guard) add_guard(data, *model.guard);
  if (model.setpoint) add_setpoint(data, *model.setpoint, model.grid);
  if (model.sensors) {
    add_lattice(data, "sensor", "sensor_cell", *model.sensors);
  } else {
    data.dimensions.emplace_back("sensor_cell", 1);
  }
  if (!model.states.empty()) add_estimator(data, model);
  if (model.grid.open()) add_plate_filters(data, model);
  if (model.direct.size() == 0) return data;
  const auto rows = model.direct.reshaped<Eigen::RowMajor>();
  data.add("direct", {"actuator", "sensor"}, "weight of each reading of h - 1 in an amplitude")
      .assign(rows.begin(), rows.end());
  return data;
}

void write_controller_file(const std::filesystem::path& path, const ControllerModel& model) {
  NetcdfFile::create(path,
                     {controller_format.name, model.states.empty() || model.guard || model.setpoint ? 2 : 1},
                     controller_dataset(model))
      .commit();
}

bool is_controller_file(const std::filesystem::path& path) {
  try {
    NetcdfFile::open(path, {controller_format.name, INT_MAX});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

ControllerModel read_controller_file(const std::filesystem::path& path) {
  const LawFileReader reader(path, controller_format);
  const NetcdfFile& file = reader.file();
  const double nx = reader.positive("nx");
  const double nz = reader.positive("nz");
  reader.require(nx == std::round(nx) && nz == std::round(nz) && std::max(nx, nz) <= limits::grid_side &&
                     nx * nz <= limits::grid_points,
                 "nx and nz");
  const FourierGrid grid(
      {reader.positive("length"), reader.positive("width"), file.has("cancel") ? Ends::open : Ends::periodic},
      static_cast<int>(nx), static_cast<int>(nz));
  ControllerModel model{
      .grid = grid,
      .actuators = reader.lattice("actuator", grid),
      .timing = {reader.positive("interval"), file.number_attribute("delay"), 1,
                 reader.positive_if_there("lag")},
      .film = {reader.positive("reynolds"), reader.positive("capillary"), reader.positive("angle_rad")},
      .scales = reader.scales()};
  reader.require(model.timing.delay >= 0 && model.timing.delay / model.timing.interval < longest_delay + 1,
                 "delay");
  if (file.has_attribute("limit")) model.limit = reader.positive("limit");
  if (file.has("sensor_x")) model.sensors = reader.lattice("sensor", grid);
  if (file.has("reach")) model.guard = read_guard(reader, model.actuators.count());
  if (file.has("bias")) model.setpoint = std::make_shared<const Setpoint>(read_setpoint(reader, model));
  if (grid.open()) {
    read_plate_filters(reader, model);
    return model;
  }
  if (file.has("mode") || !file.has("direct")) read_estimator(reader, model);
  if (!file.has("direct")) return model;
  const std::vector<double> rows = reader.values("direct");
  reader.require(rows.size() == std::size_t{1} * model.actuators.count() * model.sensor_count(), "direct");
  model.direct = Matrix::Map(rows.data(), model.sensor_count(), model.actuators.count()).transpose();
  return model;
}

}  // namespace stillfilm
