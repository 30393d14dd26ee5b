#include "long_call.hpp"

#include <nanobind/nanobind.h>

#include <chrono>
#include <exception>
#include <vector>

#include "case/text.hpp"

namespace stillfilm::python {

namespace nb = nanobind;

void long_call(const std::function<void(const Monitor&)>& work) {
  // Taking the GIL at every step would make the simulation wait on other Python threads.
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds between_polls(50);
  Clock::time_point next_poll = Clock::now() + between_polls;
  std::exception_ptr raised;
  std::vector<std::string> warnings;

  Monitor monitor;
  monitor.warn = [&](const std::string& message) { warnings.push_back(as_utf8(message)); };
  monitor.stop_requested = [&] {
    if (raised || Clock::now() < next_poll) return bool(raised);
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) raised = std::make_exception_ptr(nb::python_error());
    next_poll = Clock::now() + between_polls;
    return bool(raised);
  };

  std::exception_ptr failure;
  try {
    const nb::gil_scoped_release no_gil;
    work(monitor);
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  if (raised) std::rethrow_exception(raised);
  for (const std::string& message : warnings) {
    // Level 2 is the line that called the package's function.
    if (PyErr_WarnEx(PyExc_UserWarning, message.c_str(), 2) != 0) throw nb::python_error();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stillfilm::python
