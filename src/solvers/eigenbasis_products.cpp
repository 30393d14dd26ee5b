// The products with an Eigenbasis's matrices, which every step takes.
#include <algorithm>

#include "solvers/eigenbasis.hpp"

namespace stillfilm {
namespace {

// In bytes. The matrices are read once, and seldom lie in a near cache.
constexpr int matrix_look_ahead = 2048;

/// A row times `Count` vectors, which lie one after another. The results lie `size` apart too.
template <int Count, class Entry>
void multiply_row(const Entry* row, int size, const ComplexPack* in, ComplexPack* out,
                  int ahead = matrix_look_ahead / sizeof(Entry)) {
  // With few vectors each takes two sums, so that no operation waits for the last.
  ComplexPack sums[Count] = {}, turned[Count] = {};
  for (int j = 0; j < size; ++j) {
    __builtin_prefetch(row + j + ahead);
    const ComplexPack entry = row[j];
#pragma GCC unroll 4
    for (int v = 0; v < Count; ++v) {
      if constexpr (Count > 2) {
        sums[v] = plus_product(sums[v], entry, in[v * size + j]);
      } else {
        sums[v] += entry.re * in[v * size + j];
        turned[v] += entry.im * in[v * size + j];
      }
    }
  }
#pragma GCC unroll 4
  for (int v = 0; v < Count; ++v) out[v * size] = Count > 2 ? sums[v] : sums[v] + times_i(turned[v]);
}

/// `Count` vectors on each side.
template <int Count, class Entry>
void multiply_sides(const Entry* matrix, int size, int sides, const ComplexPack* in, ComplexPack* out) {
  for (int i = 0; i < size && sides == 2; ++i) multiply_row<2 * Count>(matrix + i * size, size, in, out + i);
  for (int i = 0; i < size && sides == 1; ++i) multiply_row<Count>(matrix + i * size, size, in, out + i);
}

}  // namespace

inline void Eigenbasis::fold(const Folding& folding, int m, ConstColumn y, ComplexPack* folded) const {
  const int size = states_;
  for (int i = 0; i < size; ++i) folded[i] = folding.read(y[i], m, 0);
  for (int i = 0; i < size && sides() == 2; ++i) folded[size + i] = parities_[i] * folding.read(y[i], m, 1);
}

inline void Eigenbasis::unfold(const Folding& folding, int m, const ComplexPack* folded, Column y) const {
  const int size = states_;
  for (int i = 0; i < size; ++i) folding.write(y[i], m, 0, folded[i]);
  for (int i = 0; i < size && m > 0; ++i) folding.write(y[i], m, 1, parities_[i] * folded[size + i]);
}

void Eigenbasis::expand_column(int column, const FourierGrid& onto, const Film& film, ComplexPack* scratch,
                               Column y, Column y_t) const {
  vectorised([&] {
    const Folding folding(onto, column);
    const auto [state, rate, slope, share] = film;
    const int size = states_, both = sides() * size, count = Folding::pairs(onto);
    ComplexPack* out = scratch + 2 * both;
    for (int m = 0; m < count; ++m) {
      for (int first = 0; first < both; first += size) {
        for (int j = 0, at = m * both + first; j < size; ++j, ++at) {
          scratch[first + j] = state[at] + share[at];
          scratch[both + first + j] = plus_product(rate[at], slope[m * size + j], share[at]);
        }
      }
      multiply_sides<2>(matrix(vectors_, column, m), size, sides(), scratch, out);
      unfold(folding, m, out, y);
      unfold(folding, m, out + both, y_t);
    }
  });
}

[[gnu::noinline]] void Eigenbasis::project_column(int column, const FourierGrid& from, ConstColumn residual,
                                                  const ComplexPack* gain, ComplexPack* scratch,
                                                  ComplexPack* remainder,
                                                  const Projectors* projectors) const {
  vectorised([&] {
    const Folding folding(from, column);
    const int size = states_, both = sides() * size, count = Folding::pairs(from);
    const bool adds = projectors != nullptr;
    ComplexPack* result = remainder;
    for (int m = 0; m < count; ++m) {
      fold(folding, m, residual, scratch);
      multiply_sides<1>(matrix(adds ? *projectors : projectors_, column, m), size, sides(), scratch,
                        scratch + both);
      for (int first = both; first < 2 * both; first += size) {
        for (int j = 0; j < size; ++j, ++result)
          *result = plus_product(adds ? *result : ComplexPack{}, -gain[m * size + j], scratch[first + j]);
      }
    }
  });
}

void Eigenbasis::get_states(int column, const ComplexPack* xi, ComplexPack* scratch, Column y) const {
  vectorised([&] {
    const Folding folding(grid_, column);
    for (int m = 0; m < pairs(); ++m) {
      multiply_sides<1>(matrix(vectors_, column, m), states_, sides(), xi + m * sides() * states_, scratch);
      unfold(folding, m, scratch, y);
    }
  });
}

void Eigenbasis::add_states(int column, ConstColumn y, ComplexPack* scratch, ComplexPack* xi) const {
  vectorised([&] {
    const Folding folding(grid_, column);
    const int both = sides() * states_;
    for (int m = 0; m < pairs(); ++m) {
      fold(folding, m, y, scratch);
      multiply_sides<1>(matrix(inverses_, column, m), states_, sides(), scratch, scratch + both);
      for (int j = 0; j < both; ++j) xi[m * both + j] += scratch[both + j];
    }
  });
}

void Eigenbasis::get_state(int state, int column, const ComplexPack* xi, ComplexPack* slots) const {
  if (state >= states_) return void(std::fill_n(slots, grid_.nz(), ComplexPack{}));
  vectorised([&] {
    const Folding folding(grid_, column);
    const int size = states_, both = sides();
    const ComplexPack* coordinates = xi;
    for (int m = 0, count = pairs(); m < count; ++m) {
      const ComplexPack* row =
          state == 0 ? heights_[column] + m * size : matrix(vectors_, column, m) + state * size;
      for (int side = 0; side < both; ++side, coordinates += size) {
        ComplexPack value;
        multiply_row<1>(row, size, coordinates, &value, 2 * size * (state == 0 ? 1 : size));
        folding.write(slots, m, side, side == 0 ? value : parities_[state] * value);
      }
    }
  });
}

void Eigenbasis::add_jump(int state, int input, int column, const ComplexPack* f, ComplexPack* slots) const {
  if (!jumps_with(state, input)) return;
  vectorised([&] {
    const Folding folding(grid_, column);
    const ComplexPack* impulses = inputs_[input].impulses[column] + state * pairs();
    for (int m = 0; m < pairs(); ++m) {
      folding.write(slots, m, 0, slots[m] + impulses[m] * f[m]);
      folding.write(slots, m, 1,
                    folding.read(slots, m, 1) + parities_[state] * impulses[m] * folding.read(f, m, 1));
    }
  });
}

}  // namespace stillfilm
