// The preconditioner of a very uneven film. Its rungs are flat films of thickness …, 1/4, 1/2, 1, 2, …. Each
// point's residual is shared between the two rungs nearest to its thickness, and each share is solved on its
// own rung, mode by mode.
//
// A rung carries the flux 2/3 + (thickness − 1), as the crests and troughs of a wave about do. With its own
// flat film's flux, the flow through a trough would have the wrong sign.
#pragma once

#include <map>

#include <memory>
#include "physics/kernel/equations.hpp"
#include "solvers/eigenbasis.hpp"

namespace stillfilm {

/// A step like the one to be solved: to a factor of 2 in its length is near enough.
struct StepScale {
  double dt = 0;
  double speed = 0;  ///< Of the frame.
  bool operator==(const StepScale&) const = default;
};

/// Takes three passes, like a residual.
class ThicknessLadder {
 public:
  /// The plant may have fewer points in z than the basis, which must outlive the ladder.
  ThicknessLadder(const Plant& plant, const Eigenbasis& basis, int workers);

  /// Builds the rungs that this film needs. That allocates, and takes as long as some tens of residuals,
  /// unless they were last built for the same scale.
  void prepare(const HeightRange& range, const StepScale& scale);

  /// Where the residual of a column goes before it is sent.
  Column residual(int column) { return residuals_.column(column); }
  void send_column(int column, int worker, const ComplexPack* h);
  void share_rows(const Team& team);
  /// Adds what the other rungs change in the flat film's Eigenbasis::project_column().
  void correct_column(int column, int worker, const ComplexPack* gain, ComplexPack* scratch,
                      ComplexPack* remainder);

 private:
  struct Rung {
    double thickness;
    LinearModel model;
    Eigenbasis::Projectors projectors;  // Less the flat film's.
    StepScale scale = {};
  };

  Rung new_rung(double thickness) const;
  void build(Rung& rung, const StepScale& scale) const;
  /// The fields that each rung takes: all equations but the first, and a last one that fills a line.
  int shares() const { return states_ / 2 * 2; }

  Plant plant_;
  const Eigenbasis& basis_;
  int states_, workers_;
  ModeArray residuals_;
  WorkerColumns shared_;
  std::map<int, Rung> rungs_;  // By the power of 2.
  std::vector<Rung*> used_;
  std::unique_ptr<BatchTransform> transform_;  // To as many rungs.
  double thinnest_ = 1, thickest_ = 1;         // Of the rungs in use, with the flat film.
};

}  // namespace stillfilm
