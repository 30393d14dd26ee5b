#include "storage/netcdf_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <netcdf.h>

#include <array>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

#include "core/fork.hpp"
#include "stillfilm/error.hpp"
#include "storage/files.hpp"
#include "storage/netcdf_classic.hpp"

namespace stillfilm {
namespace {

constexpr std::size_t netcdf_buffer_bytes = 32768;

std::recursive_mutex netcdf_mutex;
[[maybe_unused]] const bool netcdf_survives_fork = hold_across_fork<netcdf_mutex>();

std::unique_lock<std::recursive_mutex> lock_netcdf() { return std::unique_lock(netcdf_mutex); }

/// netCDF-C would fetch "http://…" from the network. A canonical path starts with a slash and has no "//".
std::string local_name(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path name = std::filesystem::canonical(path, error);
  if (error) throw_file_error("open", path, error.value());
  return name.string();
}

bool needs_cdf5(const Dataset& layout) {
  const std::map<std::string, std::size_t> sizes(layout.dimensions.begin(), layout.dimensions.end());
  for (const Dataset::Variable& variable : layout.variables) {
    double bytes = sizeof(double);
    for (const std::string& dimension : variable.dimensions) {
      if (sizes.at(dimension) != Dataset::unlimited) bytes *= sizes.at(dimension);
    }
    if (bytes > 0x1p32 - 4) return true;
  }
  return false;
}

std::size_t slice_size(const std::vector<std::size_t>& shape) {
  if (shape.empty()) return 1;
  return std::accumulate(shape.begin() + 1, shape.end(), std::size_t{1}, std::multiplies<>());
}

/// Whole slices along the first dimension. A scalar is one slice.
struct Hyperslab {
  Hyperslab(std::vector<std::size_t> shape, std::size_t first, std::size_t slices) : count(std::move(shape)) {
    if (count.empty()) count.push_back(1);
    start.resize(count.size());
    start[0] = first;
    count[0] = slices;
  }

