#include <algorithm>
#include <map>

#include "analysis/closed_loop/sampled_loop.hpp"
#include "core/parallel.hpp"
#include "domain/box/box.hpp"
#include "linalg/random_vector.hpp"

namespace stillfilm {
namespace {

/// The linear film as Surroundings. Each update adds waves of these sizes, and noise to the readings.
class StirredFilm {
 public:
  StirredFilm(const std::vector<ModalState>& states, Vector sizes, const Rig& rig)
      : states_(states),
        sizes_(std::move(sizes)),
        grid_(rig.plant.grid),
        held_(grid_, states, rig.timing(), rig.actuators),
        applied_(grid_, rig.jets, rig.actuators, commands_in_flight(rig.timing(), rig.actuators)),
        sensors_(grid_, rig.sensors.positions, rig.sensors.slope),
        noise_(0.2 * sizes_.maxCoeff() * rig.reading_of_waves()),
        film_(states.size()),
        h_(grid_.spectrum_size()) {}

  Vector operator()(const Vector& amplitudes, const Vector& expected) {
    applied_.apply({amplitudes.data(), std::size_t(amplitudes.size())});
    held_.after_update(film_, applied_);
    for (int p = 0; p < sizes_.size(); ++p) {
      if (sizes_[p] > 0) film_[p] += std::polar(sizes_[p], 2 * pi * random_.uniform());
    }
    sum_heights(grid_, states_, film_, h_);
    Vector waves(expected.size());
    sensors_.sample(h_, {waves.data(), std::size_t(waves.size())});
    held_.before_update(film_, applied_);
    return waves + noise_ * normal_numbers(random_, waves.size());
  }

 private:
  const std::vector<ModalState>& states_;
  Vector sizes_;
  FourierGrid grid_;
  HeldFilm held_;
  ActuatorBank applied_;
  PointSeries sensors_;
  double noise_;
  std::vector<Complex> film_;
  Spectrum h_;
  Random random_{2};
};

/// The sensors, with the translations that map the whole rig and its controller onto themselves.
Lattice alike_sensors(const Rig& rig, const ControllerModel& model) {
  Lattice jets(rig.plant.grid, rig.jets, rig.actuators.drives),
      sensors(rig.plant.grid, rig.sensors.positions);
  if (rig.jets != model.actuators.positions() || !model.sensors ||
      rig.sensors.positions != model.sensors->positions())
    jets.adopt(1, 1, 0);
  adopt_common_group(jets, sensors);
  return sensors;
}

/// The cost is that of flattening seeded waves of the lengths that grow. The controller meets them cold, and
/// also after its warm-up, and the worse of the two counts.
///
/// The waves are moved along with the dead sensor. Sensors that are alike then cost the whole controller the
/// same, although not a reduced one, which has no symmetry.
class PeriodicReducedLoop final : public ReducedLoop {
 public:
  PeriodicReducedLoop(const Rig& rig, const DesignedLaw& law, const Monitor& monitor)
      : rig_(rig),
        law_(law),
        film_(rig.plant, monitor),
        moved_(film_, law.controller->typical_gain(), rig, rig.sensors),
        wave_sizes_(wave_sizes()),
        sensors_(alike_sensors(rig, *law.controller)) {
    // The waves are departures from any target, whose own size would drown their cost.
    objective_.target.clear();
    const Whole& sound = whole({}, monitor);
    if (sound.growth >= 0) refuse_unstable();
    dropout_costs_ = costs_of(law.chain, {{}, dropped_share, sound.duration}, HUGE_VAL, monitor);
  }

  Surroundings surroundings() const override { return StirredFilm(moved_.states, wave_sizes_, rig_); }
  Sampling sampling() const override {
    return {std::max(1L, std::lround(film_.grid().length() / 8 / law_.controller->timing.interval)), 0.3};
  }

  LoopLoss loss(const StateSpace& observer, DeadSensor dead, const Monitor& monitor) override {
    const Whole& same = whole(dead, monitor);
    return compare(observer, {dead, 0, same.duration}, same.costs, monitor);
  }
  LoopLoss dropout_loss(const StateSpace& observer, const TypicalSignals& /*signals*/,
                        const Monitor& monitor) override {
    return compare(observer, {{}, dropped_share, whole({}, monitor).duration}, dropout_costs_, monitor);
  }
  double measure(const StateSpace& observer, DeadSensor dead, const Monitor& monitor) override {
    return growth_of(with_observer(law_.chain, observer), dead, monitor);
  }
  bool stable(double measure) const override { return measure < -neutral_growth; }
  double whole_measure(DeadSensor dead, const Monitor& monitor) override {
    return whole(dead, monitor).growth;
  }

 private:
  static constexpr int seeds = 3;
  static constexpr double dropped_share = 0.1;

  using Costs = Eigen::Array<double, 2, seeds>;  // Cold and warm.
  struct Trial {
    DeadSensor dead;
    double dropped_share, duration;
  };
  struct Whole {
    double growth, duration;
    Costs costs = Costs::Zero();
  };

