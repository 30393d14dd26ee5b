#include "io/gain_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "case/names.hpp"
#include "io/netcdf_file.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

constexpr FileFormat gain_format{"gain", 1};

/// The states that are written as fields too.
std::vector<std::string> gain_field_names(Model model) {
  if (model == Model::weighted_residual) return {"gain_h", "gain_q"};
  return {"gain_h"};
}

NetcdfLayout gain_layout(const Design& design) {
  const DesignConditions& conditions = design.conditions;
  const Gain& gain = design.gain;
  const FourierGrid& grid = gain.grid();
  const auto described = [](const char* text) {
    return NetcdfAttributes{{"long_name", text}, {"units", "1"}};
  };
  NetcdfLayout layout{
      .dimensions = {{"actuator", gain.lattice().count()},
                     {"z", grid.nz()},
                     {"x", grid.nx()},
                     {"cell", gain.lattice().cell_size()},
                     {"state", gain.components()},
                     {"n", grid.max_n() + 1},
                     {"m", grid.nz()},
                     {"part", 2}},
      .variables = {{"x", {"x"}, described("distance downhill")},
                    {"z", {"z"}, described("distance across the slope")},
                    {"actuator_x", {"actuator"}, described("position of the actuator downhill")},
                    {"actuator_z", {"actuator"}, described("position of the actuator across the slope")},
                    {"cell_actuator", {"cell"}, described("actuator of which the others are translations")},
                    {"coefficients",
                     {"cell", "state", "n", "m", "part"},
                     described("Fourier coefficients of the gain on each state, real and imaginary parts")}},
      .attributes = {{"title", "LQR gain"},
                     {"design_model", name(design.model)},
                     {"length", grid.length()},
                     {"width", grid.width()},
                     {"reynolds", conditions.film.reynolds},
                     {"capillary", conditions.film.capillary},
                     {"angle_rad", conditions.film.angle_rad},
                     {"actuator_width", conditions.actuator_width},
                     {"weight", conditions.weight},
                     {"riccati_residual", design.riccati_residual}}};
  if (!design.uncontrollable_modes.empty()) {
    layout.dimensions.emplace_back("uncontrollable", design.uncontrollable_modes.size());
    layout.variables.push_back({"uncontrollable_modes",
                                {"uncontrollable", "part"},
                                described("n and m of unreachable unstable modes")});
  }
  for (const std::string& field : gain_field_names(design.model)) {
    layout.variables.push_back(
        {field, {"actuator", "z", "x"}, described(field == "gain_h" ? "gain on h - 1" : "gain on q - 2/3")});
  }
  return layout;
}

template <class Function>
std::vector<double> tabulate_gain_values(int count, Function value) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = value(i);
  return values;
}

/// Reads a file that may hold anything, and throws InputError at the first thing that makes no sense.
class GainReader {
 public:
  explicit GainReader(const std::filesystem::path& path)
      : path_(path), file_(NetcdfFile::open(path, gain_format)) {}

  Design read() const {
    const auto known = std::ranges::find(model_names, file_.text_attribute("design_model"));
    require(known != model_names.end(), "design_model");
    const auto model = static_cast<Model>(known - model_names.begin());
    const Domain domain{file_.number_attribute("length"), file_.number_attribute("width")};
    require(domain.length > 0 && domain.width > 0 && std::isfinite(domain.length * domain.width), "domain");
    const FourierGrid grid(domain, static_cast<int>(values("x").size()),
                           static_cast<int>(values("z").size()));
    return {model, read_conditions(), read_gain(grid, model), file_.number_attribute("riccati_residual"),
            read_modes(grid)};
  }

 private:
  void require(bool condition, const std::string& part) const {
    if (condition) return;
    throw InputError(
        fmt::format("the gain file {} is damaged (in its {}); write it again with `stillfilm design`",
                    path_.string(), part));
  }

  std::vector<double> values(const std::string& variable) const {
    std::vector<double> all = file_.read(variable);
    require(!all.empty() && std::ranges::all_of(all, [](double x) { return std::isfinite(x); }), variable);
    return all;
  }

  DesignConditions read_conditions() const {
    const auto positive = [&](const std::string& attribute) {
      const double value = file_.number_attribute(attribute);
      require(value > 0 && std::isfinite(value), attribute);
      return value;
    };
    return {{positive("reynolds"), positive("capillary"), positive("angle_rad")},
            positive("actuator_width"),
            positive("weight")};
  }

