// NetCDF files of doubles that carry the name and version of their format.
//
// They are written in the classic layout, not HDF5: records are only ever appended and counted afterwards,
// so a kill cannot harm earlier ones. Every call takes one lock, because netCDF-C is not thread-safe. A path
// always names a local file, even if it looks like a URL.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "storage/dataset.hpp"

namespace stillfilm {

/// Stored as the attributes `stillfilm_format` and `format_version`.
struct FileFormat {
  const char* name;  ///< Such as "gain"; messages say "a gain file".
  int version;
};

class NetcdfFile {
 public:
  /// The file appears under its name at the first commit(), and every variable that has no values in `layout`
  /// must be written by then. It has 64-bit offsets, or is CDF-5 if a variable passes 4 GB.
  static NetcdfFile create(const std::filesystem::path& path, FileFormat format, const Dataset& layout);
  /// For reading. Throws InputError if the file is missing, truncated, foreign, or newer than `format`.
  static NetcdfFile open(const std::filesystem::path& path, FileFormat format);
  /// For reading a file that any program may have written. Messages call it a `kind` file.
  static NetcdfFile open_foreign(const std::filesystem::path& path, const char* kind);
  /// For reading and writing. Records after the first `records` are dropped, and need not be whole.
  static NetcdfFile append(const std::filesystem::path& path, FileFormat format, std::size_t records);

  NetcdfFile(NetcdfFile&& other) noexcept;
  NetcdfFile& operator=(NetcdfFile&&) = delete;
  /// Drops the new file, or the records, that were not committed.
  ~NetcdfFile();

  // Asking for a variable or attribute that the file lacks throws InputError.
  bool has(const std::string& variable) const;
  std::vector<std::string> variables() const;
  std::vector<std::size_t> shape(const std::string& variable) const;
  std::vector<std::string> dimensions(const std::string& variable) const;
  /// A variable's attribute. These two are empty if it has none of their type.
  std::string variable_text(const std::string& variable, const char* attribute) const;
  std::vector<double> variable_numbers(const std::string& variable, const char* attribute) const;
  struct IntegerType {
    int bits;  ///< 0 if the variable holds no integers.
    bool is_signed;
  };
  IntegerType integer_type(const std::string& variable) const;
  std::vector<double> read(const std::string& variable) const;
  /// `count` slices along the first dimension, from slice `first`.
  std::vector<double> read(const std::string& variable, std::size_t first, std::size_t count = 1) const;

  bool has_attribute(const std::string& name) const;
  std::string text_attribute(const std::string& name) const;
  double number_attribute(const std::string& name) const;

  /// Writes as many whole slices along the first dimension as `values` holds, from slice `first`.
  void write(const std::string& variable, std::span<const double> values, std::size_t first = 0);
  /// Takes the disk space that the file needs with `more` bytes, so that others can write its values, under
  /// its partial_path() if it is new. It must have nothing more to write itself.
  void hand_over(double more = 0);
  /// Makes all that is written so far visible to readers, and safe from a kill.
  void commit();
  /// Waits until all that is written so far would survive a power cut.
  void flush_to_disk();

 private:
  enum class Access { read, unpublished, append };

  NetcdfFile(std::filesystem::path path, FileFormat format, Access access);
  void open_whole(std::size_t records);
  void open_checked(std::size_t records);
  std::vector<int> dimension_ids(const std::string& variable) const;
  void define(const Dataset& layout);
  void put_attributes(int variable, const Attributes& attributes);
  int variable_id(const std::string& variable) const;
  void check(int status) const;
  [[noreturn]] void refuse(const std::string& reason) const;

  std::filesystem::path path_;
  FileFormat format_;
  Access access_;
  int id_ = -1;
  std::size_t committed_records_ = 0;
};

}  // namespace stillfilm
