#include "stillfilm/simulation.hpp"

#include <algorithm>
#include <optional>

#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "arrays.hpp"
#include "bindings.hpp"
#include "long_call.hpp"

namespace stillfilm::python {
namespace {

struct OpaqueState {
  SavedSimulation saved;
};

/// A simulation advances without the GIL, so another thread, or its own law, could otherwise reach it midway.
class GuardedSimulation {
 public:
  GuardedSimulation(const Case& c, nb::handle law) : law_(nb::borrow(law)) {
    long_call([&](const Monitor& monitor) {
      simulation_ = std::make_unique<Simulation>(c, law_calling(law_), monitor);
    });
  }

  /// The GIL guards the flag.
  template <class Work>
  auto use(const Work& work) {
    if (std::exchange(busy_, true)) throw Error("the simulation is in use, by its law or by another thread");
    const std::unique_ptr<bool, void (*)(bool*)> release(&busy_, [](bool* busy) { *busy = false; });
    return work(*simulation_);
  }

 private:
  nb::object law_;
  std::unique_ptr<Simulation> simulation_;
  bool busy_ = false;
};

nb::tuple film_tuple(Simulation& simulation) {
  FilmState film = simulation.film();
  return nb::make_tuple(film.time, film.rms, film.injected, film.cost, to_numpy(std::move(film.h)),
                        to_numpy(std::move(film.q)), to_numpy(std::move(film.f)),
                        to_numpy(std::move(film.amplitudes)), to_numpy(std::move(film.readings)));
}

nb::tuple flow_tuple(Simulation& simulation) {
  FilmFlow flow = simulation.flow();
  nb::dict carried;
  for (const auto& [name, field] :
       {std::pair("temperature", &flow.temperature), {"concentration", &flow.concentration}}) {
    if (!field->s.empty())
      carried[name] = nb::make_tuple(to_numpy(std::move(field->s)), to_numpy(std::move(field->values)));
  }
  return nb::make_tuple(to_numpy(std::move(flow.s)), to_numpy(std::move(flow.u)), to_numpy(std::move(flow.v)),
                        to_numpy(std::move(flow.w)), to_numpy(std::move(flow.wall_shear)),
                        to_numpy(std::move(flow.wall_shear_z)), carried);
}

}  // namespace

FeedbackLaw law_calling(nb::handle function) {
  if (function.is_none()) return {};
  return [function](const Surface& surface, std::span<double> amplitudes) {
    with_python([&] {
      const auto answer = nb::cast<InputVector>(function(
          surface.time, copy_to_numpy(surface.h), copy_to_numpy(surface.q), copy_to_numpy(surface.readings)));
      if (answer.size() != amplitudes.size()) {
        throw InputError("the law returned " + std::to_string(answer.size()) +
                         " amplitudes: there must be one for each of the " +
                         std::to_string(amplitudes.size()) + " actuators");
      }
      std::copy_n(answer.data(), answer.size(), amplitudes.begin());
    });
  };
}

void bind_simulation(nb::module_& module) {
  using Self = GuardedSimulation;
  nb::class_<OpaqueState>(module, "SavedSimulation", "All that a Simulation remembers.")
      .def("__getstate__", [](const OpaqueState& self) { return self.saved; })
      .def("__setstate__",
           [](OpaqueState* self, SavedSimulation saved) { new (self) OpaqueState{std::move(saved)}; });
  nb::class_<Self>(module, "Simulation")
      .def(nb::init<const Case&, nb::handle>(), nb::arg("case"), nb::arg("law").none())
      .def("time", [](Self& self) { return self.use([](Simulation& s) { return s.time(); }); })
      .def("film", [](Self& self) { return self.use(film_tuple); })
      .def("flow", [](Self& self) { return self.use(flow_tuple); })
      .def("advance_to",
           [](Self& self, double time) {
             self.use([&](Simulation& s) { long_call([&](const Monitor& m) { s.advance_to(time, m); }); });
           })
      .def("hold",
           [](Self& self, const InputVector& amplitudes) {
             self.use([&](Simulation& s) { s.hold(as_span(amplitudes)); });
           })
      .def("reseed_sensors",
           [](Self& self, std::uint64_t seed) { self.use([&](Simulation& s) { s.reseed_sensors(seed); }); })
      .def("reseed_inlet",
           [](Self& self, std::uint64_t seed) { self.use([&](Simulation& s) { s.reseed_inlet(seed); }); })
      .def("save", [](Self& self) { return self.use([](Simulation& s) { return OpaqueState{s.save()}; }); })
      .def("restore", [](Self& self, const OpaqueState& state) {
        self.use([&](Simulation& s) { s.restore(state.saved); });
      });
}

}  // namespace stillfilm::python
