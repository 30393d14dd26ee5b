// The bytes of the classic NetCDF layouts (CDF-1, CDF-2, CDF-5), for the two things that netCDF-C does not
// offer: noticing that a file is cut short (it reads zeros instead), and dropping records.
#pragma once

#include <cstdint>
#include <filesystem>

namespace stillfilm {

/// From the file's first bytes: 1, 2 or 5 for a classic layout, 4 for HDF5, and 0 for anything else.
int netcdf_layout_version(const std::filesystem::path& path);

/// The records in the open file `id`.
std::size_t netcdf_record_count(int id);
/// The bytes that the open classic file `id` needs for its header and data, up to `records` records.
double classic_netcdf_size(int id, int layout_version, std::size_t records);
/// Lowers the record count of a closed classic file to at most `records`.
void keep_netcdf_records(const std::filesystem::path& path, std::uint64_t records);

}  // namespace stillfilm
