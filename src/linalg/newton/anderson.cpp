#include "linalg/newton/anderson.hpp"

#include <algorithm>
#include <numeric>

namespace stillfilm {
namespace {

double pack_dot(const Pack* a, const Pack* b, int length) {
  Pack sums[4] = {};
  int i = 0;
  for (; i + 4 <= length; i += 4) {
#pragma GCC unroll 4
    for (int lane = 0; lane < 4; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  for (; i < length; ++i) sums[0] += a[i] * b[i];
  return sum((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

}  // namespace

Anderson::Anderson(int depth, int blocks, int length, const Crew& crew)
    : crew_(crew),
      depth_(depth),
      blocks_(blocks),
      length_(length),
      corrections_(offset(0, depth)),
      images_(corrections_.size()),
      products_pitch_(round_up(depth, cache_line / sizeof(double))),
      products_(blocks * products_pitch_),
      gram_(depth * depth),
      factor_(depth * depth),
      weights_(depth) {}

void Anderson::record(int block, const Pack* c) {
  vectorised([&] {
    const int length = length_;
    Pack* correction = &corrections_[offset(block, iterations_ % depth_)];
    std::copy_n(c, length, correction);
    double* products = &products_[block * products_pitch_];
    for (int slot = 0; slot < std::min(iterations_ + 1, depth_); ++slot) {
      products[slot] = pack_dot(correction, &corrections_[offset(block, slot)], length);
    }
  });
}

void Anderson::combine() {
  const auto total = [&](int entry) {
    double result = 0;
    for (int block = 0; block < blocks_; ++block) result += products_[block * products_pitch_ + entry];
    return result;
  };
  const int newest = iterations_++ % depth_;
  const std::span row = std::span(gram_).subspan(long{newest} * depth_, held());
  for (int slot = 0; slot < held(); ++slot) row[slot] = total(slot);
  crew_.sum(row);
  for (int slot = 0; slot < held(); ++slot) gram_[slot * depth_ + newest] = row[slot];
  correction_norm_ = std::sqrt(gram_[newest * (depth_ + 1)]);

  if (held() > 1 && correction_norm_ > 0) return solve_for_weights();
  std::fill(weights_.begin(), weights_.end(), 0);
  weights_[newest] = 1;
}

// θ ∝ G⁻¹ 1 for the Gram matrix G of the corrections. G is positive definite once its diagonal is raised a
// little, so elimination needs no pivoting.
void Anderson::solve_for_weights() {
  const int n = held();
  const auto g = [&](int i, int j) -> double& { return factor_[i * depth_ + j]; };
  factor_ = gram_;
  for (int i = 0; i < n; ++i) {
    g(i, i) *= 1 + 1e-10;
    weights_[i] = 1;
  }
  for (int pivot = 0; pivot < n; ++pivot) {
    for (int i = pivot + 1; i < n; ++i) {
      const double ratio = g(i, pivot) / g(pivot, pivot);
      for (int j = pivot + 1; j < n; ++j) g(i, j) -= ratio * g(pivot, j);
      weights_[i] -= ratio * weights_[pivot];
    }
  }
  for (int i = n - 1; i >= 0; --i) {
    for (int j = i + 1; j < n; ++j) weights_[i] -= g(i, j) * weights_[j];
    weights_[i] /= g(i, i);
  }
  const double total = std::accumulate(weights_.begin(), weights_.begin() + n, 0.0);
  for (int i = 0; i < n; ++i) weights_[i] /= total;
}

void Anderson::mix(int block, Pack* y, bool last) {
  vectorised([&] {
    const int length = length_, newest = (iterations_ - 1) % depth_;
    const Pack* correction = &corrections_[offset(block, newest)];
    Pack* own = &images_[offset(block, newest)];
    const double own_weight = weights_[newest];
    for (int i = 0; i < length; ++i) {
      const Pack image = y[i] + correction[i];
      if (!last) own[i] = image;
      y[i] = own_weight * image;
    }
    for (int slot = 0; slot < held(); ++slot) {
      const Pack* image = &images_[offset(block, slot)];
      const double weight = weights_[slot];
      for (int i = 0; i < length && slot != newest; ++i) y[i] += weight * image[i];
    }
  });
}

}  // namespace stillfilm
