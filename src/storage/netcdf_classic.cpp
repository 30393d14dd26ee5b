#include "storage/netcdf_classic.hpp"

#include <fcntl.h>
#include <netcdf.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <vector>

#include "storage/files.hpp"

namespace stillfilm {
namespace {

/// Adds up a header, in doubles so that no foreign file can overflow the sum. The inquiries cannot fail: they
/// read netCDF-C's own copy of the header, by the counts that it gave.
class ClassicSize {
 public:
  ClassicSize(int id, int version, std::size_t records)
      : id_(id), records_(records), count_bytes_(version == 5 ? 8 : 4), offset_bytes_(version == 1 ? 4 : 8) {}

  double total() const {
    int dimensions = 0, variables = 0, attributes = 0;
    nc_inq(id_, &dimensions, &variables, &attributes, nullptr);
    double bytes = 4 + count_bytes_ + 2 * list_bytes() + attribute_bytes(NC_GLOBAL, attributes);
    for (int dimension = 0; dimension < dimensions; ++dimension) {
      Name name{};
      nc_inq_dimname(id_, dimension, name.data());
      bytes += name_bytes(name) + count_bytes_;
    }
    for (int variable = 0; variable < variables; ++variable) bytes += variable_bytes(variable);
    return bytes;
  }

 private:
  using Name = std::array<char, NC_MAX_NAME + 1>;

  static double padded(double bytes) { return 4 * std::ceil(bytes / 4); }
  double list_bytes() const { return 4 + count_bytes_; }
  double name_bytes(const Name& name) const { return count_bytes_ + padded(std::strlen(name.data())); }

  double type_bytes(nc_type type) const {
    std::size_t bytes = 0;
    nc_inq_type(id_, type, nullptr, &bytes);
    return bytes;
  }

  double attribute_bytes(int variable, int attributes) const {
    double bytes = list_bytes();
    for (int attribute = 0; attribute < attributes; ++attribute) {
      Name name{};
      nc_type type = NC_CHAR;
      std::size_t length = 0;
      nc_inq_attname(id_, variable, attribute, name.data());
      nc_inq_att(id_, variable, name.data(), &type, &length);
      bytes += name_bytes(name) + list_bytes() + padded(length * type_bytes(type));
    }
    return bytes;
  }

  double variable_bytes(int variable) const {
    Name name{};
    nc_type type = NC_DOUBLE;
    int rank = 0, attributes = 0;
    nc_inq_var(id_, variable, name.data(), &type, &rank, nullptr, &attributes);
    std::vector<int> dimensions(rank);
    nc_inq_vardimid(id_, variable, dimensions.data());
    int unlimited = -1;
    nc_inq_unlimdim(id_, &unlimited);
    double data = type_bytes(type);
    for (const int dimension : dimensions) {
      std::size_t length = 0;
      nc_inq_dimlen(id_, dimension, &length);
      data *= dimension == unlimited ? std::min(length, records_) : length;
    }
    return name_bytes(name) + (1 + rank) * count_bytes_ + attribute_bytes(variable, attributes) + 4 +
           count_bytes_ + offset_bytes_ + data;
  }

  int id_;
  std::size_t records_;
  double count_bytes_;
  double offset_bytes_;
};

}  // namespace

int netcdf_layout_version(const std::filesystem::path& path) {
  const OpenFile file(path, O_RDONLY);
  std::array<char, 4> magic{};
  if (::pread(file.descriptor(), magic.data(), magic.size(), 0) < 0) throw_file_error("read", path, errno);
  const std::string_view text(magic.data(), magic.size());
  if (text == "\x89HDF") return 4;
  return text == "CDF\1" || text == "CDF\2" || text == "CDF\5" ? magic[3] : 0;
}

std::size_t netcdf_record_count(int id) {
  int dimension = -1;
  std::size_t records = 0;
  if (nc_inq_unlimdim(id, &dimension) == NC_NOERR && dimension >= 0) nc_inq_dimlen(id, dimension, &records);
  return records;
}

double classic_netcdf_size(int id, int layout_version, std::size_t records) {
  return ClassicSize(id, layout_version, records).total();
}

void keep_netcdf_records(const std::filesystem::path& path, std::uint64_t records) {
  // The count is big-endian, and follows the four magic bytes.
  const int width = netcdf_layout_version(path) == 5 ? 8 : 4;
  const OpenFile file(path, O_RDWR);
  std::array<unsigned char, 8> bytes{};
  if (::pread(file.descriptor(), bytes.data(), width, 4) != width) throw_file_error("read", path, errno);
  std::uint64_t stored = 0;
  for (int i = 0; i < width; ++i) stored = stored << 8U | bytes[i];
  if (stored <= records) return;
  for (int i = 0; i < width; ++i) bytes[i] = records >> (8 * (width - 1 - i));
  if (::pwrite(file.descriptor(), bytes.data(), width, 4) != width) throw_file_error("write", path, errno);
}

}  // namespace stillfilm
