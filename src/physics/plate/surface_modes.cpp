#include "physics/plate/surface_modes.hpp"

#include "physics/film_constants.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

/// By inverse iteration, which is Newton's method for k and the shape together. `near` has guesses of both.
std::optional<SurfaceMode> refined_mode(const LinearModel& model, SurfaceMode near, double l,
                                        double frequency, double scale) {
  const Complex guess = near.k;
  const double shift = 1e-6 * scale;
  for (int round = 0; round < 12; ++round) {
    const ComplexMatrix pencil = pencil_at(model, near.k, l, frequency);
    const ComplexMatrix slope = (pencil_at(model, near.k + shift, l, frequency) - pencil) / shift;
    const ComplexVector next = solve(pencil, slope * near.shape);
    const Complex step = 1.0 / next[0];
    near.shape = step * next;
    near.k -= step;
    if (!(std::abs(near.k - guess) < 0.05 * scale)) break;
    if (std::abs(step) > 1e-6 * scale) continue;
    // So near its root, the inverse of the pencil is all this wave.
    const ComplexVector unit = ComplexVector::Unit(pencil.rows(), 0);
    const ComplexRow left = solve(pencil.transpose(), unit).transpose();
    near.receptivity = -imaginary_unit * left / (left * slope * near.shape).value();
    const auto input_at = [&](Complex k) -> ComplexMatrix {
      const ModePencil inputs = model.pencil(k, l);
      return Complex(0, frequency) * inputs.input_rate - inputs.input;
    };
    near.launch = near.receptivity.lazyProduct(input_at(near.k));
    // The mean of the two sides of the root is free of it.
    near.near_field.setZero(unit.size(), near.launch.size());
    for (const Complex k : {near.k - 0.01 * scale, near.k + 0.01 * scale})
      near.near_field -= 0.5 * solve(pencil_at(model, k, l, frequency), input_at(k));
    return near;
  }
  return std::nullopt;
}

}  // namespace

ComplexMatrix pencil_at(const LinearModel& model, Complex k, double l, double frequency) {
  const ModePencil pencil = model.pencil(k, l);
  return Complex(0, -frequency) * pencil.mass - pencil.stiffness;
}

std::vector<std::optional<SurfaceMode>> surface_modes(const Plant& plant, double l, double spacing,
                                                      int count) {
  const auto model = plant.linear();
  const double scale = FilmConstants(plant.film).typical_wavenumber();
  const auto refined = [&](const SurfaceMode& near, int i) -> std::optional<SurfaceMode> {
    try {
      // Never quite on a root, where the pencil is singular.
      return refined_mode(*model, {near.k + 2e-7 * scale, near.shape, {}, {}}, l, (i + 1) * spacing, scale);
    } catch (const NumericalError&) {
      return std::nullopt;
    }
  };
  std::vector<std::optional<SurfaceMode>> modes(count);
  const int first = count / 6;
  const std::optional<SpatialWave> seed = SpatialWaves(plant).at((first + 1) * spacing, l);
  if (!seed) return modes;
  const Eigensystem nearby = eigensystem(model->mode(seed->k, l).a);
  Eigen::Index own = 0;
  (nearby.values.array() + Complex(0, seed->frequency)).abs2().minCoeff(&own);
  const std::optional<SurfaceMode> start =
      refined({seed->k, nearby.vectors.col(own) / nearby.vectors(0, own), {}, {}}, first);
  modes[first] = start;
  for (const int direction : {-1, 1}) {
    std::optional<SurfaceMode> last = start;
    Complex step = direction * spacing / FilmConstants(plant.film).wave_speed();
    for (int i = first + direction; last && i >= 0 && i < count; i += direction) {
      const Complex before = last->k;
      last->k += step;
      modes[i] = last = refined(*last, i);
      if (last) step = last->k - before;
    }
  }
  return modes;
}

}  // namespace stillfilm
