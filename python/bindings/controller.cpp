#include "stillfilm/controller.hpp"

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "api/controller_parts.hpp"
#include "arrays.hpp"
#include "bindings.hpp"
#include "io/controller_file.hpp"

namespace stillfilm::python {

// An update is brief, so it keeps the GIL, which then also keeps two threads out of one controller.
void bind_controller(nb::module_& module) {
  nb::class_<Controller>(module, "Controller")
      .def(nb::init<const std::filesystem::path&>())
      .def_prop_ro("sensors", [](const Controller& self) { return points_to_numpy(self.sensors()); })
      .def_prop_ro("actuators", [](const Controller& self) { return points_to_numpy(self.actuators()); })
      .def_prop_ro("interval", &Controller::interval)
      .def_prop_ro("delay", &Controller::delay)
      .def_prop_ro("flow", &Controller::flow)
      .def("update", [](Controller& self,
                        const InputVector& heights) { return copy_to_numpy(self.update(as_span(heights))); })
      .def("observe", [](Controller& self, const InputVector& heights) { self.observe(as_span(heights)); })
      .def("update_partial",
           [](Controller& self, const InputVector& heights) {
             return copy_to_numpy(self.update_partial(as_span(heights)));
           })
      .def("observe_partial",
           [](Controller& self, const InputVector& heights) { self.observe_partial(as_span(heights)); })
      .def("write",
           [](const Controller& self, const std::filesystem::path& file) {
             write_controller_file(file, *ControllerParts::of(self).model);
           })
      .def("save",
           [](const Controller& self) {
             const ControllerParts& parts = ControllerParts::of(self);
             std::vector<double> memory = parts.chain.memory();
             if (parts.model->setpoint) memory.push_back(parts.updates);
             return std::pair(memory, parts.has_read);
           })
      .def("restore",
           [](Controller& self, std::vector<double> memory, bool has_read) {
             ControllerParts& parts = ControllerParts::of(self);
             if (parts.model->setpoint && !memory.empty()) {
               parts.updates = memory.back();
               memory.pop_back();
             }
             parts.chain.restore(memory);
             parts.has_read = has_read;
           })
      .def("reset", &Controller::reset);
}

}  // namespace stillfilm::python
