#include "storage/shared_netcdf.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "stillfilm/error.hpp"
#include "storage/files.hpp"

namespace stillfilm {

void write_shared(const Crew& crew, const std::filesystem::path& file, std::span<const NetcdfBlock> blocks) {
  crew.meet();
  // MPI would say less, and might leave the other ranks waiting.
  try {
    OpenFile(file, O_WRONLY).close();
  } catch (const IoError& error) {
    throw IoError(fmt::format("{}; every node must see the directory of the results", error.what()));
  }
  crew.meet();
  if (const char* fault = crew.write_blocks(file.c_str(), blocks))
    throw IoError(fmt::format("cannot write {}: {}", file.string(), fault));
  crew.meet();
}

void flush_shared(const Crew& crew, const std::filesystem::path& file) {
  flush_to_disk(file);
  crew.meet();
}

}  // namespace stillfilm
