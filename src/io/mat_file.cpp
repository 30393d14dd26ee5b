#include "io/mat_file.hpp"

#include <fcntl.h>
#include <matio.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>

#include "storage/files.hpp"

namespace stillfilm {
namespace {

using MatFile = std::unique_ptr<mat_t, decltype(&Mat_Close)>;
using MatVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// Returns 0, or the errno value of what went wrong. The library reports neither every write that fails nor
/// why, but the C streams under it leave the cause in errno.
int error_in_writing(const std::filesystem::path& path, MatVariables& variables) {
  MatFile file(Mat_CreateVer(path.c_str(), "MATLAB 5.0 MAT-file, written by Stillfilm", MAT_FT_MAT5),
               Mat_Close);
  if (!file) return errno != 0 ? errno : EIO;
  errno = 0;
  bool whole = true;
  for (auto& [name, values] : variables.list) {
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
  const MatVariable last(file ? Mat_VarRead(file.get(), variables.list.back().first.c_str()) : nullptr,
                         Mat_VarFree);
  return whole && last && last->data != nullptr ? 0 : EIO;
}

}  // namespace

void MatVariables::add_points(const std::string& kind, const std::vector<Point>& points) {
  add(kind + "_x", Vector::NullaryExpr(std::ssize(points), [&](int i) { return points[i].x; }));
  add(kind + "_z", Vector::NullaryExpr(std::ssize(points), [&](int i) { return points[i].z; }));
}

void MatVariables::add_scales(const Scales& scales, const std::vector<Measure>& measures) {
  if (!scales.known()) return;
  add_number("thickness_m", scales.metres);
  add_number("time_unit_s", scales.seconds);
  const long count =
      std::ranges::count(measures, measures[0]) < std::ssize(measures) ? std::ssize(measures) : 1;
  add("amplitude_unit", Vector::NullaryExpr(count, [&](long i) { return scales.unit(measures[i]); }));
}

void write_mat_file(const std::filesystem::path& path, MatVariables variables) {
  write_through_partial(path, [&](const std::filesystem::path& partial) {
    if (const int error = error_in_writing(partial, variables)) throw_file_error("write", path, error);
    OpenFile(partial, O_WRONLY, path).flush_to_disk();
  });
}

}  // namespace stillfilm
