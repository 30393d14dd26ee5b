#include "physics/kernel/mode_map.hpp"

#include <stdexcept>

namespace stillfilm {

ModeMap::ModeMap(const FourierGrid& grid, const std::vector<Expansion>& sums)
    : grid_(grid), starts_{0}, powers_of_l_(std::size_t{highest_order + 1} * grid.nz()) {
  for (const Expansion& sum : sums) {
    for (Term term : sum) {
      if (std::max(term.x, term.z) > highest_order)
        throw std::logic_error("a derivative's order is too high");
      if ((term.x + term.z) % 4 >= 2) term.weight = -term.weight;
      terms_.push_back(term);
    }
    starts_.push_back(static_cast<int>(terms_.size()));
  }
  for (int m = -grid.max_m(); m <= grid.max_m(); ++m) {
    double power = 1;
    for (int order = 0; order <= highest_order; ++order, power *= grid.l(m))
      powers_of_l_[order * grid.nz() + grid.slot(m)] = power;
  }
}

}  // namespace stillfilm
