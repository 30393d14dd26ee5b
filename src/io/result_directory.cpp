#include "io/result_directory.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <sstream>

#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// In the order of removal: whenever a kill comes, what is left is either a run that can resume, or nothing
// that claims to be one.
constexpr std::array usual_result_names = {"summary.json", "checkpoint.nc", "series.csv",      "fields.nc",
                                           "gain.nc",      "controller.nc", "eigenvalues.csv", "sweep.csv",
                                           "report.html",  "case.toml"};

// Each is of use by itself, and may have taken long to find.
constexpr std::array precious_names = {"summary.json",  "checkpoint.nc", "gain.nc",
                                       "controller.nc", "layout.csv",    "branch.csv"};

std::filesystem::path created_directory(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) throw_file_error("create the directory", path, error.value());
  return path;
}

/// The list may have been edited, and must never lead outside its directory.
bool stays_inside(const std::filesystem::path& name) {
  return !name.empty() && name.is_relative() && std::find(name.begin(), name.end(), "..") == name.end();
}

}  // namespace

ResultDirectory::ResultDirectory(const std::filesystem::path& path)
    : path_(created_directory(path)), list_file_(path / ".stillfilm", O_RDWR | O_CREAT | O_APPEND, path) {
  // Any other failure means a file system without locks, as on some clusters, where work must still go on.
  if (::flock(list_file_.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw IoError(
        fmt::format("{} is in use by another Stillfilm process; wait for it, or choose another "
                    "directory",
                    path.string()));
  }
  std::istringstream lines(list_file_.read_to_end());
  for (std::string name; std::getline(lines, name);) {
    if (stays_inside(name)) listed_.insert(name);
  }
}

ResultDirectory::~ResultDirectory() {
  if (!cleared_ || std::uncaught_exceptions() == exceptions_) return;
  try {
    for (const char* name : precious_names) {
      if (owns(name)) return;
    }
    remove_own_files();
    std::filesystem::remove(path_ / ".stillfilm");
  } catch (const std::exception&) {
    // The first error is already on its way to the user.
    return;
  }
}

bool ResultDirectory::in_use(const std::filesystem::path& path) {
  try {
    return ::flock(OpenFile(path / ".stillfilm", O_RDONLY).descriptor(), LOCK_SH | LOCK_NB) != 0;
  } catch (const IoError&) {
    return false;
  }
}

bool ResultDirectory::holds(const std::string& name) const {
  std::error_code error;
  const auto status = std::filesystem::symlink_status(path_ / name, error);
  // A file that cannot be examined must not pass for absent, and be replaced.
  if (!std::filesystem::status_known(status)) throw_file_error("examine", path_ / name, error.value());
  return std::filesystem::exists(status);
}

std::vector<std::string> ResultDirectory::own_files() const {
  const bool unlisted_results = !listed_.contains("case.toml") && holds("case.toml") &&
                                (holds("summary.json") || holds("checkpoint.nc"));
  std::vector<std::string> names;
  for (const char* name : usual_result_names) {
    if ((unlisted_results || listed_.contains(name)) && holds(name)) names.emplace_back(name);
  }
  for (const std::string& name : listed_) {
    if (holds(name) && std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  }
  return names;
}

bool ResultDirectory::owns(const std::string& name) const {
  const std::vector<std::string> names = own_files();
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool ResultDirectory::holds_results() const {
  const auto is_result = [&](const std::string& name) { return name != "case.toml" && holds(name); };
  return std::any_of(listed_.begin(), listed_.end(), is_result) ||
         std::any_of(usual_result_names.begin(), usual_result_names.end(), is_result);
}

std::filesystem::path ResultDirectory::claim(const std::string& name) {
  if (listed_.insert(name).second) list_file_.append(name + '\n');
  if (name == "summary.json") flush_growing_files();
  return path_ / name;
}

// Every other result was flushed before it took its name.
void ResultDirectory::flush_growing_files() const {
  for (const char* name : {"series.csv", "fields.nc"}) {
    if (listed_.contains(name) && holds(name)) flush_to_disk(path_ / name);
  }
}

void ResultDirectory::remove_own_files() {
  std::error_code error;
  for (const std::string& name : own_files()) {
    std::filesystem::remove(path_ / name, error);
    if (error) throw_file_error("remove", path_ / name, error.value());
  }
  for (const std::filesystem::path name : listed_) {
    std::filesystem::remove(partial_path(path_ / name), error);
    // This fails, as it should, on a folder that holds anything else.
    if (name.has_parent_path()) ::rmdir((path_ / name.parent_path()).c_str());
  }
  if (::ftruncate(list_file_.descriptor(), 0) != 0) throw_file_error("write", path_, errno);
  listed_.clear();
  cleared_ = true;
}

}  // namespace stillfilm
