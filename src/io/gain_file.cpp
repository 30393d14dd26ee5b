#include "io/gain_file.hpp"

#include <numeric>

#include "io/law_file.hpp"
#include "io/rig_attributes.hpp"
#include "physics/transfer/scalar.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

/// Calls use(variable, actuator, field) for the gain on each state that has no depth.
template <class Use>
void for_each_gain_field(const Design& design, const Use& use) {
  const StateLayout layout = design.conditions.plant.layout();
  Transform transform(design.gain.grid());
  for (const auto& field : layout.fields) {
    for (int i = 0; field.components == 1 && i < design.gain.lattice().count(); ++i) {
      use(fmt::format("gain_{}", field.name), i,
          transform.to_shown(design.gain.spectrum(i, layout.find(field.name))));
    }
  }
}

Dataset gain_outline(const Design& design) {
  const auto& [plant, actuators, weight, scales] = design.conditions;
  const JetSize& jet_size = actuators.groups[0].size;
  const double lag = actuators.groups[0].lag;
  Dataset data{.dimensions = {{"part", 2}},
               .attributes = {{"title", design.method.empty() ? "LQR gain" : "Gain"},
                              {"design_model", name(plant.model)},
                              {"length", plant.grid.length()},
                              {"width", plant.grid.width()},
                              {"reynolds", plant.film.reynolds},
                              {"capillary", plant.film.capillary},
                              {"angle_rad", plant.film.angle_rad},
                              {"actuator_width", jet_size.width},
                              {"weight", weight},
                              {"riccati_residual", design.riccati_residual}}};
  if (jet_size.diameter) data.attributes.emplace_back("actuator_diameter", *jet_size.diameter);
  if (lag > 0) data.attributes.emplace_back("actuator_lag", lag);
  add_scales(data, scales);
  data.add_axes(plant.grid);
  add_lattice(data, "actuator", "cell", design.gain.lattice(), plant.grid);
  if (!is_plain(actuators, plant.film, plant.grid)) add_rig(data, actuators, plant.film, plant.grid, scales);
  if (!design.uncontrollable_modes.empty()) {
    data.dimensions.emplace_back("uncontrollable", design.uncontrollable_modes.size());
    std::vector<double>& modes =
        data.add("uncontrollable_modes", {"uncontrollable", "part"}, "n and m of unreachable unstable modes");
    for (const Mode mode : design.uncontrollable_modes) append(modes, Complex(mode.n, mode.m));
  }
  for (const auto& field : plant.layout().fields) {
    if (field.components > 1) continue;
    data.add(fmt::format("gain_{}", field.name), {"actuator", "z", "x"},
             fmt::format("gain on {}{}", field.name,
                         field.name == "h"   ? " - 1"
                         : field.name == "q" ? " - 2/3"
                                             : ""));
  }
  return data;
}

Gain read_coefficients(const LawFileReader& reader, DesignConditions& conditions) {
  Plant& plant = conditions.plant;
  const FourierGrid& grid = plant.grid;
  Lattice lattice = reader.lattice("actuator", grid, conditions.actuators.drives);
  const std::vector<std::size_t> shape = reader.file().shape("coefficients");
  reader.require(shape.size() >= 3 && shape[0] == lattice.cell_size() &&
                     std::accumulate(shape.begin() + 2, shape.end(), 1.0, std::multiplies{}) ==
                         2.0 * grid.spectrum_size(),
                 "coefficients");
  while (conditions.states() != shape[1]) reader.require(++plant.ny <= limits::polynomials, "coefficients");
  const std::vector<double> parts = reader.values("coefficients");
  Gain gain(grid, std::move(lattice), static_cast<int>(shape[1]));
  for (int i = 0; i < shape[0] * shape[1]; ++i) {
    Spectrum& spectrum = gain.cell_spectrum(i / gain.components(), i % gain.components());
    std::copy_n(reinterpret_cast<const Complex*>(parts.data()) + i * spectrum.size(), spectrum.size(),
                spectrum.begin());
  }
  return gain;
}

}  // namespace

Dataset gain_dataset(const Design& design) {
  Dataset data = gain_outline(design);
  std::erase_if(data.variables,
                [](const Dataset::Variable& variable) { return variable.name == "cell_actuator"; });
  for_each_gain_field(design, [&](const std::string& variable, int /*actuator*/, const Field& field) {
    data[variable].values.insert(data[variable].values.end(), field.begin(), field.end());
  });
  return data;
}

