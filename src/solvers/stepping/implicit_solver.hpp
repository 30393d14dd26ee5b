// Finds the remainder g for which the mean film of a step obeys its equations, by the iteration
// g ← g − (mass V)⁻¹ F, with Anderson acceleration. On a flat film one round is exact.
#pragma once

#include <memory>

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
  MeanFilm(const Eigenbasis& basis, int input_count)
      : state(basis.coordinates()),
        rate(basis.coordinates()),
        share(basis.coordinates()),
        gain(basis.coefficients()),
        slope(basis.coefficients()),
        f(basis.grid(), input_count),
        f_t(basis.grid(), input_count),
        anderson(5, column_count(basis.grid()), 2 * share.length(), basis.grid().crew()) {}

  /// Takes the iteration's best share, once it has converged.
  void settle(int column) { anderson.mix(column, as_packs(share[column]), true); }

  Columns state, rate, share;
  Columns gain, slope;
  ModeArray f, f_t;  ///< A component for each input.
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

  /// Improves `mean.share` until its error is below `tolerance` times the size of the waves, but for
  /// MeanFilm::settle(). pose(column) first states the problem, on the column's way through the cache. The
  /// result depends on the arguments and the forcing alone. Nothing allocates but the ladder of a very uneven
  /// film.
  StepOutcome solve(SharedWork pose, MeanFilm& mean, double dt, const StepScale& scale, double tolerance);

 private:
  enum class Preconditioner { flat, weighted, ladder };

  /// Over the modes of h in a column.
  struct alignas(cache_line) WaveSums {
    double square, slope, drift;
  };

  ColumnInstant expand_column(int column, int worker, const MeanFilm& mean);
  void keep_height(int column, const ColumnInstant& film);
  Preconditioner prepared_for(const HeightRange& range, double dt, const StepScale& scale);
  void damp_last_modes(ComplexPack* correction) const;
  void correct(MeanFilm& mean, Preconditioner kind);
  void measure_waves(StepOutcome& outcome) const;

  Plant plant_;
  const Eigenbasis& basis_;
  Residual residual_;
  const FourierGrid& grid_;
  const Team& team_;
  int components_;
  int length_;  // Of the coordinates of a column.
  WorkerColumns y_, y_t_, rows_;
  WorkerScratch<ComplexPack> corrections_, vectors_;
  ModeArray h_;
  std::vector<WaveSums> sums_;
  std::unique_ptr<HeightWeighting> weighting_;
  std::unique_ptr<ThicknessLadder> ladder_;
};

}  // namespace stillfilm
