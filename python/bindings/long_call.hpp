// Runs C++ work without the GIL, shows its progress, and lets Ctrl-C stop it.
#pragma once

#include <functional>

#include "stillfilm/monitor.hpp"

namespace stillfilm::python {

/// The work's warnings become Python warnings once it has ended. What a signal handler raised is raised.
void long_call(const std::function<void(const Monitor&)>& work);

/// Takes the GIL for `call`, from within such work.
void with_python(const std::function<void()>& call);

}  // namespace stillfilm::python
