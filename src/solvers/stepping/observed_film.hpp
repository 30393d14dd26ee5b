#pragma once

#include "physics/kernel/output_field.hpp"
#include "physics/observation.hpp"
#include "solvers/eigenbasis.hpp"
#include "solvers/stepping/input_signal.hpp"

namespace stillfilm {

/// The outputs after h, which all the films of a stepper share.
using OutputFields = std::vector<OutputField>;

/// A film ξ, and its states V ξ, each computed when first asked for.
class ObservedFilm final : public Observation {
 public:
  /// All three must outlive it.
  ObservedFilm(const Eigenbasis& basis, const Team& team, OutputFields& outputs, const StateLayout& layout);

  const Columns& waves() const { return waves_; }
  /// To change it.
  Columns& edit();
  /// body(column, worker, ξ) changes each column. Its height is found while it is at hand.
  template <class Body>
  void edit(const Body& body) {
    Columns& xi = edit();
    find_state(0, [&](int column, int worker) { body(column, worker, xi[column]); });
  }

  const Spectrum& state(int component) override;
  const Spectrum& output(Observable which) override;
  /// With the part that follows the inputs at once, as they were before the step.
  void output(Observable which, const std::vector<InputSignal>& inputs, Spectrum& result);
  /// The same for one of the model's unknowns or inputs.
  void unknown(int component, const std::vector<InputSignal>& inputs, Spectrum& result);

  /// Until the next edit(), shows the film as if `answer` times `change` of one input were added to it, mode
  /// by mode. That is much quicker than adding it. Both must last as long.
  void suppose(int input, ObservedFilm& answer, const Spectrum& change) {
    supposed_[input] = {&answer, &change};
  }

 private:
  struct Supposed {
    ObservedFilm* answer = nullptr;
    const Spectrum* change = nullptr;
  };

  const Spectrum& own_state(int component);
  template <class Prepare>
  void find_state(int component, const Prepare& prepare) {
    Spectrum& state = sized(states_[component]);
    team_->for_each(column_count(basis_->grid()), [&](int column, int worker) {
      prepare(column, worker);
      ComplexPack* slots = slots_[worker][0];
      basis_->get_state(component, column, waves_[column], slots);
      write_column(basis_->grid(), column, slots, state);
    });
    current_[component] = true;
  }
  /// Its room is reserved, and takes memory only from its first use on.
  Spectrum& sized(Spectrum& spectrum) const {
    spectrum.resize(basis_->grid().spectrum_size());
    return spectrum;
  }

  const Eigenbasis* basis_;
  const Team* team_;
  OutputFields* fields_;
  Columns waves_;
  WorkerColumns slots_;
  std::vector<Spectrum> states_, changed_, outputs_;
  std::vector<bool> current_;
  std::vector<Supposed> supposed_;
};

}  // namespace stillfilm
