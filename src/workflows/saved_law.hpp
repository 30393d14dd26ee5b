// A saved gain or controller, put to work on a case that need not be the one that it was designed for.
#pragma once

#include <filesystem>

#include "control/laws/law.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

/// With what `control.gain_file` holds, if there is one. Throws InputError unless that fits the case's domain
/// and its numbers of jets and sensors, and warns if the rig differs from the design's in other ways.
LawRequest load_request(const Case& c, const Monitor& monitor = {});

/// The case that `design` or `run` stored in `directory`, with the controller.nc there as its
/// `control.gain_file`. Throws InputError if there is none.
Case case_with_stored_controller(const std::filesystem::path& directory);

/// Adds the controller in `file`, in the same way.
void load_controller(LawRequest& request, const Case& c, const std::filesystem::path& file,
                     const Monitor& monitor = {});

}  // namespace stillfilm
