#include <nanobind/stl/complex.h>

#include "arrays.hpp"
#include "bindings.hpp"
#include "case/build.hpp"
#include "case/plate_rules.hpp"
#include "control/design/real_system.hpp"
#include "core/serial_blas.hpp"
#include "long_call.hpp"
#include "stillfilm/error.hpp"
#include "stillfilm/spectrum.hpp"

namespace stillfilm::python {
namespace {

/// Eigen stores columns, so NumPy is given the transpose, and turns it back without copying.
nb::object matrix_to_numpy(Matrix matrix) {
  const std::size_t rows = matrix.rows(), columns = matrix.cols();
  return to_numpy(std::move(matrix), {columns, rows}).attr("T");
}

nb::object diagonal_to_numpy(const Vector& diagonal) {
  return nb::module_::import_("numpy").attr("diag")(to_numpy(diagonal, {std::size_t(diagonal.size())}));
}

nb::tuple linear_system(const Case& c) {
  require_box(
      c,
      "domain.ends = \"open\": linear_system gives the LQR problem of a periodic domain, and an open plate "
      "has none");
  const SerialBlas serial_blas;
  RealSystem system;
  long_call([&](const Monitor&) {
    Rig rig = rig_of(c);
    rig.plant.model = c.control.model;
    system = real_system(rig);
  });
  std::vector<int> modes;
  for (const Mode mode : system.modes) modes.insert(modes.end(), {mode.n, mode.m});
  return nb::make_tuple(matrix_to_numpy(std::move(system.a)), matrix_to_numpy(std::move(system.b)),
                        diagonal_to_numpy(system.q_diagonal), diagonal_to_numpy(system.r_diagonal),
                        matrix_to_numpy(std::move(system.basis)),
                        to_numpy(std::move(modes), {system.modes.size(), 2}));
}

}  // namespace

void bind_linear(nb::module_& module) {
  module.def("linear_system", &linear_system);
  module.def("spectrum", [](const Case& c, Complex k, Complex l) {
    return to_numpy(spectrum(c.simulation.model, c.film, k, l, c.grid.ny));
  });
}

}  // namespace stillfilm::python
