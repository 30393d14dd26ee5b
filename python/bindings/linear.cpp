#include <nanobind/stl/complex.h>

#include "bindings.hpp"
#include "stillfilm/spectrum.hpp"
#include "workflow_call.hpp"
#include "workflows/response/response.hpp"

namespace stillfilm::python {
namespace {

/// Eigen stores columns, so NumPy is given the transpose, and turns it back without copying.
nb::object matrix_to_numpy(Matrix matrix) {
  const std::size_t rows = matrix.rows(), columns = matrix.cols();
  return to_numpy(std::move(matrix), {columns, rows}).attr("T");
}

nb::tuple linear_system(const Case& c) {
  const SerialBlas serial_blas;
  RealSystem system;
  long_call([&](const Monitor& monitor) { system = linear_system_of(c, monitor); });
  std::vector<int> modes;
  for (const Mode mode : system.modes) modes.insert(modes.end(), {mode.n, mode.m});
  nb::list matrices;
  for (Matrix* matrix : {&system.a, &system.b, &system.q, &system.r, &system.basis, &system.c, &system.d,
                         &system.inlet_b, &system.inlet_d})
    matrices.append(matrix_to_numpy(std::move(*matrix)));
  return nb::make_tuple(matrices, to_numpy(std::move(modes), {system.modes.size(), 2}));
}

nb::tuple response_parts(const Case& c, const Destination& to) {
  auto [summary, response, inputs] = perform_slowly(response_workflow, c, to);
  std::vector<Complex> values;
  for (const ComplexMatrix& one : response.values)
    values.insert(values.end(), one.data(), one.data() + one.size());
  nb::list matrices;
  for (Matrix* matrix : {&response.plant.a, &response.plant.b, &response.plant.c, &response.plant.d})
    matrices.append(matrix_to_numpy(std::move(*matrix)));
  return nb::make_tuple(summary.dump(), to_numpy(std::move(response.frequencies)), inputs,
                        to_numpy(std::move(values)), matrices);
}

}  // namespace

void bind_linear(nb::module_& module) {
  module.def("linear_system", &linear_system);
  module.def("response", &response_parts);
  module.def("spectrum", [](const Case& c, Complex k, Complex l) {
    return to_numpy(spectrum(c.simulation.model, c.film, k, l, c.grid.ny));
  });
}

}  // namespace stillfilm::python
