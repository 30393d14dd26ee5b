// Several ranks writing to one NetCDF file, which rank 0 has laid out. Call these inside Crew::together().
#pragma once

#include <filesystem>
#include <span>

#include "core/crew.hpp"

namespace stillfilm {

/// After NetcdfFile::hand_over() on rank 0. Each rank gives its own blocks, each of which is in one piece in
/// the file.
void write_shared(const Crew& crew, const std::filesystem::path& file, std::span<const NetcdfBlock> blocks);

/// Waits until what every rank wrote would survive a power cut.
void flush_shared(const Crew& crew, const std::filesystem::path& file);

}  // namespace stillfilm
