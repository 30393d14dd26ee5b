// What this process may use, in bytes.
#pragma once

#include <filesystem>

namespace stillfilm {

double usable_memory();

/// Hands the heap's free pages back to the system, where the C library would keep them.
void return_free_memory();

/// On the disk that holds `directory`, which need not exist yet.
double free_disk(const std::filesystem::path& directory);

}  // namespace stillfilm
