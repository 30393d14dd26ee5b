#include "control/design/plate/linear_plate.hpp"

#include "stillfilm/error.hpp"

#include <fmt/format.h>

namespace stillfilm {
namespace {

// Behind its last point, a stretch amplifies no more than this.
constexpr double tail_amplification = 1e5;
// Of one length to the next.
constexpr double stretch_ratio = 0.75;
constexpr double shortest_stretch = 100;

}  // namespace

LinearPlate::LinearPlate(const Plant& plant, const ActuatorSet& jets, int last_m)
    : plant_(plant), jets_(jets), last_m_(last_m) {
  if (!plant.plate.absolute) return;
  const std::string remedy =
      plant.film.wall_speed == 0
          ? "Lower film.angle_deg or film.reynolds"
          : fmt::format("wall.speed = {:.4g} holds them in place; make it larger in size, or smaller",
                        plant.film.wall_speed);
  throw InputError(
      fmt::format("domain.ends = \"open\": under the {} model this film is absolutely unstable, so its waves "
                  "grow in place, whatever comes "
                  "from the inlet. A plate's law and prediction need waves that are carried away. {}, or use "
                  "a periodic domain; "
                  "`run` with control.law = \"none\" still shows the film",
                  name(plant.model), remedy));
}

double LinearPlate::reach(double last_point, double wanted) const {
  const double growth = plant_.plate.growth;
  return std::clamp(wanted, last_point,
                    growth > 0 ? last_point + std::log(tail_amplification) / growth : HUGE_VAL);
}

const PlateStretch& LinearPlate::stretch(double length, const Monitor& monitor) const {
  double held = plant_.grid.shown().length();
  while (stretch_ratio * held >= std::max(length, shortest_stretch)) held *= stretch_ratio;
  std::unique_lock lock(mutex_);
  if (stretches_.contains(held)) return *stretches_.at(held);
  // Making it takes other threads, which may be asking too.
  lock.unlock();
  auto made = std::make_unique<const PlateStretch>(plant_, held, jets_, last_m_, monitor);
  lock.lock();
  return *stretches_.try_emplace(held, std::move(made)).first->second;
}

}  // namespace stillfilm
