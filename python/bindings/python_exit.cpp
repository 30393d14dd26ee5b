#include "python_exit.hpp"

#include <Python.h>
#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <thread>

namespace stillfilm::python {
namespace {

std::atomic<int> works_in_process = 0;
thread_local int works_in_thread = 0;
/// The thread that finalises Python keeps the GIL, and may call us from a destructor.
thread_local bool finalises_python = false;

void wait_if_python_has_left() {
  while (python_has_left()) pause();
}

/// Work that is asked to stop mostly does so at once. If some has not, the process ends without destructors.
void await_works() {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  while (works_in_process > 0 && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  if (works_in_process == 0) return;
  on_exit(
      [](int status, void*) {
        std::fflush(nullptr);
        _exit(status);
      },
      nullptr);
}

}  // namespace

bool python_has_left() { return Py_IsInitialized() == 0 && !finalises_python; }

void unless_python_has_left(const std::function<void()>& call) {
  // pthread_exit unwinds the stack, and gets no further than this.
  struct Stop {
    ~Stop() { wait_if_python_has_left(); }
  } const stop;
  wait_if_python_has_left();
  call();
}

void without_python(const std::function<void()>& work) {
  [[maybe_unused]] static const bool watching =
      Py_AtExit(await_works) == 0 &&
      pthread_atfork(nullptr, nullptr, [] { works_in_process = works_in_thread; }) == 0;
  finalises_python = Py_IsInitialized() == 0;
  ++works_in_process;
  ++works_in_thread;
  PyThreadState* const thread = PyEval_SaveThread();
  std::exception_ptr failure;
  try {
    work();
  } catch (...) {
    failure = std::current_exception();
  }
  --works_in_thread;
  --works_in_process;
  unless_python_has_left([&] { PyEval_RestoreThread(thread); });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stillfilm::python
