// A model linearised about the flat film, one Fourier mode exp(i (k x + l z)) at a time.
#pragma once

#include <memory>

#include "linalg/dense.hpp"
#include "physics/model.hpp"

namespace stillfilm {

/// mass dy/dt = stiffness y + wall f + wall_rate df/dt,   q = flux y + flux_wall f,
/// in the unknowns y of the model's time stepper. y[0] is h.
struct ModePencil {
  explicit ModePencil(int states)
      : mass(states, states), stiffness(states, states), wall(states), wall_rate(states), flux(states) {}

  ComplexMatrix mass;
  ComplexMatrix stiffness;
  ComplexVector wall;
  ComplexVector wall_rate;
  ComplexRow flux;
  Complex flux_wall;
};

/// dx/dt = a x + b f,   q = flux x + flux_wall f.
/// x = y − impulse f stays continuous when f jumps, and x[0] is h.
struct ModeSystem {
  ComplexMatrix a;
  ComplexVector b;
  ComplexRow flux;
  Complex flux_wall;
  ComplexVector impulse;
};

ModeSystem system_of(const ModePencil& pencil);

class LinearModel {
 public:
  explicit LinearModel(StateLayout layout) : layout_(std::move(layout)), parities_(layout_.parities()) {}
  virtual ~LinearModel() = default;

  const StateLayout& layout() const { return layout_; }
  int states() const { return static_cast<int>(parities_.size()); }
  /// With S = diag(parity), the mode (k, −l) has S a S and S b. The mode (−k, −l) has the conjugates of a and
  /// b.
  int parity(int state) const { return parities_[state]; }
  /// Fills `pencil` without allocating.
  virtual void linearise(Complex k, Complex l, ModePencil& pencil) const = 0;

  ModeSystem mode(Complex k, Complex l) const;
  /// The eigenvalues λ of exp(λ t + i (k x + l z)), least damped first.
  ComplexVector spectrum(Complex k, Complex l) const;

 private:
  StateLayout layout_;
  std::vector<int> parities_;
};

}  // namespace stillfilm
