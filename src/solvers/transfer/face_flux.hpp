// How much of a scalar the liquid takes through a face: the mean of a quartic through five cells, over the
// part of the upwind cell that leaves it. That is of fifth order in space and in time on even cells.
#pragma once

#include <array>

#include "solvers/transfer/cell_grid.hpp"

namespace stillfilm {

struct ScalarBounds {
  double low = 0, high = 1;
};

/// The rows of cells around a row of faces, which lies in the middle of each list.
struct FaceStencil {
  std::array<const double*, 6> values;
  std::array<const double*, 4> volumes;
};

/// Neither what leaves nor what stays behind passes the bounds.
inline void carry_through(const FaceStencil& cells, const double* moved, int count, ScalarBounds bounds,
                          double* carried) {
  for (int i = 0; i < count; i += 4) {
    const Pack flow = load_pack(moved + i);
    const auto forwards = flow > 0;
    const auto upwind = [&](const auto& rows, std::size_t place) {
      return forwards ? load_pack(rows[place] + i) : load_pack(rows[rows.size() - 1 - place] + i);
    };
    const Pack far_behind = upwind(cells.values, 0), behind = upwind(cells.values, 1),
               own = upwind(cells.values, 2), ahead = upwind(cells.values, 3),
               far_ahead = upwind(cells.values, 4);
    const Pack volume = upwind(cells.volumes, 1), over_volume = 1 / volume;
    const Pack gone = max(flow, -flow) * over_volume, rest = max(1 - gone, Pack{});

    const Pack first = ahead - own, second = first - (own - behind);
    const Pack third = far_ahead - behind - 3 * first;
    const Pack fourth = third - (ahead - far_behind - 3 * (own - behind));
    const Pack higher =
        second * (1.0 / 6) + (2 - gone) * (third * (1.0 / 24) - (2 + gone) * fourth * (1.0 / 120));
    // This keeps a straight line exact among cells of unlike volumes.
    const Pack swell = (upwind(cells.volumes, 2) - upwind(cells.volumes, 0)) * over_volume;
    const Pack mean =
        own + rest * (first * (0.5 - swell * (1 - 2 * gone) * (1.0 / 24)) - (1 + gone) * higher);

    const Pack whole = own * (gone + rest);
    const Pack least = max(gone * bounds.low, whole - rest * bounds.high);
    const Pack most = min(gone * bounds.high, whole - rest * bounds.low);
    store_pack(carried + i, min(max(gone * mean, least), most) * (forwards ? volume : -volume));
  }
}

/// The liquid and the scalar that pass through a row of faces.
struct FaceRow {
  const double *moved, *carried;
};

inline void exchange_between(FaceRow in, FaceRow out, int count, double* values, double* volumes) {
  for (int i = 0; i < count; i += 4) {
    const Pack volume = load_pack(volumes + i);
    const Pack after = volume + (load_pack(in.moved + i) - load_pack(out.moved + i));
    store_pack(
        values + i,
        (volume * load_pack(values + i) + (load_pack(in.carried + i) - load_pack(out.carried + i))) / after);
    store_pack(volumes + i, after);
  }
}

}  // namespace stillfilm
