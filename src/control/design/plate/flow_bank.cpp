#include "control/design/plate/flow_bank.hpp"

#include <fmt/format.h>

#include "control/design/plate/plate_loop.hpp"
#include "control/design/plate/stages.hpp"
#include "control/rescaling.hpp"
#include "core/parallel.hpp"
#include "physics/plate/surface_modes.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr double widest_flow_factor = 1.25;
// How far a typical wave's phase may move from one flow to the next: along a gauge, and within a stage.
constexpr double gauge_phase_step = 0.5, stage_phase_step = 0.25;

/// For a wave that turns by `phase` on its way. Its speed goes as about the flow to the power 0.6.
std::vector<double> flows_for(double phase, double step, int least_a_side) {
  const double range = std::log(widest_flow_factor);
  const int side = std::clamp(static_cast<int>(std::ceil(0.6 * phase * range / step)), least_a_side, 60);
  std::vector<double> flows;
  for (int i = -side; i <= side; ++i) flows.push_back(std::exp(range * i / side));
  return flows;
}

/// The one that grows fastest, or else a long one.
SpatialWave typical_wave(const Plant& plant) {
  const std::optional<GrowingBand> band = SpatialWaves(plant).band(0);
  return band ? band->peak : SpatialWave{0.05 * FilmConstants(plant.film).wave_speed(), 0.05};
}

class TrackerDesign {
 public:
  TrackerDesign(const Rig& rig, double strength)
      : rig_(rig),
        strength_(strength),
        timing_(rig.timing()),
        sensors_(rows_of(rig.sensors.positions)),
        jets_(rows_of(rig.jets, rig.actuators.drives)),
        wave_(typical_wave(rig.plant)),
        inlet_(expected_inlet(rig.plant, rig.inlet)) {
    choose_gauges();
  }

  FlowTracker make(const Monitor& monitor) && {
    double longest = 0;
    for (int gauge = 0; gauge < std::ssize(tracker_.targets); ++gauge)
      longest = std::max(longest, length_of(gauge));
    tracker_.flows = flows_for(wave_.k.real() * longest, gauge_phase_step, 6);
    const double period = 2 * pi / wave_.frequency,
                 slowest = 0.85 * FilmConstants(rig_.plant.film).slowest_speed();
    lags_ = std::lround((longest / slowest + timing_.delay + 4 * rig_.actuators.latency() + 2 * period) /
                        timing_.interval);
    for (FlowTracker::Path& path : tracker_.paths) path.taps.resize(lags_, std::ssize(tracker_.flows));
    tracker_.angle = wave_.frequency * timing_.interval;
    tracker_.phases.resize(tracker_.flows.size());
    parallel_for(std::ssize(tracker_.flows), monitor, [&](int i, const Monitor&) { fill_taps(i); });
    drop_silent_lags();

    const auto rate = [&](double periods) { return -std::expm1(-timing_.interval / (periods * period)); };
    tracker_.level_rate = rate(0.5);
    tracker_.error_rate = tracker_.belief_rate = rate(1.5);
    tracker_.score_rate = rate(8);
    return std::move(tracker_);
  }

 private:
  double length_of(int gauge) const {
    return sensors_[tracker_.targets[gauge]].x - sensors_[tracker_.sources[gauge]].x;
  }

  // The signals are the rows of sensors, and then those of jets. A row beside a jet would read its dent.
  void choose_gauges() {
    const long count = std::ssize(sensors_), readings = std::ssize(rig_.sensors.positions);
    tracker_.signals = Matrix::Zero(count + std::ssize(jets_), readings + std::ssize(rig_.jets));
    for (int j = 0; j < std::ssize(jets_); ++j) {
      for (const int jet : jets_[j].members) tracker_.signals(count + j, readings + jet) = 1;
    }
    const double gap = near_field_reach(rig_.plant) / 2;
    std::optional<int> last;
    for (int i = 0; i < count; ++i) {
      const auto& [x, members] = sensors_[i];
      for (const int sensor : members) tracker_.signals(i, sensor) = 1.0 / std::ssize(members);
      const bool clear = std::ranges::none_of(
          jets_, [&](const PointRow& row) { return std::abs(row.x - sensors_[i].x) < gap; });
      if (!clear || (last && x < sensors_[*last].x + 3 * gap)) continue;
      if (last) add_gauge(*last, i);
      last = i;
    }
    if (!tracker_.targets.empty()) return;
    const Scales si(rig_.plant.film);
    throw InputError(fmt::format(
        "control.adapt = true: the flow is told from how long the waves take between sensors, so it needs "
        "them "
        "at two places along the plate, at least {} apart and {} from any jet; add a sensor further down",
        si.length_text(3 * gap), si.length_text(gap)));
  }

