// From the file of a schedule to a case.
#pragma once

#include <filesystem>
#include <string>

#include "stillfilm/case.hpp"

namespace stillfilm {

/// `key` is "control.schedule" or "draught.schedule". A table with units is kept in SI units. Throws
/// InputError.
void read_schedule_file(Case& c, const std::string& key, const std::filesystem::path& file);

}  // namespace stillfilm
