// Python may exit while a daemon thread is in a long call. It then ends that thread by pthread_exit when it
// next wants the GIL, which C++ frames answer with an abort. So such a thread waits for the process to end.
#pragma once

#include <functional>

namespace stillfilm::python {

/// Whether Python is exiting, and this thread will never have the GIL again.
bool python_has_left();

/// For a `call` that takes the GIL, or runs Python code. Never returns if Python leaves before or during it.
void unless_python_has_left(const std::function<void()>& call);

/// Releases the GIL for `work`, and keeps an exit from destroying the globals that it uses.
void without_python(const std::function<void()>& work);

}  // namespace stillfilm::python
