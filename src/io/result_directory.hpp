// A directory of results, held by one writer at a time. Its hidden file `.stillfilm` is both the lock, which
// the system releases however the process ends, and the list of the files that are ours to remove.
#pragma once

#include <exception>
#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "storage/files.hpp"

namespace stillfilm {

class ResultDirectory {
 public:
  /// Creates the directory if need be. Throws IoError if it is unwritable, or another writer holds it.
  explicit ResultDirectory(const std::filesystem::path& path);
  /// If a failure cuts short a new set of results, such as a full disk, half a set is of no use and would be
  /// in the way of the next try. So it is removed, unless it has a checkpoint, a law or the like.
  ~ResultDirectory();

  /// Whether any writer holds it.
  static bool in_use(const std::filesystem::path& path);

  const std::filesystem::path& path() const { return path_; }
  /// Whether `name`, relative to the directory, exists.
  bool holds(const std::string& name) const;
  /// The names of our files that exist: those on the list, and, in a copy of results that has lost its list,
  /// those that have our usual names.
  std::vector<std::string> own_files() const;
  bool owns(const std::string& name) const;
  /// Whether there is anything of ours or under our usual names, but for the case.toml of a failed start.
  bool holds_results() const;

  /// Lists `name` as ours. Call it before writing the file, so that a kill cannot orphan it.
  /// summary.json vouches for the other results, so claiming it waits until they are on the disk.
  std::filesystem::path claim(const std::string& name);
  /// Removes own_files(), and the folders that this leaves empty.
  void remove_own_files();

 private:
  void flush_growing_files() const;

  std::filesystem::path path_;
  OpenFile list_file_;
  std::set<std::string> listed_;
  bool cleared_ = false;  // So that all on the list is this writer's.
  int exceptions_ = std::uncaught_exceptions();
};

}  // namespace stillfilm
