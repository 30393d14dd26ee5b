#include "io/controller_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "case/limits.hpp"
#include "io/netcdf_file.hpp"
#include "stillfilm/controller.hpp"

namespace stillfilm {
namespace {

constexpr FileFormat controller_format{"controller", 1};

/// Collects the variables of a file with their values.
class ControllerWriter {
 public:
  ControllerWriter(const Film& film, const ControllerModel& model) {
    layout_.dimensions = {{"state", model.states.size()}, {"part", 2}};
    layout_.attributes = {{"title", "LQG controller"},   {"length", model.grid.length()},
                          {"width", model.grid.width()}, {"nx", 1.0 * model.grid.nx()},
                          {"nz", 1.0 * model.grid.nz()}, {"interval", model.interval},
                          {"delay", model.delay},        {"reynolds", film.reynolds},
                          {"capillary", film.capillary}, {"angle_rad", film.angle_rad}};
    if (model.limit) layout_.attributes.emplace_back("limit", *model.limit);
    add_states(model.states);
    add_points("actuator", model.actuators);
    if (model.sensors) {
      add_points("sensor", *model.sensors);
    } else {
      layout_.dimensions.emplace_back("sensor_cell", 1);
    }
    add_weights("regulator", "actuator_cell", "weight of each state in an amplitude", model.regulator);
    add_weights("filter", "sensor_cell", "correction of each state by a reading", model.filter);
  }

  void write(const std::filesystem::path& path) const {
    NetcdfFile file = NetcdfFile::create(path, controller_format, layout_);
    for (const auto& [name, values] : values_) file.write(name, values);
    file.commit();
  }

 private:
  std::vector<double>& add(const std::string& name, std::vector<std::string> dimensions, const char* text) {
    layout_.variables.push_back({name, std::move(dimensions), {{"long_name", text}, {"units", "1"}}});
    return values_[name];
  }
  static void append(std::vector<double>& values, Complex z) {
    values.insert(values.end(), {z.real(), z.imag()});
  }

  void add_states(const std::vector<ModalState>& states) {
    std::vector<double>& mode = add("mode", {"state", "part"}, "n and m of the state's Fourier mode");
    std::vector<double>& pole = add("pole", {"state", "part"}, "eigenvalue of the state");
    std::vector<double>& input =
        add("input", {"state", "part"}, "rate at which an actuator drives the state");
    std::vector<double>& height = add("height", {"state", "part"}, "Fourier coefficient of h in the state");
    for (const ModalState& state : states) {
      append(mode, {1.0 * state.mode.n, 1.0 * state.mode.m});
      append(pole, state.pole);
      append(input, state.input);
      append(height, state.height);
    }
  }

  void add_points(const std::string& kind, const Lattice& lattice) {
    layout_.dimensions.emplace_back(kind, lattice.count());
    layout_.dimensions.emplace_back(kind + "_cell", lattice.cell_size());
    std::vector<double>& x = add(kind + "_x", {kind}, "position downhill");
    std::vector<double>& z = add(kind + "_z", {kind}, "position across the slope");
    std::vector<double>& cell =
        add("cell_" + kind, {kind + "_cell"}, "point of which others are translations");
    for (const Point point : lattice.positions()) {
      x.push_back(point.x);
      z.push_back(point.z);
    }
    for (int c = 0; c < lattice.cell_size(); ++c) cell.push_back(lattice.point(c));
  }

  void add_weights(const char* name, const char* cell, const char* text, const ComplexMatrix& weights) {
    std::vector<double>& values = add(name, {"state", cell, "part"}, text);
    for (const Complex weight : weights.reshaped()) append(values, weight);
  }

  NetcdfLayout layout_;
  std::map<std::string, std::vector<double>> values_;
};

/// Reads a file that may hold anything, and throws InputError at the first thing that makes no sense.
class ControllerReader {
 public:
  explicit ControllerReader(const std::filesystem::path& path)
      : path_(path), file_(NetcdfFile::open(path, controller_format)) {}

