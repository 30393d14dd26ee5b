// A linear map with constant coefficients, applied to the spectra of one column:
//
//     to_i = Σ weight (ik)^x (il)^z from_j
#pragma once

#include <array>
#include <vector>

#include "spectral/mode_array.hpp"

namespace stillfilm {

class ModeMap {
 public:
  /// It reads from this many arrays.
  using Sources = std::array<Strided<const Pack>, 3>;

  struct Entry {
    int to;
    int source, from;
    int x, z;
    double weight;
  };

  /// Those of the `count` results that no entry names are zero.
  ModeMap(const FourierGrid& grid, int count, std::vector<Entry> entries);

  void apply(int n, const Sources& sources, Strided<Pack> results) const;

 private:
  struct Step {
    Factor factor;  // weight i^(x + z)
    Entry entry;
    bool first;  // For its result.
  };

  static constexpr int highest_order = 7;

  double first_k_;
  int packs_;
  AlignedVector<Step> steps_;
  std::vector<int> empty_;
  AlignedVector<Pack> powers_of_l_;  // [order][pack]
};

}  // namespace stillfilm
