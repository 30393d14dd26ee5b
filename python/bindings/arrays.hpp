#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <utility>
#include <vector>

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

using InputVector = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

}  // namespace stillfilm::python
