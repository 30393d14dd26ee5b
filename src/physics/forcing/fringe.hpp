// Behind the outlet ∂t becomes ∂t + σ(x), acting on the departure from the flat film. That part is split off,
// and applied after each step as the factor exp(−σ dt), which is stable for any σ.
#pragma once

#include "physics/forcing/forcing.hpp"
#include "physics/model.hpp"
#include "spectral/row_transform.hpp"
#include "spectral/slabs.hpp"

namespace stillfilm {

/// Nothing allocates after construction.
class Fringe final : public Forcing {
 public:
  explicit Fringe(const Plant& plant);

  bool damps() const override { return true; }
  void damp(ModeArray& film, int states, double dt, const Team& team) override;

 private:
  template <class Body>
  void for_lines(ModeArray& film, int states, const Team& team, const Body& body);
  void damp_lines(Stretch lines, int worker);

  FourierGrid grid_;
  RowTransform along_;
  int batch_;                            // The lines that are transformed together.
  Slabs lines_;                          // A row for each state and m ≥ 0, with its modes n and −n.
  AlignedVector<Pack> rates_, changes_;  // By the group of points.
  double dt_ = 0;                        // Of `changes_`.
  WorkerScratch<ComplexPack> rooms_, points_;
};

}  // namespace stillfilm
