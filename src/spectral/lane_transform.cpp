#include "spectral/lane_transform.hpp"

#include <algorithm>
#include <numeric>
#include <type_traits>

#include "spectral/butterfly.hpp"

namespace stillfilm {
namespace {

constexpr int largest_radix = 8;
// The time that a pass of each radix takes, as measured, in tenths of a cycle a value.
constexpr std::array<int, largest_radix + 1> pass_costs = {0, 0, 31, 38, 33, 47, 46, 66, 47};

// The quickest passes, in rising order. None if a factor is too large.
std::vector<int> radices_of(int size, int largest = largest_radix) {
  const auto cost = [](const std::vector<int>& all) {
    return std::accumulate(all.begin(), all.end(), 0,
                           [](int sum, int radix) { return sum + pass_costs[radix]; });
  };
  std::vector<int> best(size <= largest ? 1 : 0, size);
  for (int radix = std::min(largest, size - 1); radix > 1; --radix) {
    std::vector<int> all = size % radix == 0 ? radices_of(size / radix, radix) : std::vector<int>();
    if (all.empty()) continue;
    all.push_back(radix);
    if (best.empty() || cost(all) < cost(best)) best = std::move(all);
  }
  return best;
}

// Towards the points this is a pass of decimation in frequency, and towards the modes its adjoint.
template <int Sign, int Radix>
void split_pass(ComplexPack* all, std::ptrdiff_t values, std::ptrdiff_t parts, const ComplexPack* twiddles) {
  for (ComplexPack* const last = all + values; all != last; all += (Radix - 1) * parts) {
    const ComplexPack* twiddle = twiddles;
    for (ComplexPack* const end = all + parts; all != end; ++all, twiddle += Radix - 1) {
      ComplexPack a[Radix];
#pragma GCC unroll 8
      for (int i = 0; i < Radix; ++i)
        a[i] = Sign < 0 && i > 0 ? conj(twiddle[i - 1]) * all[i * parts] : all[i * parts];
      butterfly<Sign>(a);
#pragma GCC unroll 8
      for (int i = 0; i < Radix; ++i) all[i * parts] = Sign > 0 && i > 0 ? twiddle[i - 1] * a[i] : a[i];
    }
  }
}

template <int Sign, int Radix>
void last_pass(const ComplexPack* in, ComplexPack* out, std::ptrdiff_t values, std::ptrdiff_t point_stride) {
  const std::ptrdiff_t in_stride = Sign > 0 ? 1 : point_stride, out_stride = Sign > 0 ? point_stride : 1;
  for (; values > 0; values -= Radix, in += Radix * in_stride, out += Radix * out_stride) {
    ComplexPack a[Radix];
#pragma GCC unroll 8
    for (int i = 0; i < Radix; ++i) a[i] = in[i * in_stride];
    butterfly<Sign>(a);
#pragma GCC unroll 8
    for (int i = 0; i < Radix; ++i) out[i * out_stride] = a[i];
  }
}

/// Each radix gets a function of its own, in which the compiler keeps every address in a register.
template <int Radix = 1, class Kernel>
void with_radix(int radix, const Kernel& kernel) {
  if (radix == Radix) return vectorised_widely([=] { kernel(std::integral_constant<int, Radix>()); });
  if constexpr (Radix < largest_radix) with_radix<Radix + 1>(radix, kernel);
}

}  // namespace

bool LaneTransform::is_quick(int size) { return !radices_of(size).empty(); }

LaneTransform::LaneTransform(int size) : size_(size) {
  for (int span = size; const int radix : radices_of(size)) {
    Pass& pass = passes_.emplace_back(Pass{radix, span / radix});
    for (int part = 0; part < pass.parts; ++part) {
      for (int branch = 1; branch < radix; ++branch)
        pass.twiddles.push_back(ComplexPack::of(std::polar(1.0, 2 * pi * part * branch / span)));
    }
    span = pass.parts;
  }
  if (!passes_.empty()) return;
  const auto plan = [&](FftwPlan::Direction way) {
    return FftwPlan(way, size, lanes, {lanes, 1}, {lanes, 1});
  };
  library_ = {plan(FftwPlan::Direction::to_points), plan(FftwPlan::Direction::to_modes)};
}

int LaneTransform::point_at(int slot) const {
  if (library_) return slot;
  int point = 0, weight = 1;
  for (const Pass& pass : passes_) {
    point += weight * (slot / pass.parts);
    slot %= pass.parts;
    weight *= pass.radix;
  }
  return point;
}

void LaneTransform::by_library(const FftwPlan& plan, Strided<const ComplexPack> in, Strided<ComplexPack> out,
                               ComplexPack* room) const {
  Complex *before = reinterpret_cast<Complex*>(room + size_), *after = before + lanes * size_;
  for (int i = 0; i < lanes * size_; ++i) before[i] = in[i / lanes][i % lanes];
  plan(before, after);
  for (int i = 0; i < lanes * size_; ++i) out[i / lanes].set(i % lanes, after[i]);
}

[[gnu::noinline]] void LaneTransform::to_points(ComplexPack* modes, Strided<ComplexPack> points,
                                                int count) const {
  if (library_) return by_library(library_->to_points, {modes, 1}, points, modes);
  const int values = count * size_;
  for (auto pass = passes_.begin(); pass->parts > 1; ++pass) {
    with_radix(pass->radix,
               [=](auto radix) { split_pass<1, radix>(modes, values, pass->parts, pass->twiddles.data()); });
  }
  with_radix(passes_.back().radix,
             [=](auto radix) { last_pass<1, radix>(modes, points.first, values, points.stride); });
}

[[gnu::noinline]] void LaneTransform::to_modes(Strided<const ComplexPack> points, ComplexPack* modes,
                                               int count) const {
  if (library_) return by_library(library_->to_modes, points, {modes, 1}, modes);
  const int values = count * size_;
  with_radix(passes_.back().radix,
             [=](auto radix) { last_pass<-1, radix>(points.first, modes, values, points.stride); });
  for (auto pass = passes_.rbegin() + 1; pass != passes_.rend(); ++pass) {
    with_radix(pass->radix,
               [=](auto radix) { split_pass<-1, radix>(modes, values, pass->parts, pass->twiddles.data()); });
  }
}

}  // namespace stillfilm