  void add_gauge(int source, int target) {
    const int gauge = static_cast<int>(tracker_.targets.size());
    tracker_.sources.push_back(source);
    tracker_.targets.push_back(target);
    tracker_.paths.push_back({gauge, source});
    for (int j = 0; j < std::ssize(jets_); ++j) {
      if (jets_[j].x > sensors_[source].x && jets_[j].x < sensors_[target].x)
        tracker_.paths.push_back({gauge, static_cast<int>(sensors_.size()) + j});
    }
  }

  /// From a path's signal to the target, for a wave whose k is in the design's units.
  Complex along(const FlowTracker::Path& path, double frequency, Complex k, const ComplexRow& launch,
                const UnitChange& units) const {
    const Complex reading = reading_of(rig_.sensors.slope, k);
    const double end = sensors_[tracker_.targets[path.gauge]].x;
    if (path.signal < std::ssize(sensors_)) {
      // Only the share of a reading that is a wave goes on.
      const PointRow& row = sensors_[path.signal];
      const double waves = squared(inlet_.noise * reading * std::exp(imaginary_unit * k * sensors_[0].x)) /
                           inlet_.cutoff.value();
      const double noise = std::pow(rig_.sensors.noise, 2) * timing_.interval / (pi * row.members.size());
      return waves / (waves + noise + 1e-300) * std::exp(imaginary_unit * k * (end - row.x));
    }
    // The amplitudes reach their signal one update late.
    const Complex late = std::polar(1.0, frequency * (timing_.delay - timing_.interval));
    const PointRow& row = jets_[path.signal - sensors_.size()];
    const ActuatorGroup& group = rig_.actuators.of(row.members[0]);
    const double sigma = group.size.sigmas(rig_.plant.grid)[0];
    return strength_ * group.across(rig_.plant.grid, 0, 0) * late *
           group.response(timing_.interval, frequency) * launch[group.input] * units.input(group) * reading *
           std::exp(imaginary_unit * k * (end - row.x) - 0.5 * sigma * sigma * k * k);
  }

  void fill_taps(int index) {
    const UnitChange units = UnitChange::to_other_liquid(tracker_.flows[index], 1);
    Plant plant = rig_.plant;
    plant.film = with_other_liquid(plant.film, tracker_.flows[index], 1);
    plant.inputs = stretched(plant.inputs, units.length);
    const int angles = quick_size(2.7 * lags_);
    const double spacing = 2 * pi / (angles * timing_.interval),
                 top = std::min(0.8 * highest_frequency(inlet_.cutoff.value()), 0.95 * pi / timing_.interval);
    const std::vector<std::optional<SurfaceMode>> modes =
        surface_modes(plant, 0, spacing / units.time, static_cast<int>(top / spacing));
    for (FlowTracker::Path& path : tracker_.paths) {
      OnCircle response(1, 1, angles);
      for (int i = 0; i <= std::ssize(modes); ++i) {
        const std::optional<SurfaceMode>& mode = modes[std::max(i - 1, 0)];
        if (!mode) continue;
        const double fade = std::erfc(10 * (i * spacing / top - 0.75)) / 2;
        const Complex value =
            fade * along(path, i * spacing, i == 0 ? 0 : mode->k * units.length, mode->launch, units);
        response[i](0, 0) = value;
        response[(angles - i) % angles](0, 0) = std::conj(value);
      }
      path.taps.col(index) = response.causal_taps().leftCols(lags_).real().transpose();
    }
    const std::optional<SpatialWave> wave = SpatialWaves(plant).at(wave_.frequency / units.time, 0);
    tracker_.phases[index] = wave.value_or(wave_).k.real() * units.length * length_of(0);
  }

