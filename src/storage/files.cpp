#include "storage/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <tuple>
#include <utility>

#include "stillfilm/error.hpp"

namespace stillfilm {

void throw_file_error(std::string_view action, const std::filesystem::path& path, int code) {
  const bool full = code == ENOSPC || code == EDQUOT;
  throw IoError(fmt::format("cannot {} {}: {}{}", action, path.string(),
                            std::generic_category().message(code), full ? " (the disk is full)" : ""));
}

OpenFile::OpenFile(const std::filesystem::path& path, int flags, const std::filesystem::path& shown_as)
    : name_(shown_as.empty() ? path : shown_as), descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw_file_error((flags & O_ACCMODE) == O_RDONLY ? "read" : "write", name_, errno);
}

OpenFile::~OpenFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void OpenFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) throw_file_error("write", name_, errno);
}

void OpenFile::write(std::string_view bytes) && {
  write(bytes);
  close();
}

void OpenFile::write(std::string_view bytes) const& {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw_file_error("write", name_, errno);
    if (count > 0) bytes.remove_prefix(count);
  }
}

void OpenFile::append(std::string_view bytes) const {
  const off_t size = ::lseek(descriptor_, 0, SEEK_END);
  try {
    write(bytes);
  } catch (const IoError&) {
    std::ignore = ::ftruncate(descriptor_, size);
    throw;
  }
}

std::string OpenFile::read_to_end() const {
  std::string contents;
  std::array<char, 16384> block{};
  while (const ssize_t count = ::read(descriptor_, block.data(), block.size())) {
    if (count < 0 && errno != EINTR) throw_file_error("read", name_, errno);
    if (count > 0) contents.append(block.data(), count);
  }
  return contents;
}

void OpenFile::reserve(std::uintmax_t bytes) const {
  while (::fallocate(descriptor_, 0, 0, static_cast<off_t>(bytes)) != 0 && errno != EOPNOTSUPP) {
    if (errno != EINTR) throw_file_error("write", name_, errno);
  }
}

void OpenFile::flush_to_disk() && {
  flush_to_disk();
  close();
}

void OpenFile::flush_to_disk() const& {
  // EINVAL: this file system has nothing to flush.
  if (::fsync(descriptor_) != 0 && errno != EINVAL) throw_file_error("write", name_, errno);
}

std::filesystem::path partial_path(const std::filesystem::path& path) { return path.string() + ".partial"; }

void publish_partial(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::rename(partial_path(path), path, error);
  if (error) throw_file_error("write", path, error.value());
}

void flush_to_disk(const std::filesystem::path& path) { OpenFile(path, O_WRONLY).flush_to_disk(); }

void write_through_partial(const std::filesystem::path& path,
                           const std::function<void(const std::filesystem::path&)>& write) {
  try {
    write(partial_path(path));
    publish_partial(path);
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove(partial_path(path), ignored);
    throw;
  }
}

void write_file_atomically(const std::filesystem::path& path, std::string_view contents) {
  write_through_partial(path, [&](const std::filesystem::path& partial) {
    OpenFile file(partial, O_WRONLY | O_CREAT | O_TRUNC, path);
    file.write(contents);
    file.flush_to_disk();
    file.close();
  });
}

std::string read_whole_file(const std::filesystem::path& path) {
  return OpenFile(path, O_RDONLY).read_to_end();
}

}  // namespace stillfilm
