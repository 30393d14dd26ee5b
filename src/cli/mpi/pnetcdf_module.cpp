#include <mpi.h>
#include <pnetcdf.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <vector>

#include "core/mpi_interface.hpp"

namespace {

struct Box {
  int variable = -1;
  std::array<MPI_Offset, 4> start = {}, count = {};
  std::size_t size = 1;
};

int locate(int file, const stillfilm::NetcdfBlock& block, Box& box) {
  int dimensions = 0;
  int status = ncmpi_inq_varid(file, block.variable, &box.variable);
  if (status == NC_NOERR) status = ncmpi_inq_varndims(file, box.variable, &dimensions);
  std::ranges::copy(block.start, box.start.begin());
  std::ranges::copy(block.count, box.count.begin());
  for (const MPI_Offset count : std::span(box.count).first(std::min(dimensions, 4))) box.size *= count;
  return status;
}

// Some MPIs report success for a write that failed, so each block is read back. PnetCDF turns the bytes of
// what it is given round in place, so it gets a copy.
const char* write(int file, const stillfilm::NetcdfBlock& block, std::vector<double>& copy) {
  Box box;
  int status = locate(file, block, box);
  if (status != NC_NOERR) return ncmpi_strerror(status);
  copy.assign(block.values, block.values + box.size);
  status = ncmpi_put_vara_double(file, box.variable, box.start.data(), box.count.data(), copy.data());
  std::ranges::fill(copy, -1);
  if (status == NC_NOERR)
    status = ncmpi_get_vara_double(file, box.variable, box.start.data(), box.count.data(), copy.data());
  if (status != NC_NOERR) return ncmpi_strerror(status);
  const bool same = std::memcmp(copy.data(), block.values, box.size * sizeof(double)) == 0;
  return same ? nullptr : "what was written is not there; the disk may be full";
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
