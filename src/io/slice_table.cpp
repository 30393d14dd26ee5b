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
  const auto highest = std::ranges::max_element(film.h);
  const int owner = grid.crew().rank_of_largest(film.h.empty() ? 0 : *highest);
  const long nx = seen.nx(), row = (highest - film.h.begin()) / nx;
  const long count = std::min<long>(nx, most_slice_points), first = grid.reversed() ? 0 : nx - count;
  std::string table = "field,x,z,h,s,value\n";
  for (const ScalarKind* kind : {&heat_kind, &solute_kind}) {
    const CarriedField& field = film.flow.*kind->values;
    for (long i = first; i < first + count && owner == grid.crew().rank(); ++i) {
      for (long k = 0; k < std::ssize(field.s); ++k) {
        table += fmt::format("{},{:.8g},{:.8g},{:.6g},{:.6g},{:.6g}\n", kind->field, i * seen.length() / nx,
                             (seen.own_rows().first + row) * seen.width() / seen.nz(), film.h[row * nx + i],
                             field.s[k], field.values[k * seen.own_field_size() + row * nx + i]);
      }
    }
  }
  grid.crew().hand_out(table, owner);
  return table;
}

}  // namespace stillfilm
