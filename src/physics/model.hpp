// The table of models, and a film under one of them.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "physics/state_layout.hpp"
#include "spectral/fourier_grid.hpp"

namespace stillfilm {

class Kernel;
class LinearModel;

/// A row of the table. Each model's folder defines its own.
struct ModelKind {
  std::string_view name;
  std::unique_ptr<Kernel> (*kernel)(const Film& film, int ny, std::vector<Input> inputs, bool reversed);
  /// What to call it in a message, if its waves are known to grow without bound.
  std::string_view blows_up_as;
  bool has_marangoni = false;

  /// Whether it has all the physics of this film.
  bool carries(const Film& film) const;

  /// Under blowing alone.
  std::unique_ptr<LinearModel> linear(const Film& film, int ny, bool reversed = false) const;
};

const ModelKind& kind_of(Model model);
inline std::string name(Model model) { return std::string(kind_of(model).name); }
/// In the order of the enumeration.
std::vector<std::string_view> model_names();
/// The rule that a model breaks if it does not carry the film.
std::string lack_of(Model model);

/// What linear theory says of an open plate.
struct PlateScales {
  double growth = 0;             ///< The fastest along x.
  double highest_frequency = 0;  ///< That grows.
  double fringe_decay = 0;       ///< Along x, where the fringe is at full strength.
  bool absolute = false;         ///< Whether waves grow at a fixed place.
};

/// A film, the equations that it obeys, and how finely they are solved.
struct Plant {
  Model model;
  Film film;
  FourierGrid grid;
  int ny;                  ///< Only a model with depth uses it.
  PlateScales plate = {};  ///< Set by as_open_plate.
  /// The first is the blowing through the wall.
  std::vector<Input> inputs = {blowing_input()};

  std::shared_ptr<const Kernel> kernel() const;
  /// With the means of the inputs.
  double wall_temperature() const;
  /// One with no inputs that has the same eigenvalues.
  Film like_film() const;
  /// The states and the inputs of a film that is even, and carries the flat film's flux.
  std::vector<double> uniform_film(double thickness) const;
  std::unique_ptr<LinearModel> linear() const;
  StateLayout layout() const;
  Plant under(Model other) const { return {other, film, grid, ny, {}, inputs}; }
  Plant on(const FourierGrid& other) const { return {model, film, other, ny, plate, inputs}; }
};

/// As it is solved: an open plate gets its box. Throws InputError if it cannot be.
inline Plant prepared(const Plant& plant) { return plant.grid.topology().prepared(plant); }

}  // namespace stillfilm
