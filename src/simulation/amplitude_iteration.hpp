// Finds the amplitudes a = law(film(a)) of an implicit step, by Anderson's method.
#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include <cmath>
#include <numeric>
#include "linalg/newton/anderson.hpp"

namespace stillfilm {

/// Nothing allocates after construction.
class AmplitudeIteration {
 public:
  explicit AmplitudeIteration(int count)
      : count_(count), a_((count + 3) / 4), change_(a_), anderson_(8, 1, static_cast<int>(a_.size())) {}

  void start(std::span<const double> a) {
    anderson_.restart();
    rounds_ = 0;
    loop_gain_.reset();
    std::ranges::copy(a, reinterpret_cast<double*>(a_.data()));
  }
  std::span<const double> amplitudes() const { return {reinterpret_cast<const double*>(a_.data()), count_}; }

  /// Takes the law's answer to amplitudes(), and returns by how much it differs, relative to its size.
  double mismatch(std::span<const double> answer) {
    for (std::size_t i = 0; i < count_; ++i) change_[i / 4][i % 4] = answer[i] - amplitudes()[i];
    anderson_.record(0, change_.data());
    const double last = anderson_.correction_norm();
    anderson_.combine();
    if (++rounds_ == 2) loop_gain_ = anderson_.correction_norm() / (last + 1e-300);
    const double size = std::sqrt(std::inner_product(answer.begin(), answer.end(), answer.begin(), 0.0));
    return anderson_.correction_norm() / (size + 1e-14);
  }
  /// By how much the answer moved with the first change of the amplitudes, if there was one.
  std::optional<double> loop_gain() const { return loop_gain_; }

  void improve() { anderson_.mix(0, a_.data()); }

 private:
  std::size_t count_;
  AlignedVector<Pack> a_, change_;
  Anderson anderson_;
  int rounds_ = 0;
  std::optional<double> loop_gain_;
};

}  // namespace stillfilm
