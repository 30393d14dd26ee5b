// A state as it is stored. Spectra are in the order of FourierGrid::index, as (real, imaginary).
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// Of an array of `blocks` times `whole` values, a rank holds `count` in each block, from `first` on.
struct ArrayPart {
  long blocks, whole, first, count;

  long size() const { return blocks * count; }
};

/// For blocks that have `each` values for each n, and for spectra.
ArrayPart modes_part(const FourierGrid& grid, long blocks, long each);
inline ArrayPart spectra_part(const FourierGrid& grid, long count) {
  return modes_part(grid, count, 2L * grid.nz());
}

/// Arrays that stay in their file until they are asked for.
class ArraySource {
 public:
  virtual ~ArraySource() = default;
  virtual long size(const std::string& name) const = 0;
  virtual std::vector<double> read(const std::string& name, long first, long count) const = 0;

  /// Valid as long as the source.
  const std::vector<double>& all(const std::string& name);

 private:
  std::map<std::string, std::vector<double>> kept_;
};

/// Read them with stored_array() and stored_part().
struct NamedArrays : std::map<std::string, std::vector<double>> {
  using map::map;
  explicit NamedArrays(map arrays) : map(std::move(arrays)) {}

  /// An empty array, for this rank's part of a larger one.
  std::vector<double>& add(const std::string& name, const ArrayPart& part);

  std::map<std::string, ArrayPart> parts;  ///< Every other array is the same on all ranks.
  std::shared_ptr<ArraySource> source;     ///< If there is one, the map has only the names.
};

[[noreturn]] void refuse_state(const std::string& name, const std::string& fault);

void append_spectrum(std::vector<double>& array, const Spectrum& spectrum);
Spectrum nth_spectrum(const std::vector<double>& array, const FourierGrid& grid, long index);

/// Throws InputError unless the array is there, is finite and, if `size` is not negative, has that size.
const std::vector<double>& stored_array(const NamedArrays& arrays, std::string_view key, long size = -1);
/// The same for this rank's part of an array, in all its blocks or in `only` one.
std::vector<double> stored_part(const NamedArrays& arrays, const std::string& name, const ArrayPart& part,
                                long only = -1);

}  // namespace stillfilm
