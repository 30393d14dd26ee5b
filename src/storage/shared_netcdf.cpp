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
  // MPI takes what stands before a colon for the kind of file system, and some keep names in small buffers.
  const OpenFile folder(file.parent_path(), O_RDONLY | O_DIRECTORY);
  const bool plain = file.string().size() < 200 && file.string().find(':') == std::string::npos;
  const std::string name =
      plain ? file.string()
            : fmt::format("/proc/self/fd/{}/{}", folder.descriptor(), file.filename().string());
  crew.meet();
  if (const char* fault = crew.write_blocks(name.c_str(), blocks))
    throw IoError(fmt::format("cannot write {}: {}", file.string(), fault));
  crew.meet();
}

void flush_shared(const Crew& crew, const std::filesystem::path& file) {
  flush_to_disk(file);
  crew.meet();
}

}  // namespace stillfilm
