#include "control/design/plate/plate_loop.hpp"

#include <fmt/format.h>

#include "core/parallel.hpp"
#include "physics/film_constants.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// The filters' taps must outlast the passage of a pulse, and the ringing that inertia adds to it.
int angles_for(const PlateStretch& plate, const Timing& timing, const ActuatorSet& actuators, double pairs,
               int least) {
  const FourierGrid& grid = plate.plant().grid;
  const double span = (2 * plate.length() + 400 + 20 * std::max(0.0, plate.plant().film.reynolds - 12)) *
                          FilmConstants(plate.plant().film).slowness() +
                      4 * (timing.delay + actuators.largest(&ActuatorGroup::delay)) +
                      20 * actuators.largest(&ActuatorGroup::lag);
  const double angles = std::max({64.0, 1.0 * least, span / timing.interval});
  if (angles * pairs > 1e8 || angles > 1e6) {
    throw InputError(fmt::format(
        "sensors.interval = {:g}: on a plate of domain.length = {:g} the law would remember "
        "{:.2g} readings of each sensor, which is too many; read less often, or use fewer jets and sensors",
        timing.interval, grid.shown().length(), angles / 2));
  }
  return quick_size(angles);
}

}  // namespace

PlateLoop::PlateLoop(const PlateStretch& plate, const std::vector<Point>& jets, const ActuatorSet& actuators,
                     const SensorSettings& sensors, const Timing& timing, double top, int least_angles,
                     bool symmetric)
    : plate_(plate),
      actuators_(actuators),
      slope_(sensors.slope),
      classes_(plate.plant().grid, jets, sensors.positions, symmetric, actuators.drives),
      timing_(timing),
      angles_(
          angles_for(plate, timing, actuators, 1.0 * jets.size() * sensors.positions.size(), least_angles)),
      frequencies_(static_cast<int>(top / resolution()) + 2) {}

std::vector<JetRow> PlateLoop::jet_rows() const {
  std::vector<JetRow> rows;
  rows.reserve(classes_.jets.rows.size());
  for (std::size_t i = 0; i < classes_.jets.rows.size(); ++i)
    rows.push_back({classes_.jets.rows[i], actuators_.groups[classes_.jets.groups[i]]});
  return rows;
}

void PlateLoop::for_each_wave(const std::function<ComplexMatrix(const ComplexMatrix&)>& reduce,
                              const Take& take, const Monitor& monitor) const {
  const PlateStretch::Sources sources = plate_.sources(jet_rows());
  const Matrix at_sensors = plate_.interpolation(classes_.sensors.rows, slope_);
  hand_out(
      [&](int m, std::span<const double> frequencies) { return plate_.heights(sources, m, frequencies); },
      [&](const ComplexMatrix& h) {
        return Answer{reduce(h), at_sensors.lazyProduct(h.col(0))};
      },
      take, monitor);
}

void PlateLoop::for_each_wave_at(const std::vector<double>& places, const Take& take,
                                 const Monitor& monitor) const {
  const long count = std::ssize(places);
  const PlateStretch::Sources sources = plate_.sources(count > 0 ? jet_rows() : std::vector<JetRow>());
  Matrix waves = plate_.waves_at(classes_.sensors.rows, slope_);
  waves = (Matrix(waves.rows(), count + waves.cols()) << plate_.waves_at(places), waves).finished();
  hand_out(
      [&](int m, std::span<const double> frequencies) {
        return plate_.heights_at(waves, sources, m, frequencies);
      },
      [&](const ComplexMatrix& h) {
        return Answer{h.topRows(count), h.col(0).tail(h.rows() - count)};
      },
      take, monitor);
}

void PlateLoop::hand_out(const std::function<ComplexMatrix(int, std::span<const double>)>& heights,
                         const std::function<Answer(const ComplexMatrix&)>& answer, const Take& take,
                         const Monitor& monitor) const {
  constexpr int batch = 16;
  std::vector<double> frequencies(frequencies_);
  for (int i = 0; i < frequencies_; ++i) frequencies[i] = i * resolution();
  const SpanPattern &jets = classes_.jets, &sensors = classes_.sensors;
  std::vector<Answer> answers(frequencies_);
  Wave wave{.blown = ComplexMatrix::Zero(std::ssize(jets.rows), jets.size()),
            .read = ComplexVector(sensors.size())};
  const FourierGrid& grid = plate_.plant().grid;
  std::vector<Complex> held(actuators_.groups.size()), across(jets.cell.size());
  const auto fill = [&](int m, int i) {
    wave.m = m;
    wave.index = classes_.class_of(m);
    wave.angle = (i % angles_ + angles_) % angles_;
    wave.frequency = i * resolution();
    wave.twins = grid.twins(m);
    for (int g = 0; g < actuators_.count(); ++g)
      held[g] = actuators_.groups[g].response(timing_.interval, wave.frequency);
    for (int c = 0; c < jets.size(); ++c)
      wave.blown(jets.row_of[c], c) = held[jets.groups[jets.row_of[c]]] * across[c];
    const Complex late = std::polar(wave.twins, wave.frequency * timing_.delay);
    for (int c = 0; c < sensors.size(); ++c) {
      const Complex h = answers[std::abs(i)].seen[sensors.row_of[c]];
      wave.read[c] = (i < 0 ? std::conj(h) : h) * late * grid.across(m, sensors.cell[c].z);
    }
  };

  for (int size = 0; size <= plate_.last_m(); ++size) {
    parallel_for((frequencies_ + batch - 1) / batch, monitor, [&](int part, const Monitor&) {
      const int first = part * batch, count = std::min(batch, frequencies_ - first);
      const ComplexMatrix h = heights(size, std::span(frequencies).subspan(first, count));
      const long sources = h.cols() / count;
      for (int i = 0; i < count; ++i) answers[first + i] = answer(h.middleCols(i * sources, sources));
    });
    for (int m = grid.mirrored() ? size : -size; m <= size; m += std::max(1, 2 * size)) {
      for (int c = 0; c < jets.size(); ++c)
        across[c] = 1.0 * classes_.order *
                    actuators_.groups[jets.groups[jets.row_of[c]]].across(grid, m, jets.cell[c].z);
      for (int i = 1 - frequencies_; i < frequencies_ && classes_.class_of(m) < classes_.distinct(); ++i) {
        fill(m, i);
        take(wave, i < 0 ? answers[-i].reduced.conjugate() : answers[i].reduced);
      }
    }
  }
}

std::vector<OnCircle> PlateLoop::noisy_readings(double noise) const {
  const int size = classes_.sensors.size();
  OnCircle density(size, size, angles_);
  for (int i = 0; i < angles_; ++i)
    density[i].diagonal().setConstant(noise * noise / classes_.order * timing_.interval / (2 * pi));
  return {std::size_t(classes_.distinct()), density};
}

}  // namespace stillfilm
