#include <mpi.h>
#include <pnetcdf.h>

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "core/mpi_interface.hpp"

namespace {

using Indices = std::array<MPI_Offset, 4>;

// Some MPIs report success for a write that failed or was cut short. So it reads back the last value that a
// hole in the file could not stand for.
const char* confirm(int file, int variable, const stillfilm::NetcdfBlock& block,
                    std::span<const double> values, int dimensions) {
  const auto last = std::find_if(values.rbegin(), values.rend(), [](double value) { return value != 0; });
  if (last == values.rend()) return nullptr;
  Indices at = {};
  for (long long i = dimensions - 1, rest = values.rend() - last - 1; i >= 0; rest /= block.count[i--])
    at[i] = block.start[i] + rest % block.count[i];
  double found = 0;
  const int status = ncmpi_get_var1_double(file, variable, at.data(), &found);
  if (status != NC_NOERR) return ncmpi_strerror(status);
  return found == *last ? nullptr : "what was written is not there; the disk may be full";
}

// PnetCDF turns the bytes of what it is given round in place, so it gets a copy.
const char* write(int file, const stillfilm::NetcdfBlock& block, std::vector<double>& copy) {
  int variable = -1, dimensions = 0;
  int status = ncmpi_inq_varid(file, block.variable, &variable);
  if (status == NC_NOERR) status = ncmpi_inq_varndims(file, variable, &dimensions);
  if (status != NC_NOERR) return ncmpi_strerror(status);
  Indices start = {}, count = {};
  std::ranges::copy(block.start, start.begin());
  std::ranges::copy(block.count, count.begin());
  const MPI_Offset size =
      std::accumulate(count.begin(), count.begin() + dimensions, MPI_Offset{1}, std::multiplies());
  const std::span values(block.values, size);
  copy.assign(values.begin(), values.end());
  status = ncmpi_put_vara_double(file, variable, start.data(), count.data(), copy.data());
  if (status == NC_EWRITE) return "the write failed; the disk may be full";
  return status == NC_NOERR ? confirm(file, variable, block, values, dimensions) : ncmpi_strerror(status);
}

}  // namespace

// Ranks write independently, so one that fails holds up no other. A new record counts only once all have
// done.
const char* stillfilm_write_blocks(const char* path, const stillfilm::NetcdfBlock* blocks,
                                   std::size_t count) {
  int file = -1;
  int status = ncmpi_open(MPI_COMM_WORLD, path, NC_WRITE, MPI_INFO_NULL, &file);
  if (status != NC_NOERR) return ncmpi_strerror(status);
  ncmpi_begin_indep_data(file);
  const char* fault = nullptr;
  std::vector<double> copy;
  for (std::size_t i = 0; i < count && fault == nullptr; ++i) fault = write(file, blocks[i], copy);
  for (const auto end : {ncmpi_end_indep_data, ncmpi_close}) {
    status = end(file);
    if (fault == nullptr && status != NC_NOERR) fault = ncmpi_strerror(status);
  }
  return fault;
}
