// The inlet and the fringe of an open plate. A periodic domain has neither.
#pragma once

#include <optional>

#include "physics/forcing/fringe.hpp"
#include "physics/forcing/inlet.hpp"

namespace stillfilm {

class PlateEnds {
 public:
  PlateEnds(const Plant& plant, const Inlet& inlet) {
    if (!plant.grid.open()) return;
    fringe_.emplace(plant);
    if (inlet.noise > 0 || !inlet.waves.empty()) inlet_.emplace(plant, inlet);
  }

  std::vector<Forcing*> terms() {
    std::vector<Forcing*> all;
    if (fringe_) all.push_back(&*fringe_);
    if (inlet_) all.push_back(&*inlet_);
    return all;
  }
  double longest_step() const { return inlet_ ? inlet_->longest_step() : HUGE_VAL; }
  void reseed(std::uint64_t seed) {
    if (inlet_) inlet_->reseed(seed);
  }

 private:
  std::optional<Fringe> fringe_;
  std::optional<InletForcing> inlet_;
};

}  // namespace stillfilm
