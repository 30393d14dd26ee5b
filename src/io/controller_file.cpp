#include "io/controller_file.hpp"

#include "case/layout.hpp"
#include "case/plate_rules.hpp"
#include "control/laws/law_kind.hpp"
#include "control/reduction/observer.hpp"
#include "io/controller_filters.hpp"
#include "io/rig_attributes.hpp"
#include "io/target_file.hpp"
#include "spectral/transform.hpp"

#include <climits>
#include "physics/transfer/scalar.hpp"

namespace stillfilm {
namespace {

// Version 2 brought the direct term, the guard, the setpoint and the filters, version 3 the state space,
// version 4 banks and laws from logs, version 5 groups of any kind, dents, slopes, a moving wall and side
// walls, and version 6 heaters and the Marangoni stress. A file has the lowest version that holds it.
constexpr FileFormat controller_format{"controller", 6};

int version_of(const ControllerModel& model) {
  if (marangoni_of(model.film) != 0) return 6;
  if (!is_plain(model)) return 5;
  if (model.identified || std::holds_alternative<BankForm>(model.form)) return 4;
  if (std::holds_alternative<StateSpace>(model.form)) return 3;
  return !model.has_modal_states() || model.guard || model.setpoint ? 2 : 1;
}

void add_estimator(Dataset& data, const ModalForm& form) {
  data.dimensions.insert(data.dimensions.end(), {{"state", form.states.size()}, {"part", 2}});
  const auto add = [&](const char* name, const char* text, const auto& part) {
    std::vector<double>& values = data.add(name, {"state", "part"}, text);
    for (const ModalState& state : form.states) append(values, std::invoke(part, state));
  };
  add("mode", "n and m of the state's Fourier mode",
      [](const ModalState& s) { return Complex(s.mode.n, s.mode.m); });
  add("pole", "eigenvalue of the state", &ModalState::pole);
  add("input", "rate at which an actuator drives the state", &ModalState::input);
  if (const std::size_t more = form.states[0].more_inputs.size(); more > 0) {
    data.dimensions.emplace_back("later_group", more);
    std::vector<double>& inputs =
        data.add("more_inputs", {"state", "later_group", "part"}, "the same for the groups after the first");
    for (const ModalState& state : form.states) {
      for (const Complex input : state.more_inputs) append(inputs, input);
    }
  }
  add("height", "Fourier coefficient of h in the state", &ModalState::height);
  std::vector<double>& regulator =
      data.add("regulator", {"state", "actuator_cell", "part"}, "weight of each state in an amplitude");
  for (const Complex weight : form.regulator.reshaped()) append(regulator, weight);
  std::vector<double>& filter =
      data.add("filter", {"state", "sensor_cell", "part"}, "correction of each state by a reading");
  for (const Complex weight : form.filter.reshaped()) append(filter, weight);
}

void read_estimator(const LawFileReader& reader, const ControllerModel& model, ModalForm& form) {
  const auto count = std::ssize(reader.values("mode")) / 2;
  const auto matrix = [&](const std::string& variable, Eigen::Index rows) {
    const std::vector<double> parts = reader.values(variable);
    reader.require(parts.size() == 2 * rows * count, variable);
    return ComplexMatrix(ComplexMatrix::Map(reinterpret_cast<const Complex*>(parts.data()), rows, count));
  };
  const ComplexMatrix mode = matrix("mode", 1), pole = matrix("pole", 1), input = matrix("input", 1),
                      height = matrix("height", 1);
  const ComplexMatrix more =
      model.groups.count() > 1 ? matrix("more_inputs", model.groups.count() - 1) : ComplexMatrix(0, count);
  for (Eigen::Index p = 0; p < count; ++p) {
    const double n = mode(p).real();
    const double m = mode(p).imag();
    reader.require(
        n >= 0 && n <= model.grid.max_n() && std::abs(m) <= model.grid.max_m() && (n >= 1 || m >= 0), "mode");
    form.states.push_back({{static_cast<int>(n), static_cast<int>(m)},
                           pole(p),
                           input(p),
                           height(p),
                           {more.col(p).begin(), more.col(p).end()}});
  }
  form.regulator = matrix("regulator", model.actuators.cell_size());
  form.filter = matrix("filter", model.sensors ? model.sensors->cell_size() : 1);
}

void add_guard(Dataset& data, const Guard& guard) {
  data.attributes.emplace_back("floor", guard.floor);

  data.add("reach", {"actuator"}, "amplitude that the guard allows for each unit of height to spare") =
      guard.reach;
}

Guard read_guard(const LawFileReader& reader, std::size_t jets) {
  Guard guard{reader.positive("floor"), reader.values("reach")};

  reader.require(guard.floor < 1 && guard.reach.size() == jets && std::ranges::count(guard.reach, 0) == 0,
                 "guard");

  return guard;
}

Dents read_dents(const LawFileReader& reader, const ControllerModel& model) {
  Dents dents{reader.values("dent_at_sensor"), reader.values("dent_at_actuator")};
  reader.require(std::ssize(dents.at_sensors) == model.sensor_count() &&
                     std::ssize(dents.at_jets) == model.actuators.count(),
                 "dents");
  return dents;
}

Readout read_readout(const LawFileReader& reader, std::size_t sensors) {
  Readout readout{reader.values("level"), reader.values("spread")};
  reader.require(readout.levels.size() == sensors && readout.spreads.size() == sensors &&
                     std::ranges::min(readout.spreads) > 0,
                 "level and spread");
  const std::vector<double> weights = reader.values("backcast");
  reader.require(weights.size() % (sensors * sensors) == 0, "backcast");
  readout.backcast = Matrix::Map(weights.data(), sensors, weights.size() / sensors).transpose();
  return readout;
}

Setpoint read_setpoint(const LawFileReader& reader, const ControllerModel& model) {
  const auto surface = [&](const char* name) {
    Field h = reader.values(name);
    reader.require(std::ssize(h) == model.grid.seen().field_size(), name);
    for (double& value : h) value -= 1;
    return Transform(model.grid).from_shown(h);
  };
  Setpoint setpoint{reader.values("bias"), reader.values("steady_amplitude"), surface("h"),
                    surface("target")};
  reader.require(std::ssize(setpoint.bias) == model.actuators.count() &&
                     setpoint.amplitudes.size() == setpoint.bias.size(),
                 "bias");
  for (const auto& [name, part, count] :
       {std::tuple("expected_bias", &setpoint.expected_bias, model.sensor_count()),
        std::tuple("watched_bias", &setpoint.watched_bias, model.actuators.count())}) {
    if (reader.file().has(name)) reader.require(std::ssize(*part = reader.values(name)) == count, name);
  }
  return setpoint;
}

void add_matrix(Dataset& data, const std::string& name, const Matrix& matrix,
                const std::array<std::string, 2>& rows_and_columns, const char* text) {
  if (matrix.size() == 0) return;
  const auto rows = matrix.reshaped<Eigen::RowMajor>();
  data.add(name, {rows_and_columns[0], rows_and_columns[1]}, text).assign(rows.begin(), rows.end());
}

Matrix read_matrix(const LawFileReader& reader, const std::string& name, long rows, long columns) {
  if (rows * columns == 0) return Matrix::Zero(rows, columns);
  const std::vector<double> values = reader.values(name);
  reader.require(std::ssize(values) == rows * columns, name);
  return Matrix::Map(values.data(), columns, rows).transpose();
}

void add_form(Dataset& data, const ControllerModel& /*model*/, const ModalForm& form) {
  if (!form.states.empty()) add_estimator(data, form);
  add_matrix(data, "direct", form.direct, {"actuator", "sensor"},
             "weight of each reading of h - 1 in an amplitude");
}

ModalForm read_modal(const LawFileReader& reader, const ControllerModel& model) {
  ModalForm form;
  const bool direct = reader.file().has("direct");
  if (reader.file().has("mode") || !direct) read_estimator(reader, model, form);
  if (direct) form.direct = read_matrix(reader, "direct", model.actuators.count(), model.sensor_count());
  return form;
}

void add_form(Dataset& data, const ControllerModel& model, const StateSpace& form) {
  data.attributes.emplace_back("law", name(model.law));
  data.dimensions.emplace_back("output", form.shape.outputs());
  if (form.order() > 0) {
    data.dimensions.insert(
        data.dimensions.end(),
        {{"state", form.order()}, {"next_state", form.order()}, {"input", form.shape.inputs()}});
  }
  add_matrix(data, "a", form.a, {"next_state", "state"}, "weight of each state in the next");
  add_matrix(data, "b", form.b, {"next_state", "input"},
             "weight of h - 1 at each sensor, and then of each amplitude");
  add_matrix(data, "c", form.c, {"output", "state"},
             "weight in the commands, in any guard's h - 1 at the jets, and in the expected readings");
  add_matrix(data, "d", form.d, {"output", "sensor"}, "weight of h - 1 at each sensor in the same");
  if (!model.setpoint || model.setpoint->expected_bias.empty()) return;
  data.add("expected_bias", {"sensor"}, "what is added to an expected reading") =
      model.setpoint->expected_bias;
  if (model.guard)
    data.add("watched_bias", {"actuator"}, "what is added to h - 1 at a jet") = model.setpoint->watched_bias;
}

StateSpace read_state_space(const LawFileReader& reader, const ControllerModel& model) {
  reader.require(model.sensors.has_value(), "sensor_x");
  const ObserverShape shape = shape_of(model);
  const long order = reader.file().has("c") ? std::ssize(reader.values("c")) / shape.outputs() : 0;
  return {shape, read_matrix(reader, "a", order, order), read_matrix(reader, "b", order, shape.inputs()),
          read_matrix(reader, "c", shape.outputs(), order),
          read_matrix(reader, "d", shape.outputs(), shape.sensors)};
}

// Before version 3 only a plate had filters, and only a box anything else.
Domain domain_in(const LawFileReader& reader) {
  const NetcdfFile& file = reader.file();
  const std::string ends = file.has_attribute("domain_ends") ? file.text_attribute("domain_ends")
                           : file.has("cancel") && !file.has_attribute("identified") ? "open"
                                                                                     : "";
  const std::optional<Domain> domain =
      stored_domain(reader.positive("length"), reader.positive("width"), ends);
  reader.require(domain.has_value(), "domain_ends");
  return {domain.value().length, domain.value().width, domain.value().ends, read_sides(reader)};
}

}  // namespace

Dataset controller_dataset(const ControllerModel& model) {
  const Film& film = model.film;
  Dataset data{
      .attributes = {{"title", model.law == Law::static_output ? "Static controller" : "LQG controller"},
                     {"length", model.grid.length()},
                     {"width", model.grid.width()},
                     {"nx", 1.0 * model.grid.nx()},
                     {"nz", 1.0 * model.grid.seen().nz()},
                     {"interval", model.timing.interval},
                     {"delay", model.timing.delay},
                     {"reynolds", film.reynolds},
                     {"capillary", film.capillary},
                     {"angle_rad", film.angle_rad}}};
  const ActuatorGroup& first = model.groups.groups[0];
  if (first.limit && is_plain(model)) data.attributes.emplace_back("limit", *first.limit);
  if (first.lag > 0 && is_plain(model)) data.attributes.emplace_back("lag", first.lag);
  if (model.slope != 0) data.attributes.emplace_back("sensor_kind", "slope");
  if (const std::string_view ends = model.grid.topology().stored_name();
      !ends.empty() && version_of(model) > 2)
    data.attributes.emplace_back("domain_ends", std::string(ends));
  if (model.identified) data.attributes.emplace_back("identified", 1.0);
  add_scales(data, model.scales);
  add_lattice(data, "actuator", "actuator_cell", model.actuators, model.grid);
  if (!is_plain(model)) add_rig(data, model.groups, film, model.grid, model.scales);
  if (model.dents) {
    data.dimensions.emplace_back("reading", model.sensor_count());
    data.add("dent_at_sensor", {"reading"}, "what the steady film under the bias adds to a reading") =
        model.dents->at_sensors;
    data.add("dent_at_actuator", {"actuator"}, "h - 1 of that film") = model.dents->at_jets;
  }
  if (model.guard) add_guard(data, *model.guard);
  if (model.setpoint) add_setpoint(data, *model.setpoint, model.grid);
  if (model.sensors) {
    add_lattice(data, "sensor", "sensor_cell", *model.sensors, model.grid);
  } else {
    data.dimensions.emplace_back("sensor_cell", 1);
  }
  if (model.readout) {
    data.add("level", {"sensor"}, "reading at which the plant is calm") = model.readout->levels;
    data.add("spread", {"sensor"}, "change of a reading that counts as 1") = model.readout->spreads;
    data.dimensions.emplace_back("earlier_reading", model.readout->backcast.rows());
    add_matrix(data, "backcast", model.readout->backcast, {"earlier_reading", "sensor"},
               "weight of each first reading in a guess at an earlier one");
  }
  std::visit([&](const auto& form) { add_form(data, model, form); }, model.form);
  return data;
}

void write_controller_file(const std::filesystem::path& path, const ControllerModel& model) {
  NetcdfFile::create(path, {controller_format.name, version_of(model)}, controller_dataset(model)).commit();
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
  const Film film = read_film(reader);
  const Domain domain = domain_in(reader);
  const FourierGrid grid(domain, static_cast<int>(nx), static_cast<int>(nz),
                         is_reversed({.film = film, .domain = domain}));
  ActuatorGroup plain{.lag = reader.positive_if_there("lag")};
  if (file.has_attribute("limit")) plain.limit = reader.positive("limit");
  const ActuatorSet groups = read_groups(reader, grid).value_or(ActuatorSet{{plain}});
  ControllerModel model{.grid = grid,
                        .actuators = reader.lattice("actuator", grid, groups.drives),
                        .timing = {reader.positive("interval"), file.number_attribute("delay")},
                        .groups = groups,
                        .film = film,
                        .scales = reader.scales(),
                        .slope = !file.has_attribute("sensor_kind") ? 0
                                 : grid.reversed()                  ? -1
                                                                    : 1};
  reader.require(groups.largest(&ActuatorGroup::delay) / model.timing.interval < longest_delay + 1,
                 "group_delay");
  reader.require(model.timing.delay >= 0 && model.timing.delay / model.timing.interval < longest_delay + 1,
                 "delay");

  if (file.has("sensor_x")) model.sensors = reader.lattice("sensor", grid);
  if (file.has("dent_at_sensor")) model.dents = std::make_shared<const Dents>(read_dents(reader, model));
  if (file.has("reach")) model.guard = read_guard(reader, model.actuators.count());
  if (file.has("bias")) model.setpoint = std::make_shared<const Setpoint>(read_setpoint(reader, model));
  model.identified = file.has_attribute("identified");
  if (file.has("level")) model.readout = read_readout(reader, model.sensor_count());
  if (file.has("d")) {
    model.form = read_state_space(reader, model);
  } else if (file.has("flow")) {
    model.form = read_bank(reader, model);
  } else if (file.has("cancel")) {
    model.form = read_filters(reader, model);
  } else {
    model.form = read_modal(reader, model);
  }
  if (file.has("direct") || (file.has("d") && file.text_attribute("law") == name(Law::static_output)))
    model.law = Law::static_output;
  return model;
}

}  // namespace stillfilm
