// Coordinates in the eigenbasis as they are stored: [n][m/2][side][wave][m % 2], each as (real, imaginary),
// with zeros to fill the last pair of m.
#pragma once

#include "solvers/eigenbasis.hpp"
#include "solvers/stepping/named_arrays.hpp"

namespace stillfilm {

inline ArrayPart waves_part(const Eigenbasis& basis, int levels = 1) {
  return modes_part(basis.grid(), levels, 2L * round_up(basis.pairs(), 2) * basis.sides() * basis.states());
}

/// Calls body(n, place in its column, place in the stored array), counting from this rank's first n.
template <class Body>
void for_stored_waves(const Eigenbasis& basis, const Body& body) {
  const long both = long{basis.sides()} * basis.states(), pairs = round_up(basis.pairs(), 2) / 2;
  for (int n = 0; n < basis.grid().own_n().count; ++n) {
    for (int m = 0; m < basis.pairs(); ++m) {
      for (long i = 0; i < both; ++i)
        body(n, m * both + i, 4 * ((n * pairs + m / 2) * both + i) + 2L * (m % 2));
    }
  }
}

inline void store_waves(const Eigenbasis& basis, const Columns& xi, double* stored) {
  for_stored_waves(basis, [&](int n, long here, long there) {
    stored[there] = xi[n / lanes][here].re[n % lanes];
    stored[there + 1] = xi[n / lanes][here].im[n % lanes];
  });
}

inline void restore_waves(const Eigenbasis& basis, const double* stored, Columns& xi) {
  for_stored_waves(basis, [&](int n, long here, long there) {
    xi[n / lanes][here].set(n % lanes, {stored[there], stored[there + 1]});
  });
}

}  // namespace stillfilm
