#include "io/slice_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "physics/transfer/scalar.hpp"

namespace stillfilm {
namespace {

constexpr int most_slice_points = 256;

}  // namespace

std::string slice_table(const Snapshot& film, const FourierGrid& grid) {
  const FourierGrid seen = grid.seen();
  const long nx = seen.nx(), row = (std::ranges::max_element(film.h) - film.h.begin()) / nx;
  const long count = std::min<long>(nx, most_slice_points), first = grid.reversed() ? 0 : nx - count;
  std::string table = "field,x,z,h,s,value\n";
  for (const ScalarKind* kind : {&heat_kind, &solute_kind}) {
    const CarriedField& field = film.flow.*kind->values;
    for (long i = first; i < first + count; ++i) {
      for (long k = 0; k < std::ssize(field.s); ++k) {
        table += fmt::format("{},{:.8g},{:.8g},{:.6g},{:.6g},{:.6g}\n", kind->field, i * seen.length() / nx,
                             row * seen.width() / seen.nz(), film.h[row * nx + i], field.s[k],
                             field.values[k * seen.field_size() + row * nx + i]);
      }
    }
  }
  return table;
}

}  // namespace stillfilm
