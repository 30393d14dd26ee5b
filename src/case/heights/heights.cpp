#include "case/heights/heights.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "case/heights/height_samples.hpp"
#include "case/layout.hpp"
#include "case/limits.hpp"
#include "case/text.hpp"
#include "spectral/resampling.hpp"
#include "storage/netcdf_classic.hpp"

namespace stillfilm {
namespace {

FourierGrid own_grid(const Heights& heights, const FourierGrid& grid) {
  return grid.with_points(static_cast<int>(heights.rows[0].size()), static_cast<int>(heights.rows.size()));
}

Field own_waves(const Heights& heights) {
  Field waves;
  for (const std::vector<double>& row : heights.rows) {
    for (const double h : row) waves.push_back(h - 1);
  }
  return waves;
}

}  // namespace

HeightSamples read_heights(const std::filesystem::path& file, const Scales& scales) {
  std::error_code absent;
  const bool netcdf =
      is_regular_file(file, absent) && file_size(file, absent) >= 4 && netcdf_layout_version(file) != 0;
  return netcdf ? heights_in_netcdf(file, scales)
                : heights_in_table(read_input_file(file), file.string(), scales);
}

bool thin_out(Heights& heights, const FourierGrid& grid, const std::string& section) {
  constexpr int ample = 256;
  const FourierGrid own = own_grid(heights, grid);
  const auto whole = [&](const std::vector<double>& row) {
    return std::ssize(row) == own.nx() && std::ranges::all_of(row, [](double h) { return h > 0; });
  };
  if (own.field_size() <= ample * ample || !std::ranges::all_of(heights.rows, whole)) return false;
  int nx = std::min(own.nx(), std::max(grid.nx(), ample)),
      nz = std::min(own.nz(), std::max(grid.nz(), ample));
  while (1L * nx * nz > limits::heights) (nx > nz ? nx : nz) /= 2;
  if (nx == own.nx() && nz == own.nz()) return false;
  if (const double lost = share_beyond_grid(heights, grid.with_points(nx, nz)); lost > 0.01) {
    heights.doubts.push_back(fmt::format(
        "the {} heights are reduced from {} × {} to {} × {} points, which smooths away {:.2g}% of "
        "their rms",
        section, own.nx(), own.nz(), nx, nz, 100 * lost));
  }
  const Field waves = resampled(own_waves(heights), own, nx, nz);
  heights.rows.assign(nz, std::vector<double>(nx));
  for (std::size_t i = 0; i < waves.size(); ++i) heights.rows[i / nx][i % nx] = 1 + waves[i];
  return true;
}

Field waves_at_points(const Heights& heights, const FourierGrid& grid) {
  return resampled(own_waves(heights), own_grid(heights, grid), grid.nx(), grid.nz());
}

double share_beyond_grid(const Heights& heights, const FourierGrid& grid) {
  const FourierGrid own = own_grid(heights, grid);
  // A grid holds the modes of an odd number of points.
  const FourierGrid held =
      grid.with_points(2 * grid.max_n() + 1, grid.mirrored() ? grid.nz() : 2 * grid.max_m() + 1);
  const Field waves = own_waves(heights),
              kept = resampled(waves_at_points(heights, held), held, own.nx(), own.nz());
  double lost = 0;
  for (std::size_t i = 0; i < waves.size(); ++i) lost += std::pow(waves[i] - kept[i], 2);
  return std::sqrt(lost / (std::inner_product(waves.begin(), waves.end(), waves.begin(), 0.0) + 1e-20));
}

bool repeats_first_points(const Heights& heights, const FourierGrid& grid) {
  const FourierGrid own = own_grid(heights, grid);
  const auto repeats = [&](int count, int lines, const auto& at) {
    double across_the_end = 0, beside_it = 0;
    for (int line = 0; line < lines && count > 3; ++line) {
      across_the_end += std::abs(at(line, 0) - at(line, count - 1));
      beside_it += std::abs(at(line, 1) - at(line, 0));
    }
    return beside_it > 1e-5 * lines && across_the_end < 1e-6 * beside_it;
  };
  return (!is_plate(grid) && repeats(own.nx(), own.nz(), [&](int j, int i) { return heights.rows[j][i]; })) ||
         (!grid.mirrored() && repeats(own.nz(), own.nx(), [&](int i, int j) { return heights.rows[j][i]; }));
}

}  // namespace stillfilm
