#include "solvers/stepping/observed_film.hpp"

#include <algorithm>
#include <stdexcept>

namespace stillfilm {

ObservedFilm::ObservedFilm(const Eigenbasis& basis, const Team& team, OutputFields& outputs,
                           const StateLayout& layout)
    : basis_(&basis),
      team_(&team),
      fields_(&outputs),
      waves_(basis.coordinates()),
      slots_(basis.grid(), 1, team.workers()),
      states_(layout.states()),
      changed_(states_),
      outputs_(outputs.size()),
      current_(states_.size()),
      supposed_(layout.input_count()) {
  for (std::vector<Spectrum>* all : {&states_, &changed_, &outputs_}) {
    for (Spectrum& spectrum : *all) spectrum.reserve(basis.grid().spectrum_size());
  }
}

Columns& ObservedFilm::edit() {
  std::fill(current_.begin(), current_.end(), false);
  std::ranges::fill(supposed_, Supposed{});
  return waves_;
}

const Spectrum& ObservedFilm::own_state(int component) {
  if (component < 0 || component >= std::ssize(states_))
    throw std::out_of_range("the model has no such state");
  if (!current_[component]) find_state(component, [](int /*column*/, int /*worker*/) {});
  return states_[component];
}

const Spectrum& ObservedFilm::state(int component) {
  const Spectrum* sum = &own_state(component);
  for (const auto& [answer, change] : supposed_) {
    if (answer == nullptr) continue;
    const Spectrum& unit = answer->own_state(component);
    Spectrum& changed = sized(changed_[component]);
    for (std::size_t i = 0; i < unit.size(); ++i) changed[i] = (*sum)[i] + unit[i] * (*change)[i];
    sum = &changed;
  }
  return *sum;
}

const Spectrum& ObservedFilm::output(Observable which) {
  if (which == Observable::h) return state(0);
  const auto fill = [&](int component, Spectrum& field) {
    if (component >= std::ssize(states_)) return std::fill(field.begin(), field.end(), 0);
    std::ranges::copy(state(component), field.begin());
  };
  const std::size_t index = std::size_t(which) - 1;
  (*fields_)[index].evaluate(fill, sized(outputs_[index]));
  return outputs_[index];
}

void ObservedFilm::output(Observable which, const std::vector<InputSignal>& inputs, Spectrum& result) {
  if (which == Observable::h) return unknown(0, inputs, result);
  (*fields_)[std::size_t(which) - 1].evaluate(
      [&](int component, Spectrum& field) { unknown(component, inputs, field); }, result);
}

void ObservedFilm::unknown(int component, const std::vector<InputSignal>& inputs, Spectrum& result) {
  const long input = component - std::ssize(states_);
  if (input >= 0) return inputs[input].before(result);
  std::ranges::copy(state(component), result.begin());
  for (int i = 0; i < std::ssize(inputs); ++i) {
    if (inputs[i].unused() || !basis_->jumps_with(component, i)) continue;
    team_->for_each(column_count(basis_->grid()), [&](int column, int worker) {
      ComplexPack* slots = slots_[worker][0];
      read_column(basis_->grid(), column, result, slots);
      basis_->add_jump(component, i, column, inputs[i].before(column), slots);
      write_column(basis_->grid(), column, slots, result);
    });
  }
}

}  // namespace stillfilm
