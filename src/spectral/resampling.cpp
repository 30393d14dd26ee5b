#include "spectral/resampling.hpp"

#include <algorithm>
#include <iterator>

#include "spectral/transform.hpp"

namespace stillfilm {

Field with_mirror_image(const Field& values, int nx) {
  Field both;
  for (auto row = values.begin(); row != values.end(); row += nx) {
    both.insert(both.end(), row, row + nx);
    std::reverse_copy(row, row + nx, std::back_inserter(both));
  }
  return both;
}

Field resampled(const Field& values, const FourierGrid& from, int nx, int nz) {
  if (nx == from.nx() && nz == from.nz()) return values;
  if (!from.open()) {
    const FourierGrid to = from.with_points(nx, nz);
    return Transform(to).to_field(to.resample(Transform(from).to_spectrum(values), from));
  }
  const Field both = resampled(with_mirror_image(values, from.nx()),
                               {{2 * from.length(), from.width()}, 2 * from.nx(), from.nz()}, 2 * nx, nz);
  Field result;
  for (auto row = both.begin(); row != both.end(); row += 2L * nx) result.insert(result.end(), row, row + nx);
  return result;
}

}  // namespace stillfilm
