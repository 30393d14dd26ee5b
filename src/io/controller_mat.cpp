#include "io/controller_mat.hpp"

#include <fcntl.h>
#include <matio.h>

#include <array>
#include <cerrno>
#include <memory>

#include "control/sensors/missing_reading.hpp"
#include "storage/files.hpp"

namespace stillfilm {
namespace {

using MatVariables = std::vector<std::pair<std::string, Matrix>>;
using MatFile = std::unique_ptr<mat_t, decltype(&Mat_Close)>;
using MatVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// Returns 0, or the errno value of what went wrong. The library reports neither every write that fails nor
/// why, but the C streams under it leave the cause in errno.
int write_mat_file(const std::filesystem::path& path, MatVariables& variables) {
  MatFile file(Mat_CreateVer(path.c_str(), "MATLAB 5.0 MAT-file, written by Stillfilm", MAT_FT_MAT5),
               Mat_Close);
  if (!file) return errno != 0 ? errno : EIO;
  errno = 0;
  bool whole = true;
  for (auto& [name, values] : variables) {
    std::array<std::size_t, 2> sizes = {std::size_t(values.rows()), std::size_t(values.cols())};
    const MatVariable variable(
        Mat_VarCreate(name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE, 2, sizes.data(), values.data(), 0),
        Mat_VarFree);
    whole = whole && variable && Mat_VarWrite(file.get(), variable.get(), MAT_COMPRESSION_NONE) == 0;
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) return errno;
  }
  file.reset();
  if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) return errno;
  file.reset(Mat_Open(path.c_str(), MAT_ACC_RDONLY));
  const MatVariable last(file ? Mat_VarRead(file.get(), variables.back().first.c_str()) : nullptr,
                         Mat_VarFree);
  return whole && last && last->data != nullptr ? 0 : EIO;
}

}  // namespace

void write_controller_mat(const std::filesystem::path& path, const StateSpace& observer,
                          const ControllerModel& model) {
  const auto [sensors, jets, guarded] = observer.shape;
  const Matrix on_amplitudes = observer.b.rightCols(jets), c = observer.c.topRows(jets),
               d = observer.d.topRows(jets);
  // The amplitudes are the commands, which closes the observer's own loop.
  MatVariables variables = {{"A", observer.a + on_amplitudes * c},
                            {"B", observer.b.leftCols(sensors) + on_amplitudes * d},
                            {"C", c},
                            {"D", d},
                            {"E", on_amplitudes},
                            {"F", observer.forecast()}};
  const auto add_number = [&](const char* name, double value) {
    variables.emplace_back(name, Matrix::Constant(1, 1, value));
  };
  add_number("Ts", model.timing.interval);
  add_number("delay", model.timing.delay);
  add_number("lag", model.timing.lag);
  add_number("format_version", exported_controller_version);
  add_number("lowest_reading", lowest_reading);
  add_number("highest_reading", highest_reading);
  if (model.limit) add_number("limit", *model.limit);
  if (model.setpoint) {
    variables.emplace_back("bias", observer.bias.head(jets));
    variables.emplace_back("expected_bias", observer.bias.tail(sensors));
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

  write_through_partial(path, [&](const std::filesystem::path& partial) {
    if (const int error = write_mat_file(partial, variables)) throw_file_error("write", path, error);
    OpenFile(partial, O_WRONLY, path).flush_to_disk();
  });
}

}  // namespace stillfilm
