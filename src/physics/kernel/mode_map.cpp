#include "physics/kernel/mode_map.hpp"

#include <algorithm>
#include <stdexcept>

namespace stillfilm {

ModeMap::ModeMap(const FourierGrid& grid, int count, std::vector<Entry> entries)
    : first_k_(grid.k(1)), packs_(packs_per_column(grid)), powers_of_l_(packs_, broadcast(1.0)) {
  const auto group = [](const Entry& entry) { return 2 * entry.to + (entry.x + entry.z) % 2; };
  std::ranges::stable_sort(entries, {}, group);
  for (const Entry& entry : entries) {
    if (std::max(entry.x, entry.z) > highest_order)
      throw std::logic_error("a derivative's order is too high");
    const long place = std::ranges::find(derivatives_, Derivative{entry.x, entry.z}) - derivatives_.begin();
    if (place == std::ssize(derivatives_)) derivatives_.push_back({entry.x, entry.z});
    terms_.push_back({(entry.x + entry.z) % 4 < 2 ? entry.weight : -entry.weight,
                      static_cast<short>(entry.source), static_cast<short>(entry.from),
                      static_cast<short>(place)});
  }
  const auto end_of = [&](int last) {
    return static_cast<int>(std::ranges::upper_bound(entries, last, {}, group) - entries.begin());
  };
  for (int i = 0; i < count; ++i) ends_.push_back({end_of(2 * i), end_of(2 * i + 1)});
  const AlignedVector<Pack> l = spanwise_wavenumbers(grid);
  for (int i = 0; i < highest_order * packs_; ++i) powers_of_l_.push_back(powers_of_l_[i] * l[i % packs_]);
}

template <int Count>
void ModeMap::apply_to(int first, double k, const Sources& sources, Strided<Pack> results) const {
  std::array<double, highest_order + 1> powers_of_k = {1};
  for (int order = 0; order < highest_order; ++order) powers_of_k[order + 1] = powers_of_k[order] * k;
  Pack factors[(highest_order + 1) * (highest_order + 1)][Count];
  for (int d = 0; const auto [x, z] : derivatives_) {
    for (int i = 0; i < Count; ++i) factors[d][i] = powers_of_k[x] * powers_of_l_[z * packs_ + first + i];
    ++d;
  }
  const Term *const terms = terms_.data(), *term = terms;
  const auto sum_until = [&](int end, Pack(&sum)[Count]) {
    for (; term != terms + end; ++term) {
      const Pack* from = &sources[term->source][term->from] + first;
#pragma GCC unroll 4
      for (int i = 0; i < Count; ++i) sum[i] += term->weight * factors[term->derivative][i] * from[i];
    }
  };
  for (int to = 0; const Ends ends : ends_) {
    Pack even[Count] = {}, odd[Count] = {};
    sum_until(ends.even, even);
    sum_until(ends.odd, odd);
    Pack* result = &results[to++] + first;
#pragma GCC unroll 4
    for (int i = 0; i < Count; ++i) result[i] = even[i] + times_i(odd[i]);
  }
}

void ModeMap::apply(int n, const Sources& sources, Strided<Pack> results) const {
  vectorised([&] {
    int first = 0;
    for (; first + 4 <= packs_; first += 4) apply_to<4>(first, n * first_k_, sources, results);
    for (; first + 2 <= packs_; first += 2) apply_to<2>(first, n * first_k_, sources, results);
    if (first < packs_) apply_to<1>(first, n * first_k_, sources, results);
  });
}

}  // namespace stillfilm
