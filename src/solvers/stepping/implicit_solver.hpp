// Finds the remainder g for which the mean film of a step obeys its equations, by the iteration
// g ← g − (mass V)⁻¹ F, with Anderson acceleration. On a flat film one round is exact.
#pragma once

#include <optional>

#include "linalg/newton/anderson.hpp"
#include "solvers/eigenbasis.hpp"
#include "solvers/height_weighting.hpp"
#include "solvers/residual.hpp"
#include "solvers/thickness_ladder.hpp"

namespace stillfilm {

/// Above this ratio of thickest to thinnest, the ladder saves more than it costs.
inline constexpr double very_uneven_film = 4;

/// In the eigenbasis the film is state + share, and its time derivative rate + slope share. The unknown is
/// share = gain g.
struct MeanFilm {
  struct Input {
    Spectrum f, f_t;
  };

  MeanFilm(const Eigenbasis& basis, int input_count)
      : state(basis.coordinates()),
        rate(state),
        share(state),
        gain(basis.coefficients()),
        slope(gain),
        inputs(input_count, {Spectrum(basis.grid().spectrum_size()), Spectrum(basis.grid().spectrum_size())}),
        anderson(5, column_count(basis.grid()), share.length()) {}

  Columns state, rate, share;
  Columns gain, slope;
  std::vector<Input> inputs;
  Anderson anderson;
};

struct StepOutcome {
  bool converged = false;
  int residuals = 0;
  HeightRange range;
  double leftover = 0;  ///< The share of the tolerance that the iteration left.
  double rms = 0;       ///< Of h − 1.
  double speed = 0;     ///< The c that makes h_t + c h_x least.
  bool narrow = false;  ///< Whether it was solved on fewer points in z.
};

class ImplicitSolver {
 public:
  /// The plant may have fewer points in z than the basis, and the other modes are then left alone. The basis
  /// and the terms must outlive the solver.
  ImplicitSolver(const Plant& plant, const Eigenbasis& basis, std::vector<Forcing*> terms);

  const Residual& residual() const { return residual_; }

  /// Improves `mean.share` until its error is below `tolerance` times the size of the waves. The result
  /// depends on the arguments and the forcing alone. Nothing allocates but the ladder of a very uneven film.
  StepOutcome solve(MeanFilm& mean, double dt, const StepScale& scale, double tolerance);

 private:
  enum class Preconditioner { flat, weighted, ladder };

  void expand_column(int n, int worker, const MeanFilm& mean);
  Preconditioner prepared_for(const HeightRange& range, double dt, const StepScale& scale);
  void damp_last_modes(Pack* correction) const;
  void correct(MeanFilm& mean, Preconditioner kind);
  void measure_waves(StepOutcome& outcome) const;

  struct Scratch {
    AlignedVector<Pack> residual, correction, vectors;
  };

  Plant plant_;
  const Eigenbasis& basis_;
  Residual residual_;
  const FourierGrid& grid_;
  const Team& team_;
  ModeArray y_, y_t_;
  std::optional<HeightWeighting> weighting_;
  std::optional<ThicknessLadder> ladder_;
  std::vector<Scratch> scratch_;
};

}  // namespace stillfilm
