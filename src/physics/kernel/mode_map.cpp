#include "physics/kernel/mode_map.hpp"

#include <algorithm>
#include <stdexcept>

namespace stillfilm {

ModeMap::ModeMap(const FourierGrid& grid, int count, std::vector<Entry> entries)
    : first_k_(grid.k(1)), packs_(packs_per_column(grid)), powers_of_l_(packs_, broadcast(1.0)) {
  std::ranges::stable_sort(entries, {}, &Entry::to);
  for (const Entry& entry : entries) {
    if (std::max(entry.x, entry.z) > highest_order)
      throw std::logic_error("a derivative's order is too high");
    const std::array<Complex, 4> turns = {1, imaginary_unit, -1, -imaginary_unit};
    steps_.push_back({Factor(entry.weight * turns[(entry.x + entry.z) % 4]), entry,
                      steps_.empty() || steps_.back().entry.to != entry.to});
  }
  for (int i = 0; i < count; ++i) {
    if (!std::ranges::binary_search(entries, i, {}, &Entry::to)) empty_.push_back(i);
  }
  const AlignedVector<Pack> l = spanwise_wavenumbers(grid);
  for (int i = 0; i < highest_order * packs_; ++i) powers_of_l_.push_back(powers_of_l_[i] * l[i % packs_]);
}

void ModeMap::apply(int n, const Sources& sources, Strided<Pack> results) const {
  vectorised([&] {
    const int packs = packs_;
    std::array<double, highest_order + 1> powers_of_k = {1};
    for (int order = 0; order < highest_order; ++order)
      powers_of_k[order + 1] = powers_of_k[order] * (n * first_k_);
    for (const int i : empty_) std::fill_n(&results[i], packs, Pack{});
    for (const Step& step : steps_) {
      const Pack *from = &sources[step.entry.source][step.entry.from],
                 *of_l = &powers_of_l_[std::size_t{1} * step.entry.z * packs];
      const Factor factor = step.factor.scaled(powers_of_k[step.entry.x]);
      Pack* to = &results[step.entry.to];
      if (step.first) {
        for (int i = 0; i < packs; ++i) to[i] = of_l[i] * (factor * from[i]);
      } else {
        for (int i = 0; i < packs; ++i) to[i] += of_l[i] * (factor * from[i]);
      }
    }
  });
}

}  // namespace stillfilm
