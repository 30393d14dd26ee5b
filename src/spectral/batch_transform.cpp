#include "spectral/batch_transform.hpp"

namespace stillfilm {

BatchTransform::BatchTransform(const FourierGrid& grid, Lines in, Lines out, int workers)
    : grid_(grid.whole()),
      in_(in),
      out_(out),
      across_(grid.nz()),
      along_(grid),
      mixed_(grid, grid.nz(),
             {static_cast<int>(odd_from(in.spectra())), static_cast<int>(odd_from(out.spectra()))}, workers),
      row_pitch_(mixed_.row_pitch()),
      point_pitch_(odd_from(std::max(in.count(), out.count()) + 1)),
      slots_(workers, across_.room()),
      rooms_(workers, along_.room()),
      points_(workers, (groups() + 1) * point_pitch_) {}

// A line holds A + iB, so its modes ±n are Â + iB̂ and conj(Â − iB̂). On a sloped line B̂ = ikÂ.
void BatchTransform::receive_lines(int row, int first, int end, int worker, ComplexPack* points) {
  ComplexPack* room = rooms_[worker];
  for (; first < end; first += along_.batch()) {
    const int count = std::min(along_.batch(), end - first);
    vectorised([&] {
      const Pack first_k = wavenumbers(grid_, 0), apart = broadcast(grid_.k(lanes));
      for (int line = first; line < first + count; ++line) {
        Slabs::Row a = mixed_.row_to_read(row);
        a.first += std::max(line, 2 * line - in_.sloped);
        const auto sloped = [=](int column) {
          const Pack k = first_k + 1.0 * column * apart;
          return Opposites{(1 - k) * a[column][0],
                           ComplexPack{(1 + k) * a[column][0].re, (-1 - k) * a[column][0].im}};
        };
        const auto paired = [=](int column) {
          const ComplexPack &own = a[column][0], &b = a[column][1];
          return Opposites{own + times_i(b), ComplexPack{own.re + b.im, b.re - own.im}};
        };
        line < in_.sloped ? along_.put(room, line - first, sloped) : along_.put(room, line - first, paired);
      }
    });
    along_.to_points(room, count, {points + first, point_pitch_});
  }
}

void BatchTransform::send_lines(int row, int first, int end, int worker, const ComplexPack* points) {
  ComplexPack* room = rooms_[worker];
  for (; first < end; first += along_.batch()) {
    const int count = std::min(along_.batch(), end - first);
    along_.to_modes({points + first, point_pitch_}, count, room);
    vectorised([&] {
      const double half = 0.5 / grid_.field_size();
      const Pack first_k = half * wavenumbers(grid_, 0), apart = broadcast(half * grid_.k(lanes));
      for (int line = first; line < first + count; ++line) {
        Slabs::Row a = mixed_.row_to_write(row);
        a.first += std::max(line, 2 * line - out_.sloped);
        const auto sloped = [=](int column, const Opposites& modes) {
          const Pack k = first_k + 1.0 * column * apart;
          a[column][0] = (half + k) * modes.ahead + (half - k) * conj(modes.behind);
        };
        const auto paired = [=](int column, const Opposites& modes) {
          a[column][0] = half * (modes.ahead + conj(modes.behind));
          a[column][1] = half * times_i(conj(modes.behind) - modes.ahead);
        };
        line < out_.sloped ? along_.take(room, line - first, sloped)
                           : along_.take(room, line - first, paired);
      }
    });
  }
}

}  // namespace stillfilm
