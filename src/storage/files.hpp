// Plain files, written so that a kill or a full disk never leaves half of one under its real name.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace stillfilm {

/// Throws IoError: "cannot ACTION PATH: " and the reason for the errno value `code`.
[[noreturn]] void throw_file_error(std::string_view action, const std::filesystem::path& path, int code);

/// Owns a POSIX file descriptor. NFS and quotas may report a failed write only at fsync or close, and the
/// destructor cannot pass that on. So what is written counts as stored only after close() or a flush.
class OpenFile {
 public:
  /// `flags` are those of open(2). Errors name `shown_as`, if given, in place of `path`.
  OpenFile(const std::filesystem::path& path, int flags, const std::filesystem::path& shown_as = {});
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile();

  int descriptor() const { return descriptor_; }
  void write(std::string_view bytes) const&;
  /// Also closes the temporary, as nobody else can.
  void write(std::string_view bytes) &&;
  /// Adds all of `bytes` to a file opened with O_APPEND, or none if the disk fills up.
  void append(std::string_view bytes) const;
  std::string read_to_end() const;
  /// Takes the disk space for a file of so many bytes, where the file system can.
  void reserve(std::uintmax_t bytes) const;
  /// Waits until the contents would survive a power cut.
  void flush_to_disk() const&;
  /// Also closes the temporary.
  void flush_to_disk() &&;
  void close();

 private:
  std::filesystem::path name_;
  int descriptor_;
};

/// The name under which `path` is written until it is complete.
std::filesystem::path partial_path(const std::filesystem::path& path);
/// Renames partial_path(path) to `path`.
void publish_partial(const std::filesystem::path& path);

/// Calls write(partial_path(path)), which must leave that file on the disk, and then gives it its name. If
/// anything fails, it is removed.
void write_through_partial(const std::filesystem::path& path,
                           const std::function<void(const std::filesystem::path&)>& write);

/// Waits until a file, whoever wrote it, would survive a power cut.
void flush_to_disk(const std::filesystem::path& path);

/// The file takes its name only once it is whole and on the disk.
void write_file_atomically(const std::filesystem::path& path, std::string_view contents);
std::string read_whole_file(const std::filesystem::path& path);

}  // namespace stillfilm