  std::vector<std::size_t> count, start;
};

}  // namespace

NetcdfFile::NetcdfFile(std::filesystem::path path, FileFormat format, Access access)
    : path_(std::move(path)), format_(format), access_(access) {}

NetcdfFile::NetcdfFile(NetcdfFile&& other) noexcept
    : path_(std::move(other.path_)),
      format_(other.format_),
      access_(std::exchange(other.access_, Access::read)),
      id_(std::exchange(other.id_, -1)),
      committed_records_(other.committed_records_) {}

NetcdfFile::~NetcdfFile() {
  const auto lock = lock_netcdf();
  const bool uncommitted = id_ >= 0 && netcdf_record_count(id_) > committed_records_;
  if (id_ >= 0) nc_close(id_);  // Whatever is kept has been flushed, which reports a failed write.
  try {
    if (access_ == Access::unpublished) std::filesystem::remove(partial_path(path_));
    if (access_ == Access::append && uncommitted) keep_netcdf_records(path_, committed_records_);
  } catch (const std::exception&) {
    // Only a failed write leaves anything to drop, and its error is already on its way to the user.
    return;
  }
}

NetcdfFile NetcdfFile::create(const std::filesystem::path& path, FileFormat format, const Dataset& layout) {
  const auto lock = lock_netcdf();
  NetcdfFile file(path, format, Access::unpublished);
  const OpenFile placeholder(partial_path(path), O_WRONLY | O_CREAT, path);
  const int mode = NC_CLOBBER | (needs_cdf5(layout) ? NC_64BIT_DATA : NC_64BIT_OFFSET);
  std::size_t buffer_bytes = netcdf_buffer_bytes;
  int id = -1;
  file.check(nc__create(local_name(partial_path(path)).c_str(), mode, 0, &buffer_bytes, &id));
  file.id_ = id;
  file.define(layout);
  for (const Dataset::Variable& variable : layout.variables) file.write(variable.name, variable.values);
  return file;
}

NetcdfFile NetcdfFile::open(const std::filesystem::path& path, FileFormat format) {
  NetcdfFile file(path, format, Access::read);
  file.open_checked(Dataset::unlimited);
  return file;
}

NetcdfFile NetcdfFile::open_foreign(const std::filesystem::path& path, const char* kind) {
  NetcdfFile file(path, {kind, 0}, Access::read);
  file.open_whole(Dataset::unlimited);
  return file;
}

NetcdfFile NetcdfFile::append(const std::filesystem::path& path, FileFormat format, std::size_t records) {
  NetcdfFile(path, format, Access::read).open_checked(records);
  NetcdfFile file(path, format, Access::append);
  if (netcdf_layout_version(path) == 4) file.refuse("another program has converted it to NetCDF-4");
  keep_netcdf_records(path, records);
  file.committed_records_ = records;
  file.open_checked(records);
  int old_fill = 0;
  const auto lock = lock_netcdf();
  file.check(nc_set_fill(file.id_, NC_NOFILL, &old_fill));
  file.committed_records_ = netcdf_record_count(file.id_);
  return file;
}

void NetcdfFile::open_whole(std::size_t records) {
  const auto lock = lock_netcdf();
  std::error_code error;
  const auto type = std::filesystem::status(path_, error).type();
  if (type == std::filesystem::file_type::not_found) refuse("it does not exist");
  if (error) throw_file_error("read", path_, error.value());
  if (type != std::filesystem::file_type::regular) refuse("it is not a regular file");
  const std::uintmax_t bytes = std::filesystem::file_size(path_, error);
  if (bytes < 4) refuse(fmt::format("it is truncated, to {} bytes", bytes));
  const int layout = netcdf_layout_version(path_);
  if (layout == 0) refuse("it is not a NetCDF file");

  std::size_t buffer_bytes = netcdf_buffer_bytes;
  int id = -1;
  const int mode = access_ == Access::read ? NC_NOWRITE : NC_WRITE;
  const int status = nc__open(local_name(path_).c_str(), mode, &buffer_bytes, &id);
  if (status != NC_NOERR) refuse(fmt::format("it is truncated or damaged ({})", nc_strerror(status)));
  id_ = id;
  if (layout != 4 && bytes < classic_netcdf_size(id_, layout, records)) {
    refuse(fmt::format("it is truncated, to {} bytes", bytes));
  }
}

void NetcdfFile::open_checked(std::size_t records) {
  open_whole(records);
  if (!has_attribute("stillfilm_format")) refuse("it is a NetCDF file that Stillfilm did not write");
  const std::string name = text_attribute("stillfilm_format");
  if (name != format_.name) refuse(fmt::format("it is a {} file", name));
  const double version = number_attribute("format_version");
  if (!(version <= format_.version)) {
    refuse(
        fmt::format("its format version {} is newer than the version {} that Stillfilm {} reads; upgrade "
                    "Stillfilm",
                    version, format_.version, STILLFILM_VERSION));
  }
}

void NetcdfFile::define(const Dataset& layout) {
  int old_fill = 0;
  check(nc_set_fill(id_, NC_NOFILL, &old_fill));
  put_attributes(NC_GLOBAL, {{"stillfilm_format", format_.name}, {"source", "Stillfilm " STILLFILM_VERSION}});
  check(nc_put_att_int(id_, NC_GLOBAL, "format_version", NC_INT, 1, &format_.version));
  put_attributes(NC_GLOBAL, layout.attributes);

  std::map<std::string, int> ids;
  for (const auto& [name, size] : layout.dimensions) {
    check(size == 0 ? NC_EDIMSIZE : NC_NOERR);
    const std::size_t length = size == Dataset::unlimited ? NC_UNLIMITED : size;
    check(nc_def_dim(id_, name.c_str(), length, &ids[name]));
  }
  for (const Dataset::Variable& variable : layout.variables) {
    std::vector<int> dimensions;
    dimensions.reserve(variable.dimensions.size());
    for (const std::string& name : variable.dimensions) dimensions.push_back(ids.at(name));
    int id = 0;
    check(nc_def_var(id_, variable.name.c_str(), variable.is_flag ? NC_BYTE : NC_DOUBLE, dimensions.size(),
                     dimensions.data(), &id));
    put_attributes(id, variable.attributes);
  }
  check(nc_enddef(id_));
}

void NetcdfFile::put_attributes(int variable, const Attributes& attributes) {
  for (const auto& [name, value] : attributes) {
    if (const auto* text = std::get_if<std::string>(&value)) {
      check(nc_put_att_text(id_, variable, name.c_str(), text->size(), text->data()));
    } else {
      check(nc_put_att_double(id_, variable, name.c_str(), NC_DOUBLE, 1, &std::get<double>(value)));
    }
  }
}

bool NetcdfFile::has(const std::string& variable) const {
  const auto lock = lock_netcdf();
  int id = 0;
  return nc_inq_varid(id_, variable.c_str(), &id) == NC_NOERR;
}

std::vector<std::string> NetcdfFile::variables() const {
  const auto lock = lock_netcdf();
  int count = 0;
  check(nc_inq_nvars(id_, &count));
  std::vector<std::string> names;
  for (int id = 0; id < count; ++id) {
    std::array<char, NC_MAX_NAME + 1> name{};
    check(nc_inq_varname(id_, id, name.data()));
    names.emplace_back(name.data());
  }
  return names;
}

std::vector<int> NetcdfFile::dimension_ids(const std::string& variable) const {
  const int id = variable_id(variable);
  int rank = 0;
  check(nc_inq_varndims(id_, id, &rank));
  std::vector<int> ids(rank);
  check(nc_inq_vardimid(id_, id, ids.data()));
  return ids;
}

std::vector<std::size_t> NetcdfFile::shape(const std::string& variable) const {
  const auto lock = lock_netcdf();
  std::vector<std::size_t> sizes;
  for (const int id : dimension_ids(variable)) check(nc_inq_dimlen(id_, id, &sizes.emplace_back()));
  return sizes;
}

std::vector<std::string> NetcdfFile::dimensions(const std::string& variable) const {
  const auto lock = lock_netcdf();
  std::vector<std::string> names;
  for (const int id : dimension_ids(variable)) {
    std::array<char, NC_MAX_NAME + 1> name{};
    check(nc_inq_dimname(id_, id, name.data()));
    names.emplace_back(name.data());
  }
  return names;
}

std::string NetcdfFile::variable_text(const std::string& variable, const char* attribute) const {
  const auto lock = lock_netcdf();
  const int id = variable_id(variable);
  nc_type type = NC_NAT;
  std::size_t length = 0;
  nc_inq_att(id_, id, attribute, &type, &length);
  std::string text(type == NC_CHAR ? length : 0, '\0');
  if (type == NC_CHAR) check(nc_get_att_text(id_, id, attribute, text.data()));
  if (char* held = nullptr; type == NC_STRING && length == 1) {
    check(nc_get_att_string(id_, id, attribute, &held));
    text = held == nullptr ? "" : held;
    nc_free_string(1, &held);
  }
  return text.substr(0, text.find('\0'));
}

std::vector<double> NetcdfFile::variable_numbers(const std::string& variable, const char* attribute) const {
  const auto lock = lock_netcdf();
  const int id = variable_id(variable);
  std::size_t length = 0;
  nc_inq_attlen(id_, id, attribute, &length);
  std::vector<double> numbers(length);
  if (length > 0 && nc_get_att_double(id_, id, attribute, numbers.data()) != NC_NOERR) numbers.clear();
  return numbers;
}

NetcdfFile::IntegerType NetcdfFile::integer_type(const std::string& variable) const {
  const auto lock = lock_netcdf();
  nc_type type = NC_NAT;
  check(nc_inq_vartype(id_, variable_id(variable), &type));
  const bool is_signed = type == NC_BYTE || type == NC_SHORT || type == NC_INT || type == NC_INT64;
  const bool is_unsigned = type == NC_UBYTE || type == NC_USHORT || type == NC_UINT || type == NC_UINT64;
  std::size_t bytes = 0;
  if (is_signed || is_unsigned) check(nc_inq_type(id_, type, nullptr, &bytes));
  return {8 * static_cast<int>(bytes), is_signed};
}

std::vector<double> NetcdfFile::read(const std::string& variable) const {
  const std::vector<std::size_t> sizes = shape(variable);
  return read(variable, 0, sizes.empty() ? 1 : sizes[0]);
}

std::vector<double> NetcdfFile::read(const std::string& variable, std::size_t first,
                                     std::size_t count) const {
  const auto lock = lock_netcdf();
  const Hyperslab slab(shape(variable), first, count);
  std::vector<double> values(count * slice_size(slab.count));
  if (values.empty()) return values;
  check(nc_get_vara_double(id_, variable_id(variable), slab.start.data(), slab.count.data(), values.data()));
  return values;
}

bool NetcdfFile::has_attribute(const std::string& name) const {
  const auto lock = lock_netcdf();
  int id = 0;
  return nc_inq_attid(id_, NC_GLOBAL, name.c_str(), &id) == NC_NOERR;
}

std::string NetcdfFile::text_attribute(const std::string& name) const {
  const auto lock = lock_netcdf();
  std::size_t length = 0;
  nc_inq_attlen(id_, NC_GLOBAL, name.c_str(), &length);
  std::string text(length, '\0');
  if (nc_get_att_text(id_, NC_GLOBAL, name.c_str(), text.data()) != NC_NOERR) {
    refuse(fmt::format("it lacks the text attribute {}", name));
  }
  return text;
}

double NetcdfFile::number_attribute(const std::string& name) const {
  const auto lock = lock_netcdf();
  std::size_t length = 0;
  double number = 0;
  nc_inq_attlen(id_, NC_GLOBAL, name.c_str(), &length);
  if (length != 1 || nc_get_att_double(id_, NC_GLOBAL, name.c_str(), &number) != NC_NOERR) {
    refuse(fmt::format("it lacks the numeric attribute {}", name));
  }
  return number;
}

void NetcdfFile::write(const std::string& variable, std::span<const double> values, std::size_t first) {
  const auto lock = lock_netcdf();
  const std::vector<std::size_t> sizes = shape(variable);
  check(values.size() % slice_size(sizes) == 0 ? NC_NOERR : NC_EEDGE);
  if (values.empty()) return;
  const Hyperslab slab(sizes, first, values.size() / slice_size(sizes));
  check(nc_put_vara_double(id_, variable_id(variable), slab.start.data(), slab.count.data(), values.data()));
}

void NetcdfFile::hand_over(double more) {
  const auto lock = lock_netcdf();
  check(nc_sync(id_));
  const std::filesystem::path name = access_ == Access::unpublished ? partial_path(path_) : path_;
  const double bytes = classic_netcdf_size(id_, netcdf_layout_version(name), Dataset::unlimited) + more;
  OpenFile(name, O_WRONLY, path_).reserve(static_cast<std::uintmax_t>(bytes));
}

void NetcdfFile::commit() {
  if (access_ == Access::unpublished) flush_to_disk();
  const auto lock = lock_netcdf();
  check(nc_sync(id_));
  committed_records_ = netcdf_record_count(id_);
  if (access_ == Access::unpublished) publish_partial(path_);
  access_ = Access::append;
}

void NetcdfFile::flush_to_disk() {
  {
    const auto lock = lock_netcdf();
    check(nc_sync(id_));
  }
  OpenFile(access_ == Access::unpublished ? partial_path(path_) : path_, O_WRONLY, path_).flush_to_disk();
}

int NetcdfFile::variable_id(const std::string& variable) const {
  int id = 0;
  if (nc_inq_varid(id_, variable.c_str(), &id) != NC_NOERR) refuse("it lacks the variable " + variable);
  return id;
}

void NetcdfFile::check(int status) const {
  if (status == NC_NOERR) return;
  const char* action = access_ == Access::read ? "read" : "write";
  // netCDF-C passes on errno values as positive statuses.
  if (status > 0) throw_file_error(action, path_, status);
  throw IoError(fmt::format("cannot {} {}: {}", action, path_.string(), nc_strerror(status)));
}

void NetcdfFile::refuse(const std::string& reason) const {
  throw InputError(fmt::format("cannot use {} as a {} file: {}", path_.string(), format_.name, reason));
}

}  // namespace stillfilm
