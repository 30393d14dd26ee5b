#include "solvers/residual.hpp"

#include <algorithm>

#include "core/threads.hpp"

namespace stillfilm {
namespace {

// Each worker needs enough of a pass to outweigh the microsecond that starting it takes.
int useful_workers(const FourierGrid& grid, int states) {
  const int by_work = static_cast<int>(std::min(1.0 * grid.field_size() * states / 1000, 1e6));
  return std::max(1, std::min({thread_count(), grid.nz(), by_work}));
}

}  // namespace

Residual::Residual(const Plant& plant, std::vector<Forcing*> terms)
    : grid_(plant.grid),
      linearisation_(plant.linear()),
      team_(useful_workers(grid_, linearisation_->states())),
      equations_(kind_of(plant.model).equations(plant.film, grid_, plant.ny, team_.workers())),
      terms_(std::move(terms)),
      ranges_(team_.workers()) {}

bool Residual::forced(double time) const {
  return std::ranges::any_of(terms_, [&](const Forcing* term) { return term->acts(time); });
}

void Residual::force(const Instant& at) {
  for (int input = linearisation_->states(); input < at.next.components(); ++input) at.next.clear(input);
  for (Forcing* term : terms_) {
    if (term->acts(at.time)) term->drive(at);
  }
  fresh_ = true;
}

HeightRange Residual::evaluate_rows(const Instant& at) {
  std::ranges::fill(ranges_, Range{});
  team_.for_each(grid_.nz(), [&](int z, int worker) {
    ranges_[worker].include(equations_->evaluate_row(z, worker, at, fresh_));
  });
  fresh_ = false;
  HeightRange whole;
  for (const Range& range : ranges_) whole.include(range);
  return whole;
}

void Residual::column(int n, int worker, const Instant& at, Pack* residual) {
  equations_->residual_column(n, worker, at, residual);
  for (const Forcing* term : terms_) term->add_source(n, residual);
  if (n == 0) balanced_mean_height_ = at.next.modes(0, 0)[0].real() - residual[0][0] / at.alpha;
}

}  // namespace stillfilm
