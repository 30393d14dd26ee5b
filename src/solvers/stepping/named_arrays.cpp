#include "solvers/stepping/named_arrays.hpp"

#include <algorithm>
#include <cmath>

#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

void require_array(const NamedArrays& arrays, const std::string& name, long size) {
  if (!arrays.contains(name)) refuse_state(name, "is missing");
  const long stored = arrays.source ? arrays.source->size(name) : std::ssize(arrays.at(name));
  if (size >= 0 && stored != size)
    refuse_state(name, "holds " + std::to_string(stored) + " numbers, not " + std::to_string(size));
}

void require_finite(const std::string& name, const std::vector<double>& values) {
  if (!std::ranges::all_of(values, [](double x) { return std::isfinite(x); }))
    refuse_state(name, "is not finite");
}

}  // namespace

ArrayPart modes_part(const FourierGrid& grid, long blocks, long each) {
  return {blocks, (grid.max_n() + 1) * each, grid.own_n().first * each, grid.own_n().count * each};
}

const std::vector<double>& ArraySource::all(const std::string& name) {
  if (!kept_.contains(name)) kept_.emplace(name, read(name, 0, size(name)));
  return kept_.at(name);
}

std::vector<double>& NamedArrays::add(const std::string& name, const ArrayPart& part) {
  parts.insert_or_assign(name, part);
  std::vector<double>& values = (*this)[name] = {};
  values.reserve(part.size());
  return values;
}

void refuse_state(const std::string& name, const std::string& fault) {
  throw InputError("the stored state does not fit this case: \"" + name + "\" " + fault);
}

void append_spectrum(std::vector<double>& array, const Spectrum& spectrum) {
  const auto* values = reinterpret_cast<const double*>(spectrum.data());
  array.insert(array.end(), values, values + 2 * spectrum.size());
}

Spectrum nth_spectrum(const std::vector<double>& array, const FourierGrid& grid, long index) {
  Spectrum spectrum(grid.spectrum_size());
  std::copy_n(array.begin() + 2 * index * grid.spectrum_size(), 2 * spectrum.size(),
              reinterpret_cast<double*>(spectrum.data()));
  return spectrum;
}

const std::vector<double>& stored_array(const NamedArrays& arrays, std::string_view key, long size) {
  const std::string name(key);
  require_array(arrays, name, size);
  const std::vector<double>& values = arrays.source ? arrays.source->all(name) : arrays.at(name);
  require_finite(name, values);
  return values;
}

std::vector<double> stored_part(const NamedArrays& arrays, const std::string& name, const ArrayPart& part,
                                long only) {
  require_array(arrays, name, part.blocks * part.whole);
  std::vector<double> values;
  values.reserve(only < 0 ? part.size() : part.count);
  for (long block = std::max(0L, only); block < (only < 0 ? part.blocks : only + 1); ++block) {
    const long first = block * part.whole + part.first;
    const std::vector<double> read =
        arrays.source ? arrays.source->read(name, first, part.count) : std::vector<double>();
    const auto from = arrays.source ? read.begin() : arrays.at(name).begin() + first;
    values.insert(values.end(), from, from + part.count);
  }
  require_finite(name, values);
  return values;
}

}  // namespace stillfilm
