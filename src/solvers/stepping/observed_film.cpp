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
      states_(layout.states(), Spectrum(basis.grid().spectrum_size())),
      changed_(states_),
      outputs_(outputs.size(), states_[0]),
      current_(states_.size()),
      supposed_(layout.input_count()) {}

Columns& ObservedFilm::edit() {
  std::fill(current_.begin(), current_.end(), false);
  std::ranges::fill(supposed_, Supposed{});
  return waves_;
}

const Spectrum& ObservedFilm::own_state(int component) {
  if (component < 0 || component >= std::ssize(states_))
    throw std::out_of_range("the model has no such state");
  if (!current_[component]) basis_->expand(component, waves_, *team_, states_[component]);
  current_[component] = true;
  return states_[component];
}

const Spectrum& ObservedFilm::state(int component) {
  const Spectrum* sum = &own_state(component);
  for (const auto& [answer, change] : supposed_) {
    if (answer == nullptr) continue;
    const Spectrum& unit = answer->own_state(component);
    for (std::size_t i = 0; i < unit.size(); ++i) changed_[component][i] = (*sum)[i] + unit[i] * (*change)[i];
    sum = &changed_[component];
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
  (*fields_)[index].evaluate(fill, outputs_[index]);
  return outputs_[index];
}

void ObservedFilm::output(Observable which, const std::vector<InputSignal>& inputs, Spectrum& result) {
  if (which == Observable::h) return unknown(0, inputs, result);
  (*fields_)[std::size_t(which) - 1].evaluate(
      [&](int component, Spectrum& field) { unknown(component, inputs, field); }, result);
}

void ObservedFilm::unknown(int component, const std::vector<InputSignal>& inputs, Spectrum& result) {
  const long input = component - std::ssize(states_);
  std::ranges::copy(input < 0 ? state(component) : inputs[input].before(), result.begin());
  for (int i = 0; input < 0 && i < std::ssize(inputs); ++i)
    basis_->add_jump(component, i, inputs[i].before(), result);
}

}  // namespace stillfilm
