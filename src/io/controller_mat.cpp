#include "io/controller_mat.hpp"

#include <matio.h>

#include <array>
#include <cerrno>
#include <memory>

#include "storage/files.hpp"

namespace stillfilm {

void write_controller_mat(const std::filesystem::path& path, const StateSpace& observer,
                          const ControllerModel& model) {
  const auto [sensors, jets, guarded] = observer.shape;
  const Matrix on_amplitudes = observer.b.rightCols(jets), c = observer.c.topRows(jets),
               d = observer.d.topRows(jets);
  // The amplitudes are the commands, which closes the observer's own loop.
  std::vector<std::pair<std::string, Matrix>> variables = {
      {"A", observer.a + on_amplitudes * c},
      {"B", observer.b.leftCols(sensors) + on_amplitudes * d},
      {"C", c},
      {"D", d},
      {"E", on_amplitudes}};
  const auto add_number = [&](const char* name, double value) {
    variables.emplace_back(name, Matrix::Constant(1, 1, value));
  };
  add_number("Ts", model.timing.interval);
  add_number("delay", model.timing.delay);
  add_number("lag", model.timing.lag);
  add_number("format_version", exported_controller_version);
  if (model.limit) add_number("limit", *model.limit);
  if (model.setpoint) {
    variables.emplace_back("bias", bias_for(observer, model));
    add_number("ramp", Setpoint::ramp);
  }
  if (model.scales.known()) {
    add_number("thickness_m", model.scales.metres);
    add_number("time_unit_s", model.scales.seconds);
    add_number("amplitude_unit", model.scales.flow(model.grid.nz() == 1));
  }
  for (const auto& [kind, lattice] :
       {std::pair<std::string, Lattice>("sensor", model.sensors.value()), {"actuator", model.actuators}}) {
    const std::vector<Point>& points = lattice.positions();
    variables.emplace_back(kind + "_x",
                           Vector::NullaryExpr(lattice.count(), [&](int i) { return points[i].x; }));
    variables.emplace_back(kind + "_z",
                           Vector::NullaryExpr(lattice.count(), [&](int i) { return points[i].z; }));
  }

  const std::filesystem::path partial = partial_path(path);
  std::unique_ptr<mat_t, decltype(&Mat_Close)> file(
      Mat_CreateVer(partial.c_str(), "MATLAB 5.0 MAT-file, written by Stillfilm", MAT_FT_MAT5), Mat_Close);
  if (!file) throw_file_error("write", path, errno);
  for (auto& [name, values] : variables) {
    std::array<std::size_t, 2> sizes = {std::size_t(values.rows()), std::size_t(values.cols())};
    const std::unique_ptr<matvar_t, decltype(&Mat_VarFree)> variable(
        Mat_VarCreate(name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE, 2, sizes.data(), values.data(), 0),
        Mat_VarFree);
    if (!variable || Mat_VarWrite(file.get(), variable.get(), MAT_COMPRESSION_NONE) != 0)
      throw_file_error("write", path, EIO);
  }
  Mat_Close(file.release());
  // The library does not report every write that fails, so the end is read back.
  file.reset(Mat_Open(partial.c_str(), MAT_ACC_RDONLY));
  const std::unique_ptr<matvar_t, decltype(&Mat_VarFree)> last(
      file ? Mat_VarRead(file.get(), "actuator_z") : nullptr, Mat_VarFree);
  if (!last || last->data == nullptr) throw_file_error("write", path, EIO);
  flush_to_disk(partial);
  publish_partial(path);
}

}  // namespace stillfilm