  Lattice read_lattice(const FourierGrid& grid) const {
    const std::vector<double> x = values("actuator_x");
    const std::vector<double> z = values("actuator_z");
    require(x.size() == z.size(), "actuator_z");
    std::vector<Point> positions(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) positions[i] = {x[i], z[i]};
    Lattice lattice(grid, std::move(positions));
    const auto cell = tabulate_gain_values(lattice.cell_size(), [&](int i) { return lattice.point(i); });
    require(values("cell_actuator") == cell, "cell_actuator");
    return lattice;
  }

  Gain read_gain(const FourierGrid& grid, Model model) const {
    Lattice lattice = read_lattice(grid);
    const std::vector<std::size_t> shape = file_.shape("coefficients");
    require(shape.size() == 5 && shape[0] == lattice.cell_size() && shape[2] == grid.max_n() + 1 &&
                shape[3] == grid.nz() && shape[4] == 2,
            "coefficients");
    const std::size_t states = shape[1];
    require(model == Model::navier_stokes ? states > 1 && states % 2 == 1
                                          : states == gain_field_names(model).size(),
            "coefficients");
    const std::vector<double> parts = values("coefficients");
    Gain gain(grid, std::move(lattice), static_cast<int>(states));
    const double* part = parts.data();
    for (int c = 0; c < gain.lattice().cell_size(); ++c) {
      for (int s = 0; s < gain.components(); ++s) {
        for (Complex& coefficient : gain.cell_spectrum(c, s)) {
          coefficient = {part[0], part[1]};
          part += 2;
        }
      }
    }
    return gain;
  }

  std::vector<Mode> read_modes(const FourierGrid& grid) const {
    if (!file_.has("uncontrollable_modes")) return {};
    const std::vector<double> numbers = values("uncontrollable_modes");
    std::vector<Mode> modes;
    for (std::size_t i = 0; i + 1 < numbers.size(); i += 2) {
      require(std::abs(numbers[i]) <= grid.max_n() && std::abs(numbers[i + 1]) <= grid.max_m(),
              "uncontrollable_modes");
      modes.push_back({static_cast<int>(numbers[i]), static_cast<int>(numbers[i + 1])});
    }
    return modes;
  }

  std::filesystem::path path_;
  NetcdfFile file_;
};

}  // namespace

void write_gain_file(const std::filesystem::path& path, const Design& design, const Monitor& monitor) {
  const Gain& gain = design.gain;
  const FourierGrid& grid = gain.grid();
  const Lattice& lattice = gain.lattice();
  NetcdfFile file = NetcdfFile::create(path, gain_format, gain_layout(design));
  file.write("x", tabulate_gain_values(grid.nx(), [&](int i) { return i * grid.length() / grid.nx(); }));
  file.write("z", tabulate_gain_values(grid.nz(), [&](int j) { return j * grid.width() / grid.nz(); }));
  file.write("actuator_x",
             tabulate_gain_values(lattice.count(), [&](int i) { return lattice.positions()[i].x; }));
  file.write("actuator_z",
             tabulate_gain_values(lattice.count(), [&](int i) { return lattice.positions()[i].z; }));
  file.write("cell_actuator",
             tabulate_gain_values(lattice.cell_size(), [&](int i) { return lattice.point(i); }));

  std::vector<double> numbers;
  for (int i = 0; i < lattice.cell_size(); ++i) {
    numbers.clear();
    for (int s = 0; s < gain.components(); ++s) {
      for (const Complex value : gain.cell_spectrum(i, s))
        numbers.insert(numbers.end(), {value.real(), value.imag()});
    }
    file.write("coefficients", numbers, i);
  }
  numbers.clear();
  for (const Mode mode : design.uncontrollable_modes)
    numbers.insert(numbers.end(), {1.0 * mode.n, 1.0 * mode.m});
  if (!numbers.empty()) file.write("uncontrollable_modes", numbers);

  const std::vector<std::string> names = gain_field_names(design.model);
  const int fields = static_cast<int>(names.size()) * lattice.count();
  Transform transform(grid);
  Field field(grid.field_size());
  for (int i = 0; i < fields; ++i) {
    monitor.throw_if_stopped();
    const int state = i / lattice.count();
    const int actuator = i % lattice.count();
    transform.to_field(gain.spectrum(actuator, state), field);
    file.write(names[state], field, actuator);
    monitor.progress("gain.nc", (i + 1.0) / fields);
  }
  file.commit();
}

Design read_gain_file(const std::filesystem::path& path) { return GainReader(path).read(); }

}  // namespace stillfilm
