#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm::python {

namespace nb = nanobind;

/// A NumPy array that takes over `values`: any container with data(), in row-major order.
template <class Container>
nb::object to_numpy(Container values, std::initializer_list<std::size_t> shape) {
  auto owned = std::make_unique<Container>(std::move(values));
  auto* data = owned->data();
  const nb::capsule owner(owned.release(), [](void* held) noexcept { delete static_cast<Container*>(held); });
  return nb::ndarray<nb::numpy, std::remove_pointer_t<decltype(data)>>(data, shape, owner).cast();
}

template <class T>
nb::object to_numpy(std::vector<T> values) {
  const std::size_t size = values.size();
  return to_numpy(std::move(values), {size});
}

inline nb::object copy_to_numpy(std::span<const double> values) {
  return to_numpy(std::vector<double>(values.begin(), values.end()));
}

/// A row (x, z) for each point.
inline nb::object points_to_numpy(const std::vector<Point>& points) {
  std::vector<double> values;
  for (const Point& point : points) values.insert(values.end(), {point.x, point.z});
  return to_numpy(std::move(values), {points.size(), 2});
}

using InputVector = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

inline std::span<const double> as_span(const InputVector& values) { return {values.data(), values.size()}; }

}  // namespace stillfilm::python
