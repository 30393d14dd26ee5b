#pragma once

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "storage/files.hpp"

namespace stillfilm {

/// A new empty folder, removed with all it holds when it goes out of scope.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::string name = (std::filesystem::temp_directory_path() / "stillfilm-XXXXXX").string();
    if (::mkdtemp(name.data()) == nullptr) throw_file_error("create the directory", name, errno);
    path_ = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace stillfilm
