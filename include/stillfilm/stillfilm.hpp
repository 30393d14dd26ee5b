// The whole public API; docs/cpp-api.md shows it at work.
#pragma once

#include "stillfilm/case.hpp"
#include "stillfilm/case_file.hpp"
#include "stillfilm/commands.hpp"
#include "stillfilm/controller.hpp"
#include "stillfilm/error.hpp"
#include "stillfilm/film.hpp"
#include "stillfilm/flow.hpp"
#include "stillfilm/law.hpp"
#include "stillfilm/layout.hpp"
#include "stillfilm/monitor.hpp"
#include "stillfilm/simulation.hpp"
#include "stillfilm/spectrum.hpp"
