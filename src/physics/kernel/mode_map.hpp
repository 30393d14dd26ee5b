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
  /// (ik)^x (il)^z, less its sign.
  struct Derivative {
    int x, z;
    bool operator==(const Derivative&) const = default;
  };
  struct Term {
    double weight;
    short source, from, derivative;
  };
  /// The terms of a result end here: first those of even order, which are real, and then the others.
  struct Ends {
    int even, odd;
  };

  static constexpr int highest_order = 7;

  /// For `Count` Packs of each spectrum, from `first` on.
  template <int Count>
  void apply_to(int first, double k, const Sources& sources, Strided<Pack> results) const;

  double first_k_;
  int packs_;
  std::vector<Derivative> derivatives_;
  std::vector<Term> terms_;
  std::vector<Ends> ends_;
  AlignedVector<Pack> powers_of_l_;  // [order][pack]
};

}  // namespace stillfilm
