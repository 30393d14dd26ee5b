#include "analysis/reduction/reduced_loop.hpp"

#include <fmt/format.h>

#include "analysis/closed_loop/sampled_loop.hpp"
#include "analysis/plate/plate_prediction.hpp"
#include "core/parallel.hpp"
#include "linalg/random_vector.hpp"

namespace stillfilm {
namespace {

[[noreturn]] void refuse_unstable() {
  throw InputError(
      "the stored controller does not stabilise the film of its own case, so no smaller one can; `stillfilm "
      "check` says why");
}

/// The linear film as Surroundings. Each update adds waves of these sizes, and noise to the readings.
class StirredFilm {
 public:
  StirredFilm(const std::vector<ModalState>& states, Vector sizes, const Rig& rig)
      : states_(states),
        sizes_(std::move(sizes)),
        grid_(rig.plant.grid),
        timing_(rig.timing()),
        to_update_(grid_, states, timing_.reading_to_update()),
        to_reading_(grid_, states, timing_.interval - timing_.reading_to_update()),
        applied_(grid_, rig.jets, {}, timing_.delayed_updates()),
        sensors_(grid_, rig.sensors.positions),
        film_(states.size()),
        h_(grid_.spectrum_size()) {}

  Vector operator()(const Vector& amplitudes, const Vector& expected) {
    applied_.apply({amplitudes.data(), std::size_t(amplitudes.size())});
    const Spectrum& oldest = applied_.spread(applied_.depth() - 1);
    to_reading_.advance(film_, oldest);
    for (int p = 0; p < sizes_.size(); ++p) {
      if (sizes_[p] > 0) film_[p] += std::polar(sizes_[p], 2 * pi * random_.uniform());
    }
    sum_heights(grid_, states_, film_, h_);
    Vector waves(expected.size());
    sensors_.sample(h_, {waves.data(), std::size_t(waves.size())});
    to_update_.advance(film_, oldest);
    return waves + sizes_.maxCoeff() * normal_numbers(random_, waves.size());
  }

 private:
  const std::vector<ModalState>& states_;
  Vector sizes_;
  FourierGrid grid_;
  Timing timing_;
  Hold to_update_, to_reading_;
  ActuatorBank applied_;
  PointSeries sensors_;
  std::vector<Complex> film_;
  Spectrum h_;
  Random random_{2};
};

/// The cost is that of flattening seeded waves of the lengths that grow. The controller meets them cold, and
/// also after its warm-up, and the worse of the two counts.
class PeriodicReducedLoop final : public ReducedLoop {
 public:
  PeriodicReducedLoop(const Rig& rig, const DesignedLaw& law, const Monitor& monitor)
      : rig_(rig),
        law_(law),
        film_(rig.plant, monitor),
        moved_(film_, law.controller->typical_gain(), rig),
        wave_sizes_(wave_sizes()),
        growth_(growth_of(law.chain, monitor)) {
    if (growth_ >= 0) refuse_unstable();
    whole_costs_ = costs_of(law.chain, HUGE_VAL, monitor);
  }

  Surroundings surroundings() const override { return StirredFilm(moved_.states, wave_sizes_, rig_); }

  LoopLoss loss(const StateSpace& observer, const Monitor& monitor) const override {
    const std::array<double, 2> costs =
        costs_of(with_observer(law_.chain, observer), 10 * std::ranges::max(whole_costs_), monitor);
    return {std::max(costs[0] / whole_costs_[0], costs[1] / whole_costs_[1])};
  }
  double measure(const StateSpace& observer, const Monitor& monitor) const override {
    return growth_of(with_observer(law_.chain, observer), monitor);
  }
  bool stable(double measure) const override { return measure < 0; }
  double whole_measure() const override { return growth_; }

 private:
  static constexpr int seeds = 3;