  ControllerModel read() const {
    const FourierGrid grid({positive("length"), positive("width")}, side("nx"), side("nz"));
    require(1.0 * grid.nx() * grid.nz() <= limits::grid_points, "nx and nz");
    ControllerModel model{.grid = grid,
                          .actuators = points("actuator", grid),
                          .interval = positive("interval"),
                          .delay = file_.number_attribute("delay"),
                          .states = states(grid)};
    require(model.delay >= 0 && model.delay / model.interval < longest_delay + 1, "delay");
    if (file_.has_attribute("limit")) model.limit = positive("limit");
    if (file_.has("sensor_x")) model.sensors = points("sensor", grid);
    const auto count = static_cast<Eigen::Index>(model.states.size());
    model.regulator = complex_values("regulator", model.actuators.cell_size(), count);
    model.filter = complex_values("filter", model.sensors ? model.sensors->cell_size() : 1, count);
    return model;
  }

 private:
  void require(bool condition, const std::string& part) const {
    if (condition) return;
    throw InputError(
        fmt::format("the controller file {} is damaged (in its {}); write it again with `stillfilm design`",
                    path_.string(), part));
  }

  double positive(const std::string& attribute) const {
    const double value = file_.number_attribute(attribute);
    require(value > 0 && std::isfinite(value), attribute);
    return value;
  }

  int side(const std::string& attribute) const {
    const double value = positive(attribute);
    require(value == std::round(value) && value <= limits::grid_side, attribute);
    return static_cast<int>(value);
  }

  std::vector<double> values(const std::string& variable) const {
    std::vector<double> all = file_.read(variable);
    require(!all.empty() && std::ranges::all_of(all, [](double x) { return std::isfinite(x); }), variable);
    return all;
  }

  ComplexMatrix complex_values(const std::string& variable, Eigen::Index rows, Eigen::Index columns) const {
    const std::vector<double> parts = values(variable);
    require(parts.size() == 2 * rows * columns, variable);
    ComplexMatrix matrix(rows, columns);
    for (Eigen::Index i = 0; i < matrix.size(); ++i) matrix(i) = {parts[2 * i], parts[2 * i + 1]};
    return matrix;
  }

  Lattice points(const std::string& kind, const FourierGrid& grid) const {
    const std::vector<double> x = values(kind + "_x");
    const std::vector<double> z = values(kind + "_z");
    require(x.size() == z.size() && x.size() <= limits::layout_points, kind + "_z");
    std::vector<Point> positions(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      require(std::abs(x[i]) <= grid.length() && std::abs(z[i]) <= grid.width(), kind + " positions");
      positions[i] = {x[i], z[i]};
    }
    Lattice lattice(grid, std::move(positions));
    std::vector<double> cell(lattice.cell_size());
    for (int c = 0; c < lattice.cell_size(); ++c) cell[c] = lattice.point(c);
    require(values("cell_" + kind) == cell, "cell_" + kind);
    return lattice;
  }

  std::vector<ModalState> states(const FourierGrid& grid) const {
    const auto count = static_cast<Eigen::Index>(values("mode").size() / 2);
    const ComplexMatrix mode = complex_values("mode", 1, count);
    const ComplexMatrix pole = complex_values("pole", 1, count);
    const ComplexMatrix input = complex_values("input", 1, count);
    const ComplexMatrix height = complex_values("height", 1, count);
    std::vector<ModalState> all;
    for (Eigen::Index p = 0; p < count; ++p) {
      const double n = mode(p).real();
      const double m = mode(p).imag();
      require(n >= 0 && n <= grid.max_n() && std::abs(m) <= grid.max_m() && (n >= 1 || m >= 0), "mode");
      all.push_back({{static_cast<int>(n), static_cast<int>(m)}, pole(p), input(p), height(p)});
    }
    return all;
  }

  std::filesystem::path path_;
  NetcdfFile file_;
};

}  // namespace

void write_controller_file(const std::filesystem::path& path, const Film& film,
                           const ControllerModel& model) {
  ControllerWriter(film, model).write(path);
}

ControllerModel read_controller_file(const std::filesystem::path& path) {
  return ControllerReader(path).read();
}

Controller::Controller(const std::filesystem::path& file)
    : Controller(std::make_shared<const ControllerModel>(read_controller_file(file))) {}

}  // namespace stillfilm
