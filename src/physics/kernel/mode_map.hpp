// A linear map with constant coefficients between the spectra of one column:
//
//     to_i = Σ weight (ik)^x (il)^z from_j
//
// It takes one spectrum at a time, so that each is made or used while it is in the nearest cache.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "physics/kernel/statement.hpp"
#include "spectral/mode_array.hpp"

namespace stillfilm {

/// One column of y and of dy/dt.
using ColumnInstant = std::array<ConstColumn, 2>;

class ModeMap {
 public:
  static constexpr int highest_order = 7;
  using Powers = std::array<Pack, highest_order + 1>;

  /// Each sum ties one spectrum to the components that its monomials name.
  ModeMap(const FourierGrid& grid, const std::vector<Expansion>& sums);

  /// Of the k of a column.
  Powers powers_of(int column) const {
    const Pack k = wavenumbers(grid_, column);
    Powers powers;
    powers[0] = broadcast(1.0);
    for (int order = 0; order < highest_order; ++order) powers[order + 1] = powers[order] * k;
    return powers;
  }

  /// Writes one sum of the components.
  void gather(int sum, const Powers& k, const ColumnInstant& at, ComplexPack* slots) const {
    const Term *term = terms_.data() + starts_[sum], *end = terms_.data() + starts_[sum + 1];
    if (grid_.nz() == 1) {
      ComplexPack total = {};
      for (; term != end; ++term) total += planar(*term, k, *at[term->t][term->index]);
      *slots = total;
      return;
    }
    if (term == end) return void(std::fill_n(slots, grid_.nz(), ComplexPack{}));
    apply<false>(*term, k, at[term->t][term->index], slots);
    while (++term != end) apply<true>(*term, k, at[term->t][term->index], slots);
  }
  /// Adds a spectrum to each component of one sum.
  void scatter(int sum, const Powers& k, const ComplexPack* slots, Column rows) const {
    for (const Term *term = terms_.data() + starts_[sum], *end = terms_.data() + starts_[sum + 1];
         term != end; ++term)
      grid_.nz() == 1 ? void(*rows[term->index] += planar(*term, k, *slots))
                      : apply<true>(*term, k, slots, rows[term->index]);
  }

 private:
  /// Its weight holds the sign of i^(x + z).
  using Term = Monomial;

  /// With one slot, a loop would take longer to start than to run.
  static ComplexPack planar(const Term& term, const Powers& k, const ComplexPack& from) {
    const ComplexPack value = term.weight * k[term.x] * from;
    return term.x % 2 == 0 ? value : times_i(value);
  }

  template <bool Adds>
  void apply(const Term& term, const Powers& k, const ComplexPack* from, ComplexPack* to) const {
    const int nz = grid_.nz();
    const Pack along = term.weight * k[term.x];
    const double* across = powers_of_l_.data() + term.z * nz;
    const auto for_slots = [&](const auto& turned) {
      for (int slot = 0; slot < nz; ++slot) {
        const ComplexPack value = turned(along * across[slot], from[slot]);
        to[slot] = Adds ? to[slot] + value : value;
      }
    };
    if ((term.x + term.z) % 2 == 0)
      return for_slots([](Pack factor, const ComplexPack& a) { return factor * a; });
    for_slots([](Pack factor, const ComplexPack& a) { return times_i(factor * a); });
  }

  FourierGrid grid_;
  std::vector<Term> terms_;
  std::vector<int> starts_;          // Of each sum's terms.
  std::vector<double> powers_of_l_;  // [order][slot]
};

}  // namespace stillfilm
