#include "spectral/resampling.hpp"

#include "spectral/transform.hpp"

namespace stillfilm {

Field resampled(const Field& values, const FourierGrid& from, int nx, int nz) {
  if (nx == from.nx() && nz == from.nz()) return values;
  const Field joined = from.topology().joined(values, from.nx());
  const int copies = static_cast<int>(joined.size() / values.size());
  Domain domain = from.box();
  domain.length *= copies;
  const FourierGrid source(domain, copies * from.nx(), from.nz()), target(domain, copies * nx, nz);
  const Field whole =
      Transform(target).to_shown(target.resample(Transform(source).from_shown(joined), source));
  Field result;
  for (auto row = whole.begin(); row != whole.end(); row += target.nx())
    result.insert(result.end(), row, row + nx);
  return result;
}

}  // namespace stillfilm
