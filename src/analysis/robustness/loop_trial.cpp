#include "analysis/robustness/loop_trial.hpp"

#include <numeric>

#include "analysis/closed_loop/prediction.hpp"
#include "analysis/plate/plate_explanation.hpp"
#include "analysis/plate/plate_prediction.hpp"
#include "control/design/plate/span_classes.hpp"
#include "physics/plate/plate.hpp"

namespace stillfilm {
namespace {

std::vector<int> one_in_each(const std::vector<int>& points, std::size_t stride) {
  std::vector<int> chosen;
  for (std::size_t i = 0; i < points.size(); i += stride) chosen.push_back(points[i]);
  return chosen;
}

std::shared_ptr<const LinearPlate> linear_plate_of(const Rig& rig, int last_m, const Monitor& monitor) {
  return std::make_shared<const LinearPlate>(rig.plant, rig.jet_size,
                                             std::min(last_m, rig.plant.grid.max_m()), monitor);
}

}  // namespace

LoopTrial::LoopTrial(const LawRequest& request, const DesignedLaw& law, double outlet_ratio,
                     const Monitor& monitor)
    : request_(request), law_(law), limit_(rig().plant.grid.open() ? outlet_ratio : 0) {
  if (rig().plant.grid.open()) {
    // The damped modes take most of the time, so they are left out as far as the outlet does not notice.
    const int all = rig().plant.grid.max_m();
    plate_ = linear_plate_of(rig(), all, monitor);
    const double whole = measure({}, monitor);
    for (int last = widest_growing_mode(rig().plant);; last += 1 + last / 2) {
      plate_ = linear_plate_of(rig(), last, monitor);
      if (last >= all || std::abs(measure({}, monitor) / whole - 1) < 0.02) return;
    }
  }
  const ModalFilm& film = film_.emplace(rig().plant, monitor);
  if (!law.linear) return;
  exact_.emplace(film, *law.linear, rig(), 1e-8);
  pruned_.emplace(film, *law.linear, rig(), 1e-4);
}

Rig LoopTrial::changed(const RigChange& change) const {
  Rig result = rig();
  result.pumps.strength *= change.strength;
  result.pumps.lag += change.lag;
  if (!change.jets.empty()) result.jets = change.jets;
  if (change.dead_jet) result.pumps.dead.push_back(*change.dead_jet);
  if (change.dead_sensor) result.sensors.dead.push_back(*change.dead_sensor);
  if (change.reynolds == 1) return result;
  Plant& plant = result.plant;
  plant.film = {change.reynolds * plant.film.reynolds, plant.film.capillary, plant.film.angle_rad};
  if (plant.grid.open()) plant = as_open_plate({plant.model, plant.film, plant.grid.shown(), plant.ny});
  return result;
}

DesignedLaw LoopTrial::law_on(const Rig& real, const RigChange& change) const {
  // What a continuous law reads depends on the film, and on its sensors.
  if (law_.linear && !plate_ && (change.reynolds != 1 || change.dead_sensor)) {
    LawRequest again = request_;
    again.rig = real;
    again.saved_gain = law_.design;
    again.saved_controller = law_.controller;
    return design_law(again);
  }
  DesignedLaw law = law_;
  law.chain.timing.delay += change.delay;
  law.chain.sensors.dead = real.sensors.dead;
  return law;
}

double LoopTrial::measure(const RigChange& change, const Monitor& monitor, bool rough) const {
  const Rig real = changed(change);
  const DesignedLaw law = law_on(real, change);
  const bool same_film = change.reynolds == 1;
  if (plate_) {
    const auto plate =
        same_film
            ? plate_
            : linear_plate_of(real, std::max(plate_->last_m(), widest_growing_mode(real.plant)), monitor);
    const PlatePrediction along =
        predict_along_plate(real, *plate, InletFlow(real.plant, predicted_inlet(real)), law, monitor);
    return along.stable ? along.outlet_ratio() : HUGE_VAL;
  }
  std::optional<ModalFilm> other;
  const ModalFilm& film = same_film ? film_.value() : other.emplace(real.plant, monitor);
  return law_eigenvalues(law, film, real, {.certify = !rough}, monitor).at(0).value.real();
}

bool LoopTrial::passes(const RigChange& change, const Monitor& monitor) const {
  monitor.throw_if_stopped();
  if (exact_ && pruned_ && change.reynolds == 1)
    return (change.jets.empty() ? *exact_ : *pruned_).stays_stable(change);
  return measure(change, monitor) < limit_;
}

double LoopTrial::longest_added_delay() const {
  const Timing& timing = law_.chain.timing;
  return timing.sampled() ? std::min(1e3, longest_delay * timing.interval - timing.delay) : 1e3;
}

std::pair<std::vector<int>, std::vector<int>> LoopTrial::distinct_points() const {
  const ControllerModel* model = law_.controller.get();
  const std::vector<Point> sensors = model != nullptr ? rig().sensors.positions : std::vector<Point>();
  const bool as_designed =
      rig().pumps.dead.empty() && rig().sensors.dead.empty() &&
      (model == nullptr || (model->actuators.positions() == rig().jets &&
                            (!model->sensors || model->sensors->positions() == sensors)));
  if (plate_) {
    const SpanClasses classes(rig().plant.grid, rig().jets, sensors, as_designed);
    return {one_in_each(classes.jets.points, classes.order),
            one_in_each(classes.sensors.points, classes.order)};
  }
  Lattice jets = law_.linear ? shared_lattice(*law_.linear, rig()) : Lattice(rig().plant.grid, rig().jets);
  if (!as_designed) jets.adopt(1, 1, 0);
  if (sensors.empty()) return {jets.cell(), {}};
  Lattice probes(rig().plant.grid, sensors);
  adopt_common_group(jets, probes);
  return {jets.cell(), probes.cell()};
}

}  // namespace stillfilm
