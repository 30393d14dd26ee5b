// The loops and transforms of a residual, so that a model holds only its formulas. `Physics` has
//
//     Lines inputs(), knowns(), outputs()    its fields; the first input is h − 1, sloped
//     input_spectra(modes, out)              the fields that change with each iterate
//     known_spectra(modes, out)              those that stay the same through a step
//     at_points(inputs, knowns, alpha, out)  the nonlinear terms, at four points
//     residual(modes, outputs, out)          F, from the spectra of those terms
#pragma once

#include <vector>

#include "physics/equations.hpp"
#include "spectral/batch_transform.hpp"

namespace stillfilm {

/// One Pack of modes of an Instant.
struct StepModes {
  Derivatives d;
  double alpha;
  Strided<const Pack> next, past;

  Pack operator[](int component) const { return next[component]; }
  Pack rate(int component) const { return alpha * next[component] + past[component]; }
};

template <class Physics>
class Pseudospectral : public Equations {
 public:
  Pseudospectral(Physics physics, const FourierGrid& grid, int workers)
      : physics_(std::move(physics)),
        grid_(grid),
        l_(spanwise_wavenumbers(grid)),
        iterate_(grid, physics_.inputs(), physics_.outputs(), workers),
        known_(grid, physics_.knowns(), {}, workers),
        inputs_(workers, row(physics_.inputs())),
        outputs_(workers, row(physics_.outputs())),
        known_rows_(grid.nz(), row(physics_.knowns())) {}

  void send_column(int n, int worker, const Instant& step, bool fresh) final {
    const Strided<Pack> inputs = iterate_.column_input(worker);
    for_each_pack(n, step, [&](const StepModes& modes, int i) { physics_.input_spectra(modes, inputs + i); });
    iterate_.send_column(n, worker);
    if (!fresh) return;
    const Strided<Pack> knowns = known_.column_input(worker);
    for_each_pack(n, step, [&](const StepModes& modes, int i) { physics_.known_spectra(modes, knowns + i); });
    known_.send_column(n, worker);
  }

  HeightRange evaluate_row(int z, int worker, const Instant& step, bool fresh) final {
    if (fresh) known_.receive_row(z, worker, known_rows_[z].data());
    iterate_.receive_row(z, worker, inputs_[worker].data());
    HeightRange range;
    vectorised([&] {
      const int pitch = iterate_.row_pitch();
      const RowPoints<const Pack> inputs{inputs_[worker].data(), pitch};
      const RowPoints<const Pack> knowns{known_rows_[z].data(), pitch};
      const RowPoints<Pack> outputs{outputs_[worker].data(), pitch};
      const int known_lines = physics_.knowns().count();
      Pack low = {};
      Pack high = {};
      for (int i = 0, groups = iterate_.groups(); i < groups; ++i) {
        low = min(low, (inputs + i)[0].first);
        high = max(high, (inputs + i)[0].first);
        for (int line = 0; line < known_lines; ++line) prefetch((knowns + i + 2).first + line * pitch, 1);
        physics_.at_points(inputs + i, knowns + i, step.alpha, outputs + i);
      }
      for (int lane = 0; lane < 4; ++lane) range.include({low[lane], high[lane]});
    });
    iterate_.send_row(z, worker, outputs_[worker].data());
    return range;
  }

  void residual_column(int n, int worker, const Instant& step, Pack* residual) final {
    const Strided<const Pack> outputs = iterate_.receive_column(n, worker);
    const Strided<Pack> out{residual, step.next.packs()};
    for_each_pack(n, step,
                  [&](const StepModes& modes, int i) { physics_.residual(modes, outputs + i, out + i); });
  }

 protected:
  const Physics& physics() const { return physics_; }
  const FourierGrid& grid() const { return grid_; }

 private:
  AlignedVector<Pack> row(Lines lines) const {
    return AlignedVector<Pack>(lines.count() * iterate_.row_pitch());
  }

  template <class Body>
  void for_each_pack(int n, const Instant& step, const Body& body) const {
    vectorised([&] {
      const int packs = step.next.packs();
      const Strided<const Pack> next{step.next.column(n), packs};
      const Strided<const Pack> past{step.past.column(n), packs};
      const Pack k = broadcast(grid_.k(n));
      for (int i = 0; i < packs; ++i) body(StepModes{{k, l_[i]}, step.alpha, next + i, past + i}, i);
    });
  }

  Physics physics_;
  FourierGrid grid_;
  AlignedVector<Pack> l_;
  BatchTransform iterate_, known_;
  std::vector<AlignedVector<Pack>> inputs_, outputs_;  // A row for each worker.
  std::vector<AlignedVector<Pack>> known_rows_;
};

}  // namespace stillfilm
