#include "analysis/plate/plate_prediction.hpp"

#include <map>
#include <numeric>

#include "analysis/plate/law_parts.hpp"
#include "control/design/plate/plate_loop.hpp"
#include "control/design/plate/stages.hpp"

namespace stillfilm {
namespace {

constexpr int predicted_places = 81;
// Linear theory knows no bound, but a double does.
constexpr double largest_variance = 1e260;

/// The variance of the strip's flow for each unit of frequency. A line is shared between the two nearest
/// frequencies of the loop.
double flow_density(const InletFlow& flow, const PlateLoop::Wave& wave, double resolution) {
  const double inside = std::clamp(0.5 + (flow.cutoff() - std::abs(wave.frequency)) / resolution, 0.0, 1.0);
  double density = inside * flow.noise_density(wave.m, wave.frequency);
  for (const InletFlow::Line& line : flow.lines()) {
    for (const int sign : {-1, 1}) {
      const double share = 1 - std::abs(wave.frequency - sign * line.frequency) / resolution;
      if (wave.m == sign * line.m && share > 0) density += share * squared(line.flow) / (4 * resolution);
    }
  }
  return density;
}

/// Carries the waves down the plate, through one part of a law after another.
class Passage {
 public:
  Passage(const PlateStretch& plate, const InletFlow& flow, const Timing& timing, double top, double noise,
          int least_angles)
      : plate_(plate), flow_(flow), timing_(timing), top_(top), noise_(noise), least_angles_(least_angles) {}

  /// The variance at these places, or nothing if the loop grows. The next part begins at the last of them,
  /// which is `next_lead` behind its origin.
  std::optional<Vector> through(const LawPart& law, std::vector<double> places, double next_lead,
                                const Monitor& monitor) {
    const PlateLoop loop(plate_, law.jets, law.actuators, law.sensors, timing_, top_, least_angles_,
                         law.symmetric);
    const SpanClasses& classes = loop.classes();
    std::vector<OnCircle> filters(classes.distinct(),
                                  {classes.jets.size(), classes.sensors.size(), loop.angles()});
    std::vector<OnCircle> amplitudes(classes.distinct(),
                                     {classes.jets.size(), classes.jets.size(), loop.angles()});
    if (!law.jets.empty() && !close(loop, law, filters, amplitudes, monitor)) return std::nullopt;

    const long count = std::ssize(places), rows = std::ssize(classes.jets.rows);
    for (double& x : places) x -= law.origin;
    // The places beyond the stretch follow from its end, and from how each wave grows just before that.
    const double end = plate_.length(), before = 0.9 * end;
    const long near = std::ranges::upper_bound(places, end) - places.begin();
    std::vector<double> asked(places.begin(), places.begin() + near);
    asked.push_back(next_lead);
    if (near < count) asked.insert(asked.end(), {end, before});
    Vector sum = Vector::Zero(count);
    Densities leaving;
    by_mode.assign(plate_.last_m() + 1, 0);
    ComplexMatrix sources(1 + rows, 1 + rows);
    const auto add_heights = [&](const PlateLoop::Wave& wave, const ComplexMatrix& h) {
      const double own = density(wave, loop),
                   weight = wave.twins * classes.multiplicity(wave.index) * loop.resolution();
      sources(0, 0) = own;
      sources.bottomLeftCorner(rows, 1) = own * wave.blown * (filters[wave.index][wave.angle] * wave.read);
      sources.topRightCorner(1, rows) = sources.bottomLeftCorner(rows, 1).adjoint();
      sources.bottomRightCorner(rows, rows) =
          wave.blown * amplitudes[wave.index][wave.angle] * wave.blown.adjoint();
      // A difference of large squares is no better known than this.
      Vector variance = (h * sources)
                            .cwiseProduct(h.conjugate())
                            .rowwise()
                            .sum()
                            .real()
                            .cwiseMax(1e-14 * own * h.col(0).cwiseAbs2());
      if (near < count) {
        const double last = variance[near + 1], rate = std::min(std::log((squared(h(near + 1, 0)) + 1e-300) /
                                                                         (squared(h(near + 2, 0)) + 1e-300)) /
                                                                    (end - before),
                                                                2.1 * plate_.plant().plate.growth);
        variance.conservativeResize(count);
        for (long i = near; i < count; ++i) variance[i] = std::exp(std::log(last) + rate * (places[i] - end));
      }
      variance = variance.cwiseMin(largest_variance);
      sum += weight * variance.head(count);
      by_mode[std::abs(wave.m)] += weight * variance[count - 1];
      leaving[{wave.m, wave.frequency}] = leaving[{-wave.m, -wave.frequency}] =
          variance[count - 1] / (squared(h(near, 0)) + 1e-8);
    };
    loop.for_each_wave_at(asked, add_heights, monitor);
    arriving_ = std::move(leaving);
    return sum;
  }

