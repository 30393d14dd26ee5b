// The loops and transforms of a residual, so that a model holds only its formulas. `Physics` has
//
//     Lines inputs(), outputs()       its fields; the first input is h − 1, sloped
//     input_spectra(modes, out)       the spectra of its inputs
//     at_points(inputs, out)          the nonlinear terms, at four points
//     residual(modes, outputs, out)   F, from the spectra of those terms
#pragma once

#include <vector>

#include "physics/equations.hpp"
#include "spectral/batch_transform.hpp"

namespace stillfilm {

/// One Pack of modes of an Instant.
struct StepModes {
  Derivatives d;
  Strided<const Pack> y, y_t;

  Pack operator[](int component) const { return y[component]; }
  Pack rate(int component) const { return y_t[component]; }
};

template <class Physics>
class Pseudospectral : public Equations {
 public:
  Pseudospectral(Physics physics, const FourierGrid& grid, int workers)
      : physics_(std::move(physics)),
        grid_(grid),
        l_(spanwise_wavenumbers(grid)),
        transform_(grid, physics_.inputs(), physics_.outputs(), workers),
        inputs_(workers, row(physics_.inputs())),
        outputs_(workers, row(physics_.outputs())) {}

  void send_column(int n, int worker, const Instant& step) final {
    const Strided<Pack> inputs = transform_.column_input(worker);
    for_each_pack(n, step, [&](const StepModes& modes, int i) { physics_.input_spectra(modes, inputs + i); });
    transform_.send_column(n, worker);
  }

  HeightRange evaluate_row(int z, int worker) final {
    transform_.receive_row(z, worker, inputs_[worker].data());
    HeightRange range;
    vectorised_widely([&] {
      const int pitch = transform_.row_pitch();
      const RowPoints<const Pack> inputs{inputs_[worker].data(), pitch};
      const RowPoints<Pack> outputs{outputs_[worker].data(), pitch};
      Pack low = {};
      Pack high = {};
      for (int i = 0, groups = transform_.groups(); i < groups; ++i) {
        low = min(low, (inputs + i)[0].first);
        high = max(high, (inputs + i)[0].first);
        physics_.at_points(inputs + i, outputs + i);
      }
      for (int lane = 0; lane < 4; ++lane) range.include({low[lane], high[lane]});
    });
    transform_.send_row(z, worker, outputs_[worker].data());
    return range;
  }

  void residual_column(int n, int worker, const Instant& step, Pack* residual) final {
    const Strided<const Pack> outputs = transform_.receive_column(n, worker);
    const Strided<Pack> out{residual, step.y.packs()};
    for_each_pack(n, step,
                  [&](const StepModes& modes, int i) { physics_.residual(modes, outputs + i, out + i); });
  }

 protected:
  const Physics& physics() const { return physics_; }
  const FourierGrid& grid() const { return grid_; }

 private:
  AlignedVector<Pack> row(Lines lines) const {
    return AlignedVector<Pack>(lines.count() * transform_.row_pitch());
  }

  template <class Body>
  void for_each_pack(int n, const Instant& step, const Body& body) const {
    vectorised([&] {
      const int packs = step.y.packs();
      const Strided<const Pack> y{step.y.column(n), packs};
      const Strided<const Pack> y_t{step.y_t.column(n), packs};
      const Pack k = broadcast(grid_.k(n));
      for (int i = 0; i < packs; ++i) body(StepModes{{k, l_[i]}, y + i, y_t + i}, i);
    });
  }

  Physics physics_;
  FourierGrid grid_;
  AlignedVector<Pack> l_;
  BatchTransform transform_;
  std::vector<AlignedVector<Pack>> inputs_, outputs_;  // A row for each worker.
};

}  // namespace stillfilm
