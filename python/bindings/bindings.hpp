// The extension module stillfilm._core. python/stillfilm/_core.pyi describes it, and the package wraps it.
#pragma once

#include <nanobind/nanobind.h>

#include "stillfilm/law.hpp"

namespace stillfilm::python {

void bind_case(nanobind::module_& module);
void bind_commands(nanobind::module_& module);
void bind_controller(nanobind::module_& module);
void bind_linear(nanobind::module_& module);
void bind_logs(nanobind::module_& module);
void bind_simulation(nanobind::module_& module);

/// Calls `function(time, h, q, readings)`, which must outlive the law and return a vector of doubles. None
/// gives an empty law.
FeedbackLaw law_calling(nanobind::handle function);

}  // namespace stillfilm::python