  double growth_of(const ChainDesign& chain, const Monitor& monitor) const {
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

  Vector seeded_waves(int seed, Eigen::Index size) const {
    Random random(1, seed);
    Vector x = Vector::Zero(size);
    for (Eigen::Index p = 0; const double wave : wave_sizes_) {
      const Complex value = std::polar(wave, 2 * pi * random.uniform());
      x.segment<2>(2 * p++) << value.real(), value.imag();
    }
    return x;
  }

  double cost_of(const ChainDesign& chain, int seed, bool warm, double most, const Monitor& monitor) const {
    const FourierGrid& grid = film_.grid();
    const double interval = chain.timing.interval, duration = std::min(4 / -growth_ + grid.length(), 5000.0);
    const long stride = std::max(1L, std::lround(0.5 / interval));
    SampledLoop loop(moved_.states, chain, rig_);
    Vector x = seeded_waves(seed, loop.size());
    if (warm)
      loop.advance(x, std::lround(std::min(rig_.sensors.warm_up, 2 * grid.length()) / interval), false);
    Spectrum h(grid.spectrum_size()), q = h;
    double cost = 0;
    for (double time = 0; time < duration && cost < most; time += stride * interval) {
      monitor.throw_if_stopped();
      loop.advance(x, stride);
      sum_heights(grid, moved_.states, loop.film(), h);
      sum_heights(grid, moved_.fluxes, loop.film(), q);
      cost += stride * interval *
              (rig_.objective.film_cost(grid, h, q) + rig_.objective.effort_cost(loop.commands()));
    }
    return cost < most ? cost : HUGE_VAL;
  }

  std::array<double, 2> costs_of(const ChainDesign& chain, double most, const Monitor& monitor) const {
    Eigen::Matrix<double, 2, seeds> each;
    parallel_for(2 * seeds, monitor, [&](int i, const Monitor& polled) {
      each(i) = cost_of(chain, i / 2, i % 2 == 1, most, polled);
    });
    return {each.row(0).sum(), each.row(1).sum()};
  }

  const Rig& rig_;
  const DesignedLaw& law_;
  ModalFilm film_;
  MovedStates moved_;
  Vector wave_sizes_;
  double growth_;
  std::array<double, 2> whole_costs_ = {};
};

/// The cost is its mean rate under the inlet's noise.
class PlateReducedLoop final : public ReducedLoop {
 public:
  PlateReducedLoop(const Rig& rig, const DesignedLaw& law, const Monitor& monitor)
      : rig_(rig),
        law_(law),
        plate_(rig.plant, rig.jet_size, rig.plant.grid.max_m(), monitor),
        flow_(rig.plant, predicted_inlet(rig)),
        whole_(predict_along_plate(rig, plate_, flow_, law, monitor)) {
    if (!whole_.stable) refuse_unstable();
  }

  // The law's own forecast holds the spectrum of the waves.
  Surroundings surroundings() const override {
    return [random = Random(2)](const Vector& /*amplitudes*/, const Vector& expected) mutable -> Vector {
      return expected + normal_numbers(random, expected.size());
    };
  }

  LoopLoss loss(const StateSpace& observer, const Monitor& monitor) const override {
    const PlatePrediction along = predict(observer, monitor);
    if (!along.stable) return {HUGE_VAL, HUGE_VAL};
    return {cost_of(along) / cost_of(whole_), along.with.back() / whole_.with.back()};
  }
  double measure(const StateSpace& observer, const Monitor& monitor) const override {
    const PlatePrediction along = predict(observer, monitor);
    return along.stable ? along.outlet_ratio() : HUGE_VAL;
  }
  bool stable(double measure) const override { return std::isfinite(measure); }
  double whole_measure() const override { return whole_.outlet_ratio(); }

 private:
  PlatePrediction predict(const StateSpace& observer, const Monitor& monitor) const {
    ControllerModel model = *law_.controller;
    model.cancel = observer.filter_on(true);
    model.echo = {};
    DesignedLaw law = law_;
    law.controller = std::make_shared<const ControllerModel>(std::move(model));
    return predict_along_plate(rig_, plate_, flow_, law, monitor, observer.filter_on(false));
  }

  double cost_of(const PlatePrediction& along) const {
    const Objective& objective = rig_.objective;
    const double half = along.x[1] / 2;
    double square = 0;
    for (std::size_t i = 0; i < along.x.size(); ++i)
      square += objective.length_in_zone(along.x[i] - half, along.x[i] + half) * std::pow(along.with[i], 2);
    return objective.weight * rig_.plant.grid.width() * square +
           (1 - objective.weight) * rig_.jets.size() * std::pow(along.effort, 2);
  }

  const Rig& rig_;
  const DesignedLaw& law_;
  LinearPlate plate_;
  InletFlow flow_;
  PlatePrediction whole_;
};

}  // namespace

std::unique_ptr<ReducedLoop> reduced_loop(const Rig& rig, const DesignedLaw& law, const Monitor& monitor) {
  if (rig.plant.grid.open()) return std::make_unique<PlateReducedLoop>(rig, law, monitor);
  return std::make_unique<PeriodicReducedLoop>(rig, law, monitor);
}

}  // namespace stillfilm
