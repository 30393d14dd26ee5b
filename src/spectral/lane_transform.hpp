// Unnormalised complex Fourier transforms, four at a time, one in each lane of a ComplexPack. FFTW is quick
// only with each number's parts side by side, and reordering for it takes as long as this does. It serves the
// sizes with a prime factor above 7.
//
// Points stay in the order in which the passes leave them, since work at a point does not care where it is.
#pragma once

#include <optional>
#include <vector>

#include "core/aligned.hpp"
#include "core/complex_pack.hpp"
#include "spectral/fftw_plan.hpp"

namespace stillfilm {

/// Values that lie equally far apart.
template <class T>
struct Strided {
  T* first;
  std::ptrdiff_t stride;
  T& operator[](std::ptrdiff_t i) const { return first[i * stride]; }
};

/// Several threads may share one. Nothing allocates after construction.
class LaneTransform {
 public:
  explicit LaneTransform(int size);

  static bool is_quick(int size);
  /// The ComplexPacks that the `modes` of one transform must have room for.
  int room() const { return library_ ? 3 * size_ : size_; }
  /// Which point a slot holds.
  int point_at(int slot) const;

  /// `count` transforms lie one after another, which needs a quick size. The modes are spoilt, and the points
  /// may take their place.
  void to_points(ComplexPack* modes, Strided<ComplexPack> points, int count = 1) const;
  void to_modes(Strided<const ComplexPack> points, ComplexPack* modes, int count = 1) const;

 private:
  /// Splits each transform of `radix` × `parts` values into `radix` shorter ones. The last has one part.
  struct Pass {
    int radix, parts;
    AlignedVector<ComplexPack> twiddles;  // [part][branch − 1], the same in each lane.
  };
  struct Library {
    FftwPlan to_points, to_modes;
  };

  void by_library(const FftwPlan& plan, Strided<const ComplexPack> in, Strided<ComplexPack> out,
                  ComplexPack* room) const;

  int size_;
  std::vector<Pass> passes_;
  std::optional<Library> library_;
};

}  // namespace stillfilm