  const Whole& whole(DeadSensor dead, const Monitor& monitor) {
    if (dead) dead = sensors_.point(sensors_.cell_point_of(*dead));
    if (const auto known = wholes_.find(dead); known != wholes_.end()) return known->second;
    const double growth = growth_of(law_.chain, dead, monitor);
    const double longest = dead ? std::min(5000.0, 4 * wholes_.at({}).duration) : 5000;
    Whole found{growth, std::min(4 / -growth + film_.grid().length(), longest)};
    if (growth < 0) found.costs = costs_of(law_.chain, {dead, 0, found.duration}, HUGE_VAL, monitor);
    return wholes_[dead] = found;
  }

  double growth_of(ChainDesign chain, DeadSensor dead, const Monitor& monitor) const {
    if (dead) chain.sensors.dead = {*dead};
    return sampled_loop_eigenvalues(film_, chain, law_.controller->typical_gain(), rig_, monitor)
        .at(0)
        .value.real();
  }

  // The least damped state of each mode, falling off beyond the modes that grow.
  Vector wave_sizes() const {
    const double corner = film_.growing_wavenumber();
    Vector sizes = Vector::Zero(std::ssize(moved_.states));
    Mode last;
    for (Eigen::Index p = 0; const ModalState& state : moved_.states) {
      if (std::exchange(last, state.mode) != state.mode)
        sizes[p] = 1e-3 / (1 + std::pow(film_.grid().wavenumber(state.mode) / corner, 4)) *
                   std::abs(state.height) / (squared(state.height) + 1e-4);
      ++p;
    }
    return sizes;
  }

  Vector seeded_waves(int seed, Point shift, Eigen::Index size) const {
    Random random(1, seed);
    Vector x = Vector::Zero(size);
    for (Eigen::Index p = 0; const double wave : wave_sizes_) {
      const Complex value =
          std::polar(wave, 2 * pi * random.uniform() - film_.grid().phase(moved_.states[p].mode, shift));
      x.segment<2>(2 * p++) << value.real(), value.imag();
    }
    return x;
  }

  double cost_of(const ChainDesign& chain, const Trial& trial, int seed, bool warm, double most,
                 const Monitor& monitor) const {
    const FourierGrid& grid = film_.grid();
    const double interval = chain.timing.interval;
    const long stride = std::max(1L, std::lround(0.5 / interval));
    SampledLoop loop(moved_.states, chain, rig_);
    loop.drop_readings(trial.dropped_share, seed);
    const Point shift = sensors_.translation(trial.dead ? sensors_.translation_of(*trial.dead) : 0);
    Vector x = seeded_waves(seed, shift, loop.size());
    if (warm)
      loop.advance(x, std::lround(std::min(rig_.sensors.warm_up, 2 * grid.length()) / interval), false);
    Spectrum h(grid.spectrum_size()), q = h;
    double cost = 0;
    for (double time = 0; time < trial.duration && cost < most; time += stride * interval) {
      monitor.throw_if_stopped();
      loop.advance(x, stride);
      sum_heights(grid, moved_.states, loop.film(), h);
      sum_heights(grid, moved_.fluxes, loop.film(), q);
      cost += stride * interval *
              (objective_.film_cost(grid, h, q) + objective_.effort_cost(loop.commands(), prices_));
    }
    return cost < most ? cost : HUGE_VAL;
  }

  Costs costs_of(ChainDesign chain, const Trial& trial, double most, const Monitor& monitor) const {
    if (trial.dead) chain.sensors.dead = {*trial.dead};
    Costs each;
    parallel_for(2 * seeds, monitor, [&](int i, const Monitor& polled) {
      each(i) = cost_of(chain, trial, i / 2, i % 2 == 1, most, polled);
    });
    return each;
  }

  LoopLoss compare(const StateSpace& observer, const Trial& trial, const Costs& whole,
                   const Monitor& monitor) const {
    const Costs costs =
        costs_of(with_observer(law_.chain, observer), trial, 10 * whole.rowwise().sum().maxCoeff(), monitor);
    return {.cost_ratio = (costs.rowwise().sum() / whole.rowwise().sum()).maxCoeff(),
            .scatter = (costs / whole - 1).abs().maxCoeff()};
  }

  const Rig& rig_;
  const DesignedLaw& law_;
  ModalFilm film_;
  MovedStates moved_;
  Vector wave_sizes_;
  Lattice sensors_;
  Objective objective_ = rig_.objective;
  std::vector<double> prices_ = rig_.prices();
  Costs dropout_costs_;  // Of the whole controller.
  std::map<DeadSensor, Whole> wholes_;
};

}  // namespace

std::unique_ptr<ReducedLoop> Box::reduced_loop(const Rig& rig, const DesignedLaw& law,
                                               const Monitor& monitor) const {
  return std::make_unique<PeriodicReducedLoop>(rig, law, monitor);
}

}  // namespace stillfilm
