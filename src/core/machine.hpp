// What this process may use, in bytes.
#pragma once

#include <filesystem>

namespace stillfilm {

double usable_memory();

/// On the disk that holds `directory`, which need not exist yet.
double free_disk(const std::filesystem::path& directory);

}  // namespace stillfilm