void write_gain_file(const std::filesystem::path& path, const Design& design, const Monitor& monitor) {
  const Gain& gain = design.gain;
  Dataset data = gain_outline(design);
  data.dimensions.insert(data.dimensions.end(),
                         {{"state", gain.components()}, {"coefficient", 2 * gain.grid().spectrum_size()}});
  data.add("coefficients", {"cell", "state", "coefficient"},
           "Fourier coefficients of the gain on each state, real and imaginary parts");
  const Lattice& group = gain.lattice();

  data.attributes.insert(data.attributes.end(), {{"cell_columns", 1.0 * group.columns()},
                                                 {"cell_rows", 1.0 * group.rows()},
                                                 {"cell_shear", 1.0 * group.shear()}});
  // VTK's reader shows only the variables shaped like the first in the alphabet, where capitals lead, and
  // fails on any with over three dimensions.
  data.add("Actuator_point", {"actuator", "z", "x"}, "1 at the point nearest to the actuator");
  data.variables.back().is_flag = true;
  const bool plain = is_plain(design.conditions.actuators, design.conditions.plant.film, gain.grid());
  const bool heated = marangoni_of(design.conditions.plant.film) != 0;
  NetcdfFile file = NetcdfFile::create(path, {gain_format.name, plain ? 2 : heated ? 4 : 3}, data);
  const FourierGrid grid = gain.grid().seen();
  Field flags(grid.field_size());
  for (int i = 0; i < group.count(); ++i) {
    const Point at = group.positions()[i];
    double& nearest = flags[std::lround(at.z / grid.width() * grid.nz()) % grid.nz() * grid.nx() +
                            std::lround(at.x / grid.length() * grid.nx()) % grid.nx()];
    nearest = 1;
    file.write("Actuator_point", flags, i);
    nearest = 0;
  }
  for (int i = 0; i < gain.lattice().cell_size(); ++i) {
    std::vector<double> parts;
    for (int s = 0; s < gain.components(); ++s) {
      for (const Complex value : gain.cell_spectrum(i, s)) append(parts, value);
    }
    file.write("coefficients", parts, i);
  }
  for_each_gain_field(design, [&](const std::string& variable, int actuator, const Field& field) {
    monitor.throw_if_stopped();
    file.write(variable, field, actuator);
    monitor.progress("gain.nc: " + variable, (actuator + 1.0) / gain.lattice().count());
  });
  file.commit();
}

Design read_gain_file(const std::filesystem::path& path) {
  const LawFileReader reader(path, gain_format);
  const std::vector<std::string_view> names = model_names();
  const auto known = std::ranges::find(names, reader.file().text_attribute("design_model"));
  reader.require(known != names.end(), "design_model");
  Plant plant{
      static_cast<Model>(known - names.begin()),
      read_film(reader),
      {{.length = reader.positive("length"), .width = reader.positive("width"), .sides = read_sides(reader)},
       static_cast<int>(reader.values("x").size()),
       static_cast<int>(reader.values("z").size())},
      2};
  ActuatorGroup plain{.size = reader.positive("actuator_width"),
                      .lag = reader.positive_if_there("actuator_lag")};
  if (reader.file().has_attribute("actuator_diameter"))
    plain.size.diameter = reader.positive("actuator_diameter");
  ActuatorSet actuators = read_groups(reader, plant.grid).value_or(ActuatorSet{{plain}});
  plant.inputs = actuators.connect(plant.grid);
  DesignConditions conditions{plant, actuators, reader.positive("weight"), reader.scales()};
  Gain gain = read_coefficients(reader, conditions);
  Design design{conditions, std::move(gain), reader.file().number_attribute("riccati_residual")};

  if (!reader.file().has("uncontrollable_modes")) return design;
  const std::vector<double> numbers = reader.values("uncontrollable_modes");
  for (std::size_t i = 0; i + 1 < numbers.size(); i += 2) {
    reader.require(
        std::abs(numbers[i]) <= plant.grid.max_n() && std::abs(numbers[i + 1]) <= plant.grid.max_m(),
        "uncontrollable_modes");
    design.uncontrollable_modes.push_back({static_cast<int>(numbers[i]), static_cast<int>(numbers[i + 1])});
  }
  return design;
}

}  // namespace stillfilm
