#include "stillfilm/controller.hpp"

#include <nanobind/stl/filesystem.h>

#include "arrays.hpp"
#include "bindings.hpp"

namespace stillfilm::python {

// An update is brief, so it keeps the GIL, which then also keeps two threads out of one controller.
void bind_controller(nb::module_& module) {
  nb::class_<Controller>(module, "Controller")
      .def(nb::init<const std::filesystem::path&>())
      .def_prop_ro("sensors", [](const Controller& self) { return points_to_numpy(self.sensors()); })
      .def_prop_ro("actuators", [](const Controller& self) { return points_to_numpy(self.actuators()); })
      .def_prop_ro("interval", &Controller::interval)
      .def_prop_ro("delay", &Controller::delay)
      .def("update", [](Controller& self,
                        const InputVector& heights) { return copy_to_numpy(self.update(as_span(heights))); })
      .def("observe", [](Controller& self, const InputVector& heights) { self.observe(as_span(heights)); })
      .def("reset", &Controller::reset);
}

}  // namespace stillfilm::python
