// A state as it is stored. Spectra are in the order of FourierGrid::index, as (real, imaginary).
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <string_view>

#include "spectral/fourier_grid.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

using NamedArrays = std::map<std::string, std::vector<double>>;

[[noreturn]] inline void refuse_state(const std::string& name, const std::string& fault) {
  throw InputError("the stored state does not fit this case: \"" + name + "\" " + fault);
}

inline void append_spectrum(std::vector<double>& array, const Spectrum& spectrum) {
  const auto* values = reinterpret_cast<const double*>(spectrum.data());
  array.insert(array.end(), values, values + 2 * spectrum.size());
}

inline Spectrum nth_spectrum(const std::vector<double>& array, const FourierGrid& grid, long index) {
  Spectrum spectrum(grid.spectrum_size());
  std::copy_n(&array[2 * index * spectrum.size()], 2 * spectrum.size(),
              reinterpret_cast<double*>(spectrum.data()));
  return spectrum;
}

/// Throws InputError unless the array is there, is finite and, if `size` is not negative, has that size.
inline const std::vector<double>& stored_array(const NamedArrays& arrays, std::string_view key,
                                               long size = -1) {
  const std::string name(key);
  const auto found = arrays.find(name);
  if (found == arrays.end()) refuse_state(name, "is missing");
  const std::vector<double>& array = found->second;
  if (size >= 0 && array.size() != size) {
    refuse_state(name, "holds " + std::to_string(array.size()) + " numbers, not " + std::to_string(size));
  }
  if (!std::ranges::all_of(array, [](double x) { return std::isfinite(x); }))
    refuse_state(name, "is not finite");
  return array;
}

}  // namespace stillfilm
