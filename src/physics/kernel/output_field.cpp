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
      column_(y_.packs()) {}

// No output depends on a rate, so any array serves for those.
void OutputField::evaluate(Spectrum& result) {
  const Instant at{y_, y_};
  const int nz = grid_.nz();
  if (!equations_.linear()) {
    for (int n = 0; n <= grid_.max_n(); ++n) equations_.send_column(n, 0, at);
    for (int z = 0; z < nz; ++z) equations_.evaluate_row(z, 0);
  }
  for (int n = 0; n <= grid_.max_n(); ++n) {
    equations_.finish_column(n, 0, at, column_.data());
    if (nz % 2 == 0) as_modes(column_.data())[nz / 2] = 0;
    std::copy_n(as_modes(column_.data()), nz, &result[std::size_t{1} * n * nz]);
  }
}

}  // namespace stillfilm
