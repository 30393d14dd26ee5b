// A stepper as named arrays. Beside those of its InputSignals, Remainders and ErrorControl:
//
//     film_shape     nx, nz, and the number of components: the model's unknowns, then the inputs
//     film_levels    [level][component][mode]. Only the first level, the newest, is read
//     film_steps     a number for each level
//     film_flux      q − 2/3, which any other model can start from
//     film_injected  the volume so far, and a number that is not used
//     film_range     the extremes of h − 1 in the last step; absent in version 1
//     film_waves     the film in the eigenbasis; absent in version 1
//     step_scale     its length and its speed; absent before version 5
#include <algorithm>
#include <cmath>

#include "solvers/stepping/stepper.hpp"
#include "solvers/stepping/stored_waves.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

Spectrum newest_of(const NamedArrays& arrays, const FourierGrid& grid, int components, int component) {
  const long known = std::ssize(stored_array(arrays, "film_steps"));
  if (known < 1) refuse_state("film_steps", "is damaged");
  return nth_spectrum(stored_part(arrays, "film_levels", spectra_part(grid, known * components), component),
                      grid, 0);
}

}  // namespace

ModeArray Stepper::expanded() const {
  ModeArray y(grid_, layout_.components());
  const int states = layout_.states();
  WorkerScratch<ComplexPack> scratch = basis_.new_scratch(1);
  for (int column = 0; column < column_count(grid_); ++column) {
    const Column all = y.column(column);
    basis_.get_states(column, film_.waves()[column], scratch[0], all);
    for (int input = 0; input < std::ssize(inputs_); ++input) {
      std::copy_n(inputs_[input].before(column), grid_.nz(), all[states + input]);
      for (int i = 0; i < states; ++i) basis_.add_jump(i, input, column, all[states + input], all[i]);
    }
  }
  return y;
}

void Stepper::release_scratch() {
  mean_ = MeanFilm(basis_, layout_.input_count());
  propagator_.forget_tables();
}

void Stepper::save(NamedArrays& arrays) const {
  const ModeArray film = expanded();
  arrays["film_shape"] = {1.0 * grid_.nx(), 1.0 * grid_.nz(), 1.0 * film.components()};
  arrays["film_steps"] = {1};
  auto& levels = arrays.add("film_levels", spectra_part(grid_, film.components()));
  for (int i = 0; i < film.components(); ++i) append_spectrum(levels, film.get(i));
  Spectrum q(grid_.spectrum_size());
  OutputField(plant_.kernel(), Observable::q, grid_)
      .evaluate([&](int i, Spectrum& field) { film.get(i, field); }, q);
  append_spectrum(arrays.add("film_flux", spectra_part(grid_, 1)), q);
  arrays["film_injected"] = {injected_, 0};
  arrays["film_range"] = {range_.low, range_.high};
  arrays["step_scale"] = {scale_.dt, scale_.speed};
  std::vector<double>& waves = arrays.add("film_waves", waves_part(basis_));
  waves.resize(waves_part(basis_).size());
  store_waves(basis_, film_.waves(), waves.data());
  for (const InputSignal& input : inputs_) input.save(arrays);
  remainders_.save(arrays);
  control_.save(arrays);
}

void Stepper::restore(const NamedArrays& arrays) {
  const int components = layout_.components();
  if (stored_array(arrays, "film_shape") != std::vector{1.0 * grid_.nx(), 1.0 * grid_.nz(), 1.0 * components})
    refuse_state("film_shape", "is that of another grid or model");
  ModeArray film(grid_, components);
  for (int i = 0; i < components; ++i) film.set(i, newest_of(arrays, grid_, components, i));
  const std::vector<double>& injected = stored_array(arrays, "film_injected", 2);
  control_.restore(arrays);
  injected_ = injected[0];
  if (!arrays.contains("film_waves")) return start_from(film);

  restore_waves(basis_, stored_part(arrays, "film_waves", waves_part(basis_)).data(), film_.edit());
  for (InputSignal& input : inputs_) input.restore(arrays);
  // Another machine's LAPACK may have chosen other eigenvectors, and only the film itself then carries over.
  const ModeArray again = expanded();
  double size = 0, difference = 0;
  for (int i = 0; i < components; ++i) {
    Spectrum stored = film.get(i);
    size += grid_.mean_product(stored, stored);
    std::ranges::transform(stored, again.get(i), stored.begin(), std::minus{});
    difference += grid_.mean_product(stored, stored);
  }
  if (difference > 1e-20 * size) return start_from(film);
  remainders_.restore(arrays);
  const std::vector<double>& range = stored_array(arrays, "film_range", 2);
  range_ = {range[0], range[1]};
  const auto scale =
      arrays.contains("step_scale") ? stored_array(arrays, "step_scale", 2) : std::vector(2, 0.0);
  scale_ = {scale[0], scale[1]};
}

void Stepper::load_film(const NamedArrays& arrays, const Plant& stored_plant) {
  const StateLayout stored_layout = stored_plant.layout();
  const auto& shape = stored_array(arrays, "film_shape", 3);
  if (std::ranges::min(shape) < 1 || shape[0] * shape[1] * shape[2] > 1e9 ||
      shape[2] != stored_layout.components())
    refuse_state("film_shape", "is damaged");
  if (shape[0] < stored_plant.grid.nx() || shape[1] != stored_plant.grid.nz())
    refuse_state("film_shape", "is damaged");
  const FourierGrid source = stored_plant.grid.in_box(static_cast<int>(shape[0]));
  const auto moved = [&, whole = grid_.whole()](const Spectrum& field) {
    return grid_.cut(whole == source ? field : whole.topology().carried(field, source, whole));
  };
  const auto resampled = [&](int i) {
    return moved(newest_of(arrays, source, stored_layout.components(), i));
  };
  const Spectrum q = nth_spectrum(stored_part(arrays, "film_flux", spectra_part(source, 1)), source, 0);
  ModeArray film = parabolic(resampled(0), moved(q));
  for (const auto& [here, there] : layout_.shared_with(stored_layout)) film.set(here, resampled(there));
  // Between two films with depth the whole profile has carried over, and the inputs are part of it.
  for (const Input& input : layout_.inputs) {
    if (layout_.has_depth() && stored_layout.has_depth() && stored_layout.has(input.name))
      film.set(layout_.find(input.name), resampled(stored_layout.find(input.name)));
  }
  start_from(film);
}

}  // namespace stillfilm
