// A stepper as named arrays. Spectra are stored in the order of FourierGrid::index, as (real, imaginary).
//
//     film_shape    nx, nz, and the number of components: the model's unknowns, then f
//     film_steps    the steps between the levels, newest first
//     film_levels   [level][component][mode]
//     film_flux     q − 2/3 at the newest level, which any other model can start from
//     film_injected at the two newest levels
#include <algorithm>

#include "solvers/stepping/stepper.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

[[noreturn]] void refuse_state(const std::string& name, const std::string& fault) {
  throw InputError("the stored state does not fit this case: \"" + name + "\" " + fault);
}

void append_spectrum(std::vector<double>& array, const Spectrum& spectrum) {
  const auto* values = reinterpret_cast<const double*>(spectrum.data());
  array.insert(array.end(), values, values + 2 * spectrum.size());
}

Spectrum nth_spectrum(const std::vector<double>& array, const FourierGrid& grid, long index) {
  Spectrum spectrum(grid.spectrum_size());
  std::copy_n(&array[2 * index * spectrum.size()], 2 * spectrum.size(),
              reinterpret_cast<double*>(spectrum.data()));
  return spectrum;
}

}  // namespace

const std::vector<double>& stored_array(const NamedArrays& arrays, const std::string& name, long size) {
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

void Stepper::save(NamedArrays& arrays) const {
  const int components = film().components();
  arrays["film_shape"] = {1.0 * grid_.nx(), 1.0 * grid_.nz(), 1.0 * components};
  // The count comes first, so that the array is never empty.
  auto& steps = arrays["film_steps"] = {1.0 * history_.known()};
  steps.insert(steps.end(), history_.steps().begin(), history_.steps().end());
  auto& levels = arrays["film_levels"] = {};
  for (int level = 0; level < history_.known(); ++level) {
    for (int i = 0; i < components; ++i) append_spectrum(levels, history_.level(level).get(i));
  }
  Spectrum q(grid_.spectrum_size());
  flux(q);
  append_spectrum(arrays["film_flux"] = {}, q);
  arrays["film_injected"] = {injected_[0], injected_[1]};
}

void Stepper::restore(const NamedArrays& arrays) {
  const int components = film().components();
  if (stored_array(arrays, "film_shape") !=
      std::vector{1.0 * grid_.nx(), 1.0 * grid_.nz(), 1.0 * components}) {
    refuse_state("film_shape", "is that of another grid or model");
  }
  const auto& steps = stored_array(arrays, "film_steps");
  const long known = static_cast<long>(steps.size());
  if (known < 1 || known > History::depth || std::ranges::min(steps) <= 0)
    refuse_state("film_steps", "is damaged");
  const auto& levels = stored_array(arrays, "film_levels", 2 * known * components * grid_.spectrum_size());
  const auto& injected = stored_array(arrays, "film_injected", 2);

  history_.set_steps(std::span(steps).subspan(1));
  for (int level = 0; level < known; ++level) {
    for (int i = 0; i < components; ++i)
      history_.level(level).set(i, nth_spectrum(levels, grid_, level * components + i));
  }
  injected_ = {injected[0], injected[1]};
}

void Stepper::load_film(const NamedArrays& arrays, const StateLayout& stored_layout) {
  const auto& shape = stored_array(arrays, "film_shape", 3);
  if (std::ranges::min(shape) < 1 || shape[0] * shape[1] * shape[2] > 1e9 ||
      shape[2] != stored_layout.components())
    refuse_state("film_shape", "is damaged");
  const FourierGrid source({}, static_cast<int>(shape[0]), static_cast<int>(shape[1]));
  const int components = static_cast<int>(shape[2]);
  const long known = static_cast<long>(stored_array(arrays, "film_steps").size());
  if (known < 1) refuse_state("film_steps", "is damaged");
  const auto& levels = stored_array(arrays, "film_levels", 2 * known * components * source.spectrum_size());
  const auto& q = stored_array(arrays, "film_flux", 2L * source.spectrum_size());
  const auto stored = [&](int i) { return grid_.resample(nth_spectrum(levels, source, i), source); };
  set_film(stored(0), grid_.resample(nth_spectrum(q, source, 0), source));

  // Between two films with depth the whole profile carries over, with the blowing that is part of it.
  if (!layout().has_depth() || !stored_layout.has_depth()) return;
  for (const auto& [here, there] : layout().shared_with(stored_layout))
    history_.level(0).set(here, stored(there));
  history_.level(0).set(layout().find("f"), stored(stored_layout.find("f")));
}

}  // namespace stillfilm
