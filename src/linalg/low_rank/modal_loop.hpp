// A block-diagonal system closed by feedback of low rank, with each block diagonalised:
//
//     dx_p/dt = pole_p x_p + b_pᵀ u,   u = Σ c_p x_p,   u in Cʳ.
//
// Its eigenvalues are the zeros of det(I − G(λ)) Π (λ − pole_p), with G(λ) = Σ c_p b_pᵀ / (λ − pole_p).
// The r channels join the blocks: one for each actuator, or for each point of a lattice's cell.
#pragma once

#include <vector>

#include "linalg/dense.hpp"
#include "stillfilm/film.hpp"

namespace stillfilm {

/// `mode` has n, m ≥ 0.
struct LoopEigenvalue {
  Complex value;
  Mode mode;
};

class ModalLoop {
 public:
  explicit ModalLoop(int channels) : channels_(channels) {}

  /// Adds the block dx/dt = A x + b (patternᵀ u), u += c x. `height` x is the surface wave that x stands for,
  /// in `mode`; it only serves to name the main mode of an eigenvector.
  void add(Mode mode, const ModalBlock& block, const ComplexVector& b, const ComplexVector& pattern,
           const ComplexMatrix& c, const ComplexRow& height);

  /// The same, with a column of `b` for each channel, which holds its pattern too.
  void add(Mode mode, const ModalBlock& block, const ComplexMatrix& b, const ComplexMatrix& c,
           const ComplexRow& height);
  /// Passes u through the filter dv/dt = A v + input u on its way to the blocks. Call it after the last
  /// add().
  void follow_by(const ModalBlock& filter, const ComplexMatrix& input);

  /// Promises that G(conj λ) = conj G(λ), as for a real system, which halves the work.
  void set_real() { real_ = true; }
  bool is_real() const { return real_; }

  int channels() const { return channels_; }
  /// The number of poles that the feedback moves. The others are in fixed().
  int size() const { return static_cast<int>(states_.size()); }
  const std::vector<LoopEigenvalue>& fixed() const { return fixed_; }

  Complex pole(int p) const { return states_[p].pole; }
  /// |b_p| |c_p|
  double coupling(int p) const { return states_[p].coupling; }
  /// b_pᵀ c_q: how state q drives state p.
  Complex drive(int p, int q) const;

  /// 1 / (λ − pole_p)
  ComplexVector resolvent(Complex lambda) const;
  /// I − G(λ), from resolvent(λ).
  ComplexMatrix return_difference(const ComplexVector& resolvent) const;
  /// Σ c_p x_p
  ComplexVector output(const ComplexVector& x) const;
  /// b_pᵀ u
  ComplexVector input(const ComplexVector& u) const;
  /// The mode that, with its mirror images, holds most of the surface wave of x.
  Mode main_mode(const ComplexVector& x) const;

 private:
  struct State {
    Complex pole;
    Complex height;
    double coupling;
    Mode mode;
    int source;  // b_p is this column of sources_; the states of a block share one.
  };

  void add_state(Mode mode, Complex pole, Complex height, const ComplexVector& b, const ComplexVector& c);
  Eigen::Map<const ComplexMatrix> sources() const;
  Eigen::Map<const ComplexMatrix> outputs() const;

  int channels_;
  bool real_ = false;
  std::vector<State> states_;
  std::vector<Complex> sources_, outputs_;
  std::vector<LoopEigenvalue> fixed_;
};

}  // namespace stillfilm
