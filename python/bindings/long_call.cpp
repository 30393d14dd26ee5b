#include "long_call.hpp"

#include <nanobind/nanobind.h>

#include <chrono>
#include <exception>
#include <memory>
#include <optional>
#include <vector>

#include "case/text.hpp"
#include "cli/console.hpp"
#include "python_exit.hpp"

namespace stillfilm::python {

namespace nb = nanobind;

namespace {

using Clock = std::chrono::steady_clock;

/// Shows the progress of a call once it has lasted a second, on the stream that stillfilm._progress chooses.
class LateProgress {
 public:
  /// `raised` takes what Python raises meanwhile, which may be Ctrl-C.
  explicit LateProgress(std::exception_ptr& raised) : raised_(raised) {}

  void show(const std::string& stage, double fraction) {
    if (!asked_ && Clock::now() - began_ > std::chrono::seconds(1)) {
      asked_ = true;
      in_python([&](const nb::module_& stream) {
        if (nb::cast<bool>(stream.attr("wanted")()))
          console_.emplace([this](const std::string& text) { write(text); },
                           nb::cast<bool>(stream.attr("redraws")()));
      });
    }
    if (console_) console_->progress(stage, fraction);
  }

  void clear() {
    if (console_) console_->clear_bar();
  }

 private:
  void in_python(const std::function<void(const nb::module_&)>& call) {
    if (python_has_left()) return;
    with_python([&] {
      try {
        call(nb::module_::import_("stillfilm._progress"));
      } catch (const nb::python_error&) {
        raised_ = std::current_exception();
      }
    });
  }

  void write(const std::string& text) {
    in_python([&](const nb::module_& stream) { stream.attr("write")(text.c_str()); });
  }

  Clock::time_point began_ = Clock::now();
  std::exception_ptr& raised_;
  bool asked_ = false;
  std::optional<Console> console_;
};

}  // namespace

void with_python(const std::function<void()>& call) {
  PyGILState_STATE state = PyGILState_UNLOCKED;
  unless_python_has_left([&] { state = PyGILState_Ensure(); });
  const std::unique_ptr<PyGILState_STATE, void (*)(PyGILState_STATE*)> release(
      &state, [](PyGILState_STATE* held) { PyGILState_Release(*held); });
  unless_python_has_left(call);
}

void long_call(const std::function<void(const Monitor&)>& work) {
  // Taking the GIL at every step would make the simulation wait on other Python threads.
  constexpr std::chrono::milliseconds between_polls(50);
  Clock::time_point next_poll = Clock::now() + between_polls;
  std::exception_ptr raised;
  std::vector<std::string> warnings;

  LateProgress progress(raised);

  Monitor monitor;
  monitor.progress = [&](const std::string& stage, double fraction) { progress.show(stage, fraction); };
  monitor.warn = [&](const std::string& message) { warnings.push_back(as_utf8(message)); };
  monitor.stop_requested = [&] {
    if (python_has_left()) return true;
    if (raised || Clock::now() < next_poll) return bool(raised);
    with_python([&] {
      if (PyErr_CheckSignals() != 0) raised = std::make_exception_ptr(nb::python_error());
    });
    next_poll = Clock::now() + between_polls;
    return bool(raised);
  };

  std::exception_ptr failure;
  try {
    without_python([&] { work(monitor); });
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  progress.clear();
  if (raised) std::rethrow_exception(raised);
  for (const std::string& message : warnings) {
    // Level 2 is the line that called the package's function.
    unless_python_has_left([&] {
      if (PyErr_WarnEx(PyExc_UserWarning, message.c_str(), 2) != 0) throw nb::python_error();
    });
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stillfilm::python
