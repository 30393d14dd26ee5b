// What a command will need of the machine, estimated before it starts.
#pragma once

#include <filesystem>
#include <string>

#include "core/resources.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

/// To design a gain for the case, and to store it.
Resources design_needs(const Case& c);

/// The same, if its law needs a new design.
Resources law_needs(const Case& c);

/// What this process may use, with the disk that holds `directory`, which need not exist yet.
Resources available_resources(const std::filesystem::path& directory);

/// Throws InputError, naming the keys to change, if the case cannot fit, or IoError if the disk is simply
/// full. An empty `directory` stores nothing.
void require_resources(const Case& c, const Resources& needed, const std::filesystem::path& directory);

/// The bytes of the large result files in `directory`.
double size_of_results(const std::filesystem::path& directory);

/// Such as "1.5 GB".
std::string size_text(double bytes);

}  // namespace stillfilm
