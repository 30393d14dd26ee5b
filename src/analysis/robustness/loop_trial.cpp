#include "analysis/robustness/loop_trial.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/closed_loop/explanation.hpp"
#include "analysis/closed_loop/prediction.hpp"
#include "analysis/plate/plate_explanation.hpp"
#include "analysis/plate/plate_prediction.hpp"
#include "control/design/plate/span_classes.hpp"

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
    : request_(request), law_(law), plate_(rig().plant.grid.open()), limit_(plate_ ? outlet_ratio : 0) {
  if (!plate_) {
    film_.emplace(rig().plant, monitor);
    return;
  }
  const InletFlow& inlet = inlet_.emplace(rig().plant, predicted_inlet(rig()));
  const auto ratio_on = [&](BarePlate& bare) {
    const PlatePrediction outlet = predict_at_outlet(rig(), *bare.plate, inlet, law, monitor);
    bare.outlet = outlet.without;
    return outlet.outlet_ratio();
  };
  const int all = rig().plant.grid.max_m();
  const bool shared = law.plate_design && law.plate_design->model == rig().plant.model;
  whole_plate_.plate = shared ? law.plate_design->plate : linear_plate_of(rig(), all, monitor);
  const double whole = ratio_on(whole_plate_);
  // The damped modes take most of the time, so they are left out as far as the outlet does not notice.
  for (int last = widest_growing_mode(rig().plant); 2 * last < all; last += 1 + last / 2) {
    few_modes_.plate = linear_plate_of(rig(), last, monitor);
    if (std::abs(ratio_on(few_modes_) / whole - 1) < 0.005) return;
  }
  few_modes_ = whole_plate_;
}

TrialResult LoopTrial::operator()(const RigChange& change, Care care, const Monitor& monitor) const {
  monitor.throw_if_stopped();
  const ChangedLoop loop = changed_loop(request_, law_, change);
  return plate_ ? on_plate(loop, change.keeps_film(), care, monitor) : in_box(loop, change, care, monitor);
}

// Each mode has a hazard of its own, or one that stays put would hide another that is on its way up.
TrialResult LoopTrial::in_box(const ChangedLoop& loop, const RigChange& change, Care care,
                              const Monitor& monitor) const {
  std::optional<ModalFilm> other;
  const ModalFilm& film = change.keeps_film() && film_ ? *film_ : other.emplace(loop.rig.plant, monitor);
  const bool is_searched = !change.dead_jet && !change.dead_sensor && change.jets.empty();
  const EigenvalueSearch search{.count = is_searched ? 12 : 1, .certify = care == Care::exact};
  const std::vector<LoopEigenvalue> eigenvalues = law_eigenvalues(loop.law, film, loop.rig, search, monitor);
  const double growth = eigenvalues.at(0).value.real();
  TrialResult result{std::abs(growth) > marginal_growth ? growth : 0, {growth < -marginal_growth}};
  for (const auto& [value, mode] : eigenvalues)
    result.sounding.hazards.try_emplace(film.grid().index(mode), value.real() + marginal_growth);
  for (const Mode mode : film.grid().modes()) {
    if (is_searched && mode.m >= 0)
      result.sounding.frequencies[film.grid().index(mode)] = std::abs(film(mode).block.poles[0].imag());
  }
  return result;
}

// A loop may begin to ring at a frequency that never reaches the outlet, so that has its own hazard.
TrialResult LoopTrial::on_plate(const ChangedLoop& loop, bool same_film, Care care,
                                const Monitor& monitor) const {
  const Rig& real = loop.rig;
  BarePlate bare = care == Care::exact ? whole_plate_ : few_modes_;
  if (!same_film)
    bare = {linear_plate_of(real, std::max(bare.plate->last_m(), widest_growing_mode(real.plant)), monitor)};
  const InletFlow inlet = same_film && inlet_ ? *inlet_ : InletFlow(real.plant, predicted_inlet(real));
  const PlatePrediction outlet = predict_at_outlet(real, *bare.plate, inlet, loop.law, monitor, bare.outlet);
  if (!outlet.stable) return {HUGE_VAL, {}};
  const double ratio = outlet.outlet_ratio();
  // The ratio is about in proportion to a small fault, and exponential in a large one.
  const double hazard = ratio < limit_ ? ratio / limit_ - 1 : std::log(ratio / limit_);
  return {ratio, {ratio < limit_, {{0, hazard}, {1, -outlet.clearance}}}};
}

std::vector<Mode> LoopTrial::missed_modes(const RigChange& change, const Monitor& monitor) const {
  if (plate_ || change.keeps_film()) return {};
  return ModalFilm(changed_loop(request_, law_, change).rig.plant, monitor).unstable_beyond_grid();
}

std::optional<OpenLoop> LoopTrial::open_loop(double least_gain) const {
  if (!film_ || !law_.linear) return std::nullopt;
  return OpenLoop(*film_, *law_.linear, rig(), least_gain);
}

// A gain that was designed for lag reads the flows, but only once they do lag.
bool LoopTrial::keeps_form_with_lag() const {
  return rig().pumps.lag > 0 || !law_.design || law_.design->conditions.lag == 0;
}

double LoopTrial::longest_added_delay() const {
  if (!law_.controller) return 1e3;
  return std::clamp((longest_delay - 1e-6) * rig().timing().interval - rig().sensors.delay, 0.0, 1e3);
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
