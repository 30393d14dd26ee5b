#include "solvers/stepping/observed_film.hpp"

#include <stdexcept>

namespace stillfilm {

ObservedFilm::ObservedFilm(const Eigenbasis& basis, const Residual& residual, int states)
    : basis_(&basis),
      team_(&residual.team()),
      equations_(&residual.equations()),
      waves_(basis.coordinates()),
      states_(states, Spectrum(basis.grid().spectrum_size())),
      supposed_(states_),
      current_(states_.size()),
      for_flux_(basis.grid(), equations_->flux_components() + 1),
      flux_(states_[0]) {}

Columns& ObservedFilm::edit() {
  std::fill(current_.begin(), current_.end(), false);
  answer_ = nullptr;
  return waves_;
}

void ObservedFilm::suppose(ObservedFilm& answer, const Spectrum& change) {
  answer_ = &answer;
  change_ = &change;
}

const Spectrum& ObservedFilm::own_state(int component) {
  if (component < 0 || component >= std::ssize(states_))
    throw std::out_of_range("the model has no such state");
  if (!current_[component]) basis_->expand(component, waves_, *team_, states_[component]);
  current_[component] = true;
  return states_[component];
}

const Spectrum& ObservedFilm::state(int component) {
  const Spectrum& own = own_state(component);
  if (answer_ == nullptr) return own;
  const Spectrum& answer = answer_->own_state(component);
  for (std::size_t i = 0; i < own.size(); ++i) supposed_[component][i] = own[i] + answer[i] * (*change_)[i];
  return supposed_[component];
}

const Spectrum& ObservedFilm::flux() {
  const int count = equations_->flux_components();
  for (int i = 0; i < count; ++i) for_flux_.set(i, state(i));
  for_flux_.clear(count);
  equations_->flux(for_flux_, flux_);
  return flux_;
}

void ObservedFilm::flux(const Spectrum& f, Spectrum& q) {
  const int count = equations_->flux_components();
  for (int i = 0; i < count; ++i) {
    std::ranges::copy(state(i), q.begin());
    basis_->add_jump(i, f, q);
    for_flux_.set(i, q);
  }
  for_flux_.set(count, f);
  equations_->flux(for_flux_, q);
}

}  // namespace stillfilm
