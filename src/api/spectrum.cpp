#include <fmt/format.h>

#include "case/limits.hpp"
#include "case/validate.hpp"
#include "core/serial_blas.hpp"
#include "physics/linear_model.hpp"
#include "stillfilm/error.hpp"
#include "stillfilm/spectrum.hpp"

namespace stillfilm {

std::vector<Complex> spectrum(Model model, const Film& film, Complex k, Complex l, int ny) {
  const SerialBlas serial_blas;
  validate({.film = film});
  if (ny < 2 || ny > limits::polynomials) {
    throw InputError(fmt::format("ny = {}: must be from 2 to {}", ny, limits::polynomials));
  }
  if (!(std::abs(k) + std::abs(l) < 1e6)) throw InputError("k and l must be finite, and below 1e6 in size");
  const ComplexVector values = kind_of(model).linear(film, ny)->spectrum(k, l);
  return {values.begin(), values.end()};
}

}  // namespace stillfilm
