// The terms that act on the film between two steps, such as a fringe.
#pragma once

#include "physics/forcing/forcing.hpp"
#include "solvers/stepping/observed_film.hpp"

namespace stillfilm {

/// Nothing allocates after construction.
class Damping {
 public:
  /// All must outlive it.
  Damping(const Eigenbasis& basis, const Team& team, std::vector<Forcing*> terms)
      : basis_(basis),
        team_(team),
        terms_(std::move(terms)),
        film_(basis.grid(), terms_.empty() ? 0 : basis.states()),
        scratch_(basis.new_scratch(team.workers())) {}

  void apply(double dt, ObservedFilm& film) {
    for (Forcing* term : terms_) {
      team_.for_each(column_count(basis_.grid()), [&](int column, int worker) {
        basis_.get_states(column, film.waves()[column], scratch_[worker], film_.column(column));
      });
      term->damp(film_, basis_.states(), dt, team_);
      film.edit([&](int column, int worker, ComplexPack* xi) {
        basis_.add_states(column, film_.column(column), scratch_[worker], xi);
      });
    }
  }

 private:
  const Eigenbasis& basis_;
  const Team& team_;
  std::vector<Forcing*> terms_;
  ModeArray film_;
  WorkerScratch<ComplexPack> scratch_;
};

}  // namespace stillfilm