  void drop_silent_lags() {
    long kept = 1;
    for (const FlowTracker::Path& path : tracker_.paths) {
      const double negligible = 2e-3 * path.taps.cwiseAbs().maxCoeff();
      for (long lag = kept; lag < lags_; ++lag)
        kept = path.taps.row(lag).cwiseAbs().maxCoeff() > negligible ? lag + 1 : kept;
    }
    for (FlowTracker::Path& path : tracker_.paths) path.taps.conservativeResize(kept, Eigen::NoChange);
  }

  const Rig& rig_;
  double strength_;
  Timing timing_;
  std::vector<PointRow> sensors_, jets_;
  SpatialWave wave_;
  Inlet inlet_;
  long lags_ = 0;
  FlowTracker tracker_ = {};
};

FilterForm design_at_flow(const Rig& rig, const ControllerModel& outline, double flow,
                          PlateLawSettings settings, const Monitor& monitor) {
  const UnitChange units = UnitChange::to_other_liquid(flow, 1);
  settings.zeroing_time = settings.zeroing_time.value_or(usual_zeroing_time(rig.plant)) * units.time;
  if (settings.least_noise) *settings.least_noise *= units.reading(rig.sensors.slope);
  const Rig other = converted(rig, with_other_liquid(rig.plant.film, flow, 1), units);
  const LinearPlate plate(other.plant, other.actuators, other.plant.grid.max_m());
  const InletFlow expected(other.plant, expected_inlet(other.plant, other.inlet));
  FilterForm form = design_for_plate(other, plate, expected, settings, monitor).filters();
  form.rescale(units.inverse().of_form(outline), outline);
  return form;
}

}  // namespace

ControllerModel design_flow_bank(const Rig& rig, const PlateLawSettings& settings, const Monitor& monitor) {
  ControllerModel model = ControllerModel::outline(rig, rig.plant.film);
  BankForm bank{.tracker = TrackerDesign(rig, settings.expected_strength).make(monitor)};
  double longest = 0;
  for (const PlateStage& stage :
       feedforward_stages(rig.plant, rig.jets, rig.sensors.positions, rig.objective.zone[1])) {
    for (const int sensor : stage.sensors.indices)
      longest = std::max(longest, stage.last_point - rig.sensors.positions[sensor].x);
  }
  const std::vector<double> flows =
      flows_for(typical_wave(rig.plant).k.real() * longest, stage_phase_step, 4);
  bank.designs.resize(flows.size());
  parallel_for(std::ssize(flows), monitor, [&](int i, const Monitor& polled) {
    polled.progress("designing for each flow", 1.0 * i / flows.size());
    bank.designs[i] =
        design_at_flow(rig, model, flows[i], settings, {.stop_requested = polled.stop_requested});
  });
  monitor.progress("designing for each flow", 1);
  for (const auto filter : all_filters) {
    long columns = 0;
    for (const FilterForm& design : bank.designs) columns = std::max(columns, (design.*filter).cols());
    for (FilterForm& design : bank.designs)
      (design.*filter).conservativeResizeLike(Matrix::Zero((design.*filter).rows(), columns));
  }
  if (model.guard) model.guard->rescale(model.amplified(1 / settings.expected_strength).gains);
  model.form = std::move(bank);
  return model;
}

double settled_place(const FlowTracker& tracker, const Rig& rig) {
  const std::vector<Point>& sensors = rig.sensors.positions;
  double length = 0;
  for (int i = 0; i < std::ssize(sensors); ++i)
    length +=
        sensors[i].x * (tracker.signals(tracker.targets[0], i) - tracker.signals(tracker.sources[0], i));
  const std::optional<SpatialWave> wave =
      SpatialWaves(rig.plant).at(tracker.angle / rig.timing().interval, 0);
  if (!wave) return 0;
  // Waves on a greater flow are faster, so the phases fall.
  const std::vector<double>& phases = tracker.phases;
  const double phase = std::clamp(wave->k.real() * length, phases.back(), phases.front());
  const long after = std::clamp<long>(
      std::ranges::lower_bound(phases, phase, std::greater{}) - phases.begin(), 1, std::ssize(phases) - 1);
  return after - (phase - phases[after]) / (phases[after - 1] - phases[after]) -
         0.5 * (std::ssize(phases) - 1);
}

}  // namespace stillfilm
