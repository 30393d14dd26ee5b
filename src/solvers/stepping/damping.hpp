// The terms that act on the film between two steps, such as a fringe.
#pragma once

#include "physics/forcing/forcing.hpp"
#include "solvers/eigenbasis.hpp"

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
        scratch_(team.workers(), AlignedVector<Pack>(8 * basis.states())) {}

  void apply(double dt, Columns& xi) {
    const int columns = column_count(basis_.grid());
    for (Forcing* term : terms_) {
      team_.for_each(columns, [&](int n, int worker) {
        basis_.get_states(n, xi[n], scratch_[worker].data(), film_.column(n));
      });
      term->damp(film_, basis_.states(), dt, team_);
      team_.for_each(columns, [&](int n, int worker) {
        basis_.add_states(n, film_.column(n), scratch_[worker].data(), xi[n]);
      });
    }
  }

 private:
  const Eigenbasis& basis_;
  const Team& team_;
  std::vector<Forcing*> terms_;
  ModeArray film_;
  std::vector<AlignedVector<Pack>> scratch_;
};

}  // namespace stillfilm