  std::vector<double> by_mode;            ///< The variance at the last place, by |m|.
  std::vector<double> square_amplitudes;  ///< For each group, the sum over its jets so far.
  double clearance = HUGE_VAL;            ///< The least so far.
  std::vector<Matrix> echoes;             ///< Of each part so far.

 private:
  /// Of the flow of a strip that would launch the same waves, by m and frequency.
  using Densities = std::map<std::pair<int, double>, double>;

  double density(const PlateLoop::Wave& wave, const PlateLoop& loop) const {
    return arriving_.empty() ? flow_density(flow_, wave, loop.resolution())
                             : arriving_.at({wave.m, wave.frequency});
  }

  // The density of the amplitudes needs the readings of all the waves that fold onto an angle.
  bool close(const PlateLoop& loop, const LawPart& law, std::vector<OnCircle>& filters,
             std::vector<OnCircle>& amplitudes, const Monitor& monitor) {
    const SpanClasses& classes = loop.classes();
    const Matrix& echo =
        echoes.emplace_back(plate_.echo(law.jets, law.actuators, law.sensors, timing_, loop.angles()));
    square_amplitudes.resize(law.actuators.groups.size());
    std::vector<OnCircle> reading = loop.noisy_readings(noise_);
    const auto add_reading = [&](const PlateLoop::Wave& wave, const ComplexMatrix& /*nothing*/) {
      reading[wave.index][wave.angle] += density(wave, loop) * wave.read.lazyProduct(wave.read.adjoint());
    };
    loop.for_each_wave_at({}, add_reading, monitor);
    for (int index = 0; index < classes.distinct(); ++index) {
      std::optional<ClosedFilter> closed = closed_filter(loop, index, law, echo);
      if (!closed) return false;
      filters[index] = std::move(closed->filter);
      clearance = std::min(clearance, closed->clearance);
      for (int i = 0; i < loop.angles(); ++i) {
        amplitudes[index][i] = filters[index][i] * reading[index][i] * filters[index][i].adjoint();
        for (int c = 0; c < classes.jets.size(); ++c) {
          square_amplitudes[classes.jets.groups[classes.jets.row_of[c]]] +=
              classes.multiplicity(index) * classes.order * amplitudes[index][i](c, c).real() *
              loop.resolution();
        }
      }
    }
    return true;
  }

