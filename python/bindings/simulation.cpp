#include "stillfilm/simulation.hpp"

#include <algorithm>
#include <optional>

#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <array>
#include "arrays.hpp"
#include "bindings.hpp"
#include "core/parallel.hpp"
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

  using Lease = std::unique_ptr<Simulation, std::function<void(Simulation*)>>;
  /// The GIL guards the flag.
  Lease lease() {
    if (std::exchange(busy_, true)) throw Error("the simulation is in use, by its law or by another thread");
    return {simulation_.get(), [this](Simulation* /*kept*/) { busy_ = false; }};
  }
  template <class Work>
  auto use(const Work& work) {
    return work(*lease());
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

nb::tuple readings_tuple(Simulation& simulation) {
  FilmReadings now = simulation.read();
  return nb::make_tuple(now.time, now.rms, now.cost, to_numpy(std::move(now.readings)));
}

using InputRows = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

/// Each simulation holds its row of amplitudes, and is read at the first of its two times and advanced to the
/// second, all side by side. Gives a row of time, rms and cost for each, its readings, and its breakdown or
/// "".
nb::tuple play(const std::vector<GuardedSimulation*>& all, const InputRows& amplitudes,
               const InputRows& times, std::size_t sensors) {
  const std::size_t count = all.size();
  if (amplitudes.shape(0) != count || times.shape(0) != count || times.shape(1) != 2)
    throw InputError("each simulation needs a row of amplitudes and two times");
  std::vector<GuardedSimulation::Lease> leases;
  leases.reserve(count);
  for (GuardedSimulation* each : all) leases.push_back(each->lease());
  std::vector<double> figures(3 * count), readings(sensors * count);
  std::vector<std::string> breakdowns(count);
  std::vector<std::vector<std::string>> warnings(count);
  const auto one = [&](int i, Monitor relay) {
    relay.warn = [&](const std::string& message) { warnings[i].push_back(message); };
    Simulation& simulation = *leases[i];
    std::optional<FilmReadings> early;
    simulation.hold({&amplitudes(i, 0), amplitudes.shape(1)});
    try {
      if (times(i, 0) < times(i, 1)) {
        simulation.advance_to(times(i, 0), relay);
        early = simulation.read();
      }
      simulation.advance_to(times(i, 1), relay);
    } catch (const Breakdown& breakdown) {
      breakdowns[i] = breakdown.what();
    }
    const FilmReadings now = simulation.read();
    std::ranges::copy(std::array{now.time, now.rms, now.cost}, &figures[3L * i]);
    std::copy_n(early.value_or(now).readings.begin(), std::min(sensors, now.readings.size()),
                &readings[sensors * i]);
  };
  long_call([&](const Monitor& monitor) {
    parallel_for(static_cast<int>(count), monitor, one);
    for (const std::vector<std::string>& own : warnings) std::ranges::for_each(own, monitor.warn);
  });
  return nb::make_tuple(to_numpy(std::move(figures), {count, 3}),
                        to_numpy(std::move(readings), {count, sensors}), breakdowns);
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
  module.def("play", play);
  nb::class_<OpaqueState>(module, "SavedSimulation", "All that a Simulation remembers.")
      .def("__getstate__", [](const OpaqueState& self) { return self.saved; })
      .def("__setstate__",
           [](OpaqueState* self, SavedSimulation saved) { new (self) OpaqueState{std::move(saved)}; });
  nb::class_<Self>(module, "Simulation")
      .def(nb::init<const Case&, nb::handle>(), nb::arg("case"), nb::arg("law").none())
      .def("time", [](Self& self) { return self.use([](Simulation& s) { return s.time(); }); })
      .def("film", [](Self& self) { return self.use(film_tuple); })
      .def("read", [](Self& self) { return self.use(readings_tuple); })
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
