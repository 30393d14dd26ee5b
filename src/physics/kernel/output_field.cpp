#include "physics/kernel/output_field.hpp"

#include <set>

namespace stillfilm {
namespace {

std::vector<int> components_read_by(const Packing& packing) {
  std::set<int> all;
  for (const Expansion& value : packing.values.quantities) {
    for (const Monomial& m : value) all.insert(m.index);
  }
  for (const Statement::Term& term : packing.linear_terms) all.insert(term.value.index);
  return {all.begin(), all.end()};
}

}  // namespace

OutputField::OutputField(const std::shared_ptr<const Kernel>& kernel, Observable output,
                         const FourierGrid& grid)
    : grid_(grid),
      equations_(kernel, Rows::of(kernel->layout(), output), grid, 1),
      needed_(components_read_by(equations_.packing())),
      y_(grid, needed_.empty() ? 1 : needed_.back() + 1),
      column_(grid, 1, 1) {}

// No output depends on a rate, so any array serves for those.
void OutputField::evaluate(Spectrum& result) {
  const Instant at{y_, y_};
  for (int i = 0; i < column_count(grid_); ++i) equations_.send_column(i, 0, at.column(i));
  equations_.evaluate_rows(alone_);
  for (int i = 0; i < column_count(grid_); ++i) {
    equations_.finish_column(i, 0, column_[0]);
    write_column(grid_, i, column_[0][0], result);
  }
}

}  // namespace stillfilm