  const PlateStretch& plate_;
  const InletFlow& flow_;
  Timing timing_;
  double top_, noise_;
  int least_angles_;
  Densities arriving_;  // Empty at the inlet.
};

double outlet_of(const Rig& rig) {
  const FourierGrid grid = rig.plant.grid.shown();
  return grid.length() * (1 - 1.0 / grid.nx());
}

/// The same as reach_of_stages, for points where they really are.
double reach_of_parts(const LinearPlate& plate, const std::vector<LawPart>& parts) {
  const auto last_of = [](const std::vector<Point>& points) {
    return std::ranges::max(points, {}, &Point::x).x;
  };
  double reach = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const double end = i + 1 < parts.size() ? parts[i + 1].origin + last_of(parts[i + 1].jets)
                                            : plate.plant().grid.shown().length();
    reach = std::max(reach, plate.reach(std::max(last_of(parts[i].jets), last_of(parts[i].sensors.positions)),
                                        end - parts[i].origin));
  }
  return reach;
}

/// `result` has its places, and may have the rms without the law.
PlatePrediction completed_prediction(PlatePrediction result, const Rig& rig, const LinearPlate& plate,
                                     const InletFlow& flow, const DesignedLaw& law, const Monitor& monitor) {
  const double top = highest_frequency(expected_inlet(rig.plant, rig.inlet).cutoff.value());
  if (result.without.empty()) {
    const PlateStretch& stretch = plate.stretch(plate.reach(0, outlet_of(rig)), monitor);
    const Vector alone =
        Passage(stretch, flow, {1}, top, 0, 0).through({}, result.x, 0, monitor).value().cwiseSqrt();
    result.without.assign(alone.begin(), alone.end());
  }
  const ControllerModel* model = law.controller ? law.controller.get() : law.sampled.get();
  if (model == nullptr) {
    result.with = result.without;
    return result;
  }

  const SensorSettings sensors =
      law.controller ? rig.sensors : SensorSettings{model->sensors.value().positions()};
  const std::optional<FilterForm> filters = filters_of(*model, rig, sensors.dead);
  if (!filters)
    return {.stable = false,
            .x = result.x,
            .without = result.without,
            .with = std::vector<double>(result.x.size(), NAN),
            .effort = NAN};
  const Timing timing{model->timing.interval, law.chain.timing.delay};
  const double noise = law.controller ? rig.sensors.noise : 0;
  std::vector<LawPart> parts = parts_of(rig, sensors, *model, *filters);
  Passage passage(plate.stretch(reach_of_parts(plate, parts), monitor), flow, timing, top, noise,
                  static_cast<int>(2 * filters->cancel.cols() / model->sensor_count()));
  result.stages = static_cast<int>(parts.size());
  for (std::size_t i = 0; i < parts.size() && result.stable; ++i) {
    const bool last = i + 1 == parts.size();
    const double end = last ? HUGE_VAL : parts[i + 1].from;
    std::vector<double> places(result.x.begin() + std::ssize(result.with),
                               std::ranges::lower_bound(result.x, end));
    const long own = std::ssize(places);
    places.push_back(last ? result.x.back() : end);
    const std::optional<Vector> variance =
        passage.through(parts[i], places, last ? 0 : end - parts[i + 1].origin, monitor);
    result.stable = variance.has_value();
    for (long j = 0; j < own && variance; ++j) result.with.push_back(std::sqrt((*variance)[j]));
  }
  if (!result.stable) result.with.assign(result.x.size(), NAN);
  const std::vector<double>& squares = passage.square_amplitudes;
  result.effort =
      result.stable ? std::sqrt(std::reduce(squares.begin(), squares.end()) / rig.jets.size()) : NAN;
  for (int g = 0; g < rig.actuators.count() && result.stable; ++g)
    result.efforts.push_back(std::sqrt(squares[g] / rig.actuators.part(g, std::span(rig.jets)).size()));
  result.outlet_by_mode = passage.by_mode;
  result.clearance = passage.clearance;
  if (result.stable)
    result.law = std::make_shared<const LawOnRig>(
        LawOnRig{timing, noise, std::move(parts), std::move(passage.echoes)});
  return result;
}

}  // namespace

std::size_t PlatePrediction::index_at(double place) const {
  return std::min<std::size_t>(std::ranges::lower_bound(x, place) - x.begin(), x.size() - 1);
}

std::vector<double> places_along(const Rig& rig) {
  std::vector<double> x(predicted_places);
  for (int i = 0; i < predicted_places; ++i) x[i] = outlet_of(rig) * i / (predicted_places - 1);
  return x;
}

Inlet predicted_inlet(const Rig& rig) {
  return inlet_rms(rig.inlet) > 0 ? rig.inlet : expected_inlet(rig.plant, rig.inlet);
}

PlatePrediction predict_along_plate(const Rig& rig, const LinearPlate& plate, const InletFlow& flow,
                                    const DesignedLaw& law, const Monitor& monitor,
                                    const std::vector<double>& without) {
  return completed_prediction({.x = places_along(rig), .without = without}, rig, plate, flow, law, monitor);
}

PlatePrediction predict_at_outlet(const Rig& rig, const LinearPlate& plate, const InletFlow& flow,
                                  const DesignedLaw& law, const Monitor& monitor,
                                  const std::vector<double>& without) {
  return completed_prediction({.x = {outlet_of(rig)}, .without = without}, rig, plate, flow, law, monitor);
}

}  // namespace stillfilm
