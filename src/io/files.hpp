// Plain files, written so that a kill or a full disk never leaves half of one under its real name.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace stillfilm {

/// Throws IoError: "cannot ACTION PATH: " and the reason for the errno value `code`.
[[noreturn]] void throw_file_error(std::string_view action, const std::filesystem::path& path, int code);

/// Owns a POSIX file descriptor.
class OpenFile {
 public:
  /// `flags` are those of open(2). Errors name `shown_as`, if given, in place of `path`.
  OpenFile(const std::filesystem::path& path, int flags, const std::filesystem::path& shown_as = {});
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile();

  int descriptor() const { return descriptor_; }
  void write(std::string_view bytes) const;
  /// Adds all of `bytes` to a file opened with O_APPEND, or none if the disk fills up.
  void append(std::string_view bytes) const;
  std::string read_to_end() const;
  /// Waits until the contents would survive a power cut.
  void flush_to_disk() const;

 private:
  std::filesystem::path name_;
  int descriptor_;
};

/// The name under which `path` is written until it is complete.
std::filesystem::path partial_path(const std::filesystem::path& path);
/// Renames partial_path(path) to `path`.
void publish_partial(const std::filesystem::path& path);

/// Waits until a closed file would survive a power cut.
void flush_to_disk(const std::filesystem::path& path);

void write_file_atomically(const std::filesystem::path& path, std::string_view contents);
std::string read_whole_file(const std::filesystem::path& path);

}  // namespace stillfilm
