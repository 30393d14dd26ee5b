#include "solvers/residual.hpp"

#include <algorithm>

#include "core/threads.hpp"
#include "physics/kernel/output_field.hpp"

namespace stillfilm {
namespace {

// Each worker needs enough of a pass to outweigh the microsecond that starting it takes.
int useful_workers(const FourierGrid& grid, int states) {
  const int by_work =
      static_cast<int>(std::min(1.0 * grid.field_size() * states / grid.crew().size() / 1000, 1e6));
  return std::max(1, std::min({thread_count(), std::max(grid.nz(), grid.nx() / 128), by_work}));
}

}  // namespace

Residual::Residual(const Plant& plant, std::vector<Forcing*> terms)
    : grid_(plant.grid),
      team_(useful_workers(grid_, plant.layout().states())),
      equations_(plant.kernel(), Rows::equations(plant.layout()), grid_, team_.workers()),
      terms_(std::move(terms)) {}

bool Residual::operator()(const Instant& at, ModeArray& residual) {
  const HeightRange range = evaluate([&](int column, int /*worker*/) { return at.column(column); });
  team_.for_each(column_count(grid_),
                 [&](int column, int worker) { finish_column(column, worker, residual.column(column)); });
  return range.low > -1;
}

void Residual::finish_column(int column, int worker, Column residual) {
  equations_.finish_column(column, worker, residual);
  for (const Forcing* term : terms_) term->add_source(column, residual);
}

Tangent::Tangent(const Plant& plant)
    : grid_(plant.grid),
      team_(useful_workers(grid_, plant.layout().states())),
      equations_(plant.kernel(), Rows::equations(plant.layout()), grid_, team_.workers()),
      film_(grid_.nz() * equations_.row_size()) {}

void Tangent::send(const Instant& at) {
  team_.for_each(column_count(grid_),
                 [&](int column, int worker) { equations_.send_column(column, worker, at.column(column)); });
}

void Tangent::take_at(const Instant& film) {
  send(film);
  equations_.keep_rows(team_, film_.data());
  const std::span<const Pack> all = film_;
  const std::size_t row = equations_.row_size();
  const auto same = [](const Pack& a, const Pack& b) { return sum(max(a - b, b - a)) == 0; };
  shared_row_.reset();
  if (std::ranges::equal(all.subspan(row), all.first(all.size() - row), same))
    shared_row_ = std::make_shared<const RowJacobian>(equations_.jacobian_of(all.first(row)));
}

void Tangent::operator()(const Instant& change, ModeArray& result) {
  send(change);
  shared_row_ ? equations_.differentiate_rows(team_, *shared_row_)
              : equations_.differentiate_rows(team_, film_.data());
  team_.for_each(column_count(grid_), [&](int column, int worker) {
    equations_.finish_column(column, worker, result.column(column));
  });
}

Spectrum output_of(const Plant& plant, const std::vector<Spectrum>& unknowns, Observable output) {
  Spectrum result(plant.grid.spectrum_size());
  const auto fill = [&](int component, Spectrum& field) {
    field = component < std::ssize(unknowns) ? unknowns[component] : Spectrum(field.size());
  };
  OutputField(plant.kernel(), output, plant.grid).evaluate(fill, result);
  return result;
}

}  // namespace stillfilm
