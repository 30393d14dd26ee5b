#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings.hpp"
#include "case/text.hpp"
#include "cli/program.hpp"
#include "core/threads.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm::python {
namespace {

void translate_error(const std::exception_ptr& thrown, void* breakdown_type) {
  const auto raise = [](PyObject* type, const Error& error) {
    PyErr_SetString(type, as_utf8(error.what()).c_str());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise(PyExc_ValueError, error);
  } catch (const IoError& error) {
    raise(PyExc_OSError, error);
  } catch (const Breakdown& error) {
    raise(static_cast<PyObject*>(breakdown_type), error);
  } catch (const Error& error) {
    raise(PyExc_RuntimeError, error);
  }
}

}  // namespace
}  // namespace stillfilm::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro chooses the signature.
NB_MODULE(_core, module) {
  using namespace stillfilm::python;
  // A law that refers to its own simulation lives until the process ends, which is no fault of the user's.
  nanobind::set_leak_warnings(false);
  module.attr("version") = STILLFILM_VERSION;

  PyObject* breakdown = PyErr_NewExceptionWithDoc(
      "stillfilm.Breakdown", "The film ruptured or blew up, or a step could not converge.",
      PyExc_RuntimeError, nullptr);
  module.attr("Breakdown") = nanobind::handle(breakdown);
  nanobind::register_exception_translator(translate_error, breakdown);

  module.def("set_threads", &stillfilm::set_threads, nanobind::arg("count"),
             "Sets the number of threads that later calls from this thread use.");
  module.def("run_program", [](const std::vector<std::string>& words) {
    std::vector<const char*> arguments = {"stillfilm"};
    for (const std::string& word : words) arguments.push_back(word.c_str());
    return stillfilm::run_program(static_cast<int>(arguments.size()), arguments.data());
  });
  bind_case(module);
  bind_commands(module);
  bind_controller(module);
  bind_linear(module);
  bind_logs(module);
  bind_simulation(module);
}
