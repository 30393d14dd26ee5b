#include "physics/kernel/row_jacobian.hpp"

#include <algorithm>

namespace stillfilm {

// The last value and the last term stand for all that vanish.
RowJacobian::RowJacobian(const Kernel& kernel, const Places& places, std::span<const Pack> values)
    : values_(places.values), terms_(places.terms) {
  const long groups = std::ssize(values) / values_, size = long{values_} * terms_;
  AlignedVector<Pack> all(groups * size);
  AlignedVector<Dual> point(values_), terms(terms_);
  std::vector<char> used(size);
  for (long group = 0; group < groups; ++group) {
    for (int j = 0; j < values_; ++j) point[j] = {values[group * values_ + j], Pack{}};
    for (int j = 0; j + 1 < values_; ++j) {
      point[j].change = broadcast(1.0);
      kernel.evaluate(places, point.data(), terms.data());
      point[j].change = Pack{};
      for (int i = 0; i + 1 < terms_; ++i) {
        const Pack slope = all[group * size + long{i} * values_ + j] = terms[i].change;
        if (sum(max(slope, -slope)) != 0) used[i * values_ + j] = 1;
      }
    }
  }
  for (int i = 0; i < terms_; ++i) {
    for (int j = 0; j < values_; ++j) {
      if (used[i * values_ + j] != 0) columns_.push_back(static_cast<short>(j));
    }
    ends_.push_back(static_cast<int>(columns_.size()));
  }
  entries_.reserve(groups * columns_.size());
  for (long i = 0; i < groups * size; ++i) {
    if (used[i % size] != 0) entries_.push_back(all[i]);
  }
}

void RowJacobian::apply(const PointGroups& points) const {
  vectorised([&] {
    const short* columns = columns_.data();
    for (int i = 0; i < points.count; ++i) {
      const Pack* values = points.values + i * points.pitch;
      Pack* terms = points.results + i * points.pitch;
      const Pack* entries = entries_.data() + (points.first + i) * columns_.size();
      for (int at = 0; const int end : ends_) {
        Pack even = {}, odd = {};
        for (; at + 1 < end; at += 2) {
          even += entries[at] * values[columns[at]];
          odd += entries[at + 1] * values[columns[at + 1]];
        }
        if (at < end) even += entries[at] * values[columns[at]];
        at = end;
        *terms++ = even + odd;
      }
    }
  });
}

}  // namespace stillfilm
