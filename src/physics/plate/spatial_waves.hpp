// Waves that are forced at a real frequency ω, and go as exp(i (k x + l z − ω t)) with a complex k: the roots
// of λ(k, l) = −iω that continue the long surface waves. They grow along the plate at the rate −Im k.
#pragma once

#include <optional>

#include "physics/film_constants.hpp"
#include "physics/linear_model.hpp"

namespace stillfilm {

struct SpatialWave {
  double frequency;
  Complex k;

  double growth() const { return 0.0 - k.imag(); }
};

/// The frequencies that grow at one spanwise wavenumber.
struct GrowingBand {
  double low, high;
  SpatialWave peak;
};

class SpatialWaves {
 public:
  /// Its x runs the way that long waves go.
  SpatialWaves(Model model, const Film& film, int ny);
  /// With few polynomials, which is quick and good to about a percent.
  explicit SpatialWaves(const Plant& plant) : SpatialWaves(plant.model, plant.film, std::min(plant.ny, 5)) {}

  /// Empty if the root meets another on its way from the long waves.
  std::optional<SpatialWave> at(double frequency, double l) const;
  /// At `count` even frequencies up to `top`, as far as the root can be followed.
  std::vector<SpatialWave> curve(double l, double top, int count) const;
  /// Empty if no frequency grows.
  std::optional<GrowingBand> band(double l) const;

  /// In time, of the least damped wave.
  double growth(Complex k, double l) const;
  /// The largest growth in time of the film times exp(−rate x).
  double growth_against(double rate, double l) const;
  /// Whether a pulse grows at the place where it began, by Briggs' criterion. Waves that stand still
  /// count too, for they never leave.
  bool absolute(double l) const;

  /// No wave grows beyond this wavenumber. 0 if the film is stable.
  double cutoff() const { return cutoff_; }
  /// The spanwise wavenumber at which the ridges of a hanging or heated film grow fastest, or else 0.
  double ridges() const { return ridges_; }

 private:
  Complex nearest(Complex k, double l, Complex target) const;
  std::optional<Complex> root(Complex guess, double frequency, double l) const;
  std::optional<Complex> follow(Complex k, std::array<double, 2> frequencies, std::array<double, 2> ls) const;

  std::unique_ptr<LinearModel> model_;
  FilmConstants film_;
  double cutoff_;
  double ridges_;
  double scale_;  // A typical wavenumber.
};

}  // namespace stillfilm
