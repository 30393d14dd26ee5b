// Between walls a film is its own mirror image. Round-off would seed waves that are not, and some would grow,
// so they are taken out after each step.
#pragma once

#include "physics/forcing/forcing.hpp"
#include "physics/model.hpp"

namespace stillfilm {

class SideWalls final : public Forcing {
 public:
  explicit SideWalls(const Plant& plant) : grid_(plant.grid), parities_(plant.layout().parities()) {}

  bool damps() const override { return true; }
  void damp(ModeArray& film, int states, double /*dt*/, const Team& team) override {
    team.for_each(column_count(grid_), [&](int column, int /*worker*/) {
      for (int state = 0; state < states; ++state) {
        ComplexPack* modes = film.column(column)[state];
        const double parity = parities_[state];
        modes[0] = (parity - 1) / 2 * modes[0];
        for (int m = 1; m <= grid_.max_m(); ++m) {
          modes[m] = 0.5 * (parity * modes[grid_.nz() - m] - modes[m]);
          modes[grid_.nz() - m] = -parity * modes[m];
        }
      }
    });
  }

 private:
  FourierGrid grid_;
  std::vector<int> parities_;
};

}  // namespace stillfilm
