// The least damped eigenvalue λ(k, l) of a model about the flat film, and the modes of a domain that grow.
// Nothing here depends on a grid's points: Navier–Stokes is refined in ny until λ settles.
#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "physics/linear_model.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct LeadingEigenvalue {
  Complex value;
  /// The change at the last refinement, relative to 1 + |λ|.
  double error = 0;
};

/// The wavenumbers 0 ≤ k ≤ `k`, 0 ≤ l ≤ `l`.
struct WavenumberBox {
  double k = 0;
  double l = 0;
};

class Dispersion {
 public:
  Dispersion(Model model, const Film& film);

  /// Of a conjugate pair, the one with frequency −Im λ ≥ 0.
  LeadingEigenvalue leading(double k, double l, double tolerance = 1e-9) const;
  /// A box around all growing waves, with a margin of up to a quarter. Empty if the film is stable.
  WavenumberBox unstable_box() const;
  /// No wave grows beyond this wavenumber. 0 if the film is stable.
  double search_radius() const { return search_radius_; }

 private:
  double search_radius_;
  /// The finest take long to make, and are seldom needed.
  struct Refinement {
    std::once_flag made;
    std::unique_ptr<LinearModel> model;
  };
  static constexpr std::array polynomials = {6, 9, 12, 16, 22, 30, 42, 60};
  const LinearModel& refinement(std::size_t level) const;

  Model model_;
  Film film_;
  mutable std::vector<Refinement> refinements_{polynomials.size()};
};

struct ModeGrowth {
  Mode mode;
  LeadingEigenvalue eigenvalue;

  // Never −0, which a summary would show.
  double growth() const { return 0.0 + eigenvalue.value.real(); }
  double frequency() const { return 0.0 - eigenvalue.value.imag(); }
  bool grows() const { return growth() > neutral_growth; }
};

/// The modes n, m ≥ 0 of the grid's domain in a rectangle that holds `box`, and whose outer rim is stable.
std::vector<ModeGrowth> survey_modes(const Dispersion& dispersion, WavenumberBox box, const FourierGrid& grid,
                                     const Monitor& monitor);

/// The fewest evenly spaced rows of actuators that reach all these modes. Such rows push (n, m) and (n, −m)
/// alike when their number divides 2m, and then miss the standing wave with its nodes on them.
int rows_needed(std::span<const Mode> unstable, const FourierGrid& grid);

}  // namespace stillfilm
