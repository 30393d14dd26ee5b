#include "control/design/plate/plate_loop.hpp"

#include <fmt/format.h>

#include "core/parallel.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// The filters' taps must outlast the passage of a pulse, and the ringing that inertia adds to it.
int angles_for(const PlateStretch& plate, const Timing& timing, double pairs, int least) {
  const FourierGrid& grid = plate.plant().grid;
  const double span = 2 * plate.length() + 4 * timing.delay + 20 * timing.lag + 400 +
                      20 * std::max(0.0, plate.plant().film.reynolds - 12);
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

PlateLoop::PlateLoop(const PlateStretch& plate, const std::vector<Point>& jets,
                     const std::vector<Point>& sensors, const Timing& timing, double top, int least_angles,
                     bool symmetric)
    : plate_(plate),
      classes_(plate.plant().grid, jets, sensors, symmetric),
      timing_(timing),
      angles_(angles_for(plate, timing, 1.0 * jets.size() * sensors.size(), least_angles)),
      frequencies_(static_cast<int>(top / resolution()) + 2) {}

void PlateLoop::for_each_wave(const std::function<ComplexMatrix(const ComplexMatrix&)>& reduce,
                              const Take& take, const Monitor& monitor) const {
  const ComplexMatrix sources = plate_.sources(classes_.jets.rows);
  const Matrix at_sensors = plate_.interpolation(classes_.sensors.rows);
  const auto answer = [&](int m, double frequency) {
    const ComplexMatrix h = plate_.heights(sources, m, frequency);
    return Answer{reduce(h), at_sensors.lazyProduct(h.col(0))};
  };
  hand_out(answer, take, monitor);
}

void PlateLoop::for_each_wave_at(std::vector<double> places, const Take& take, const Monitor& monitor) const {
  const long count = std::ssize(places);
  const ComplexMatrix sources = plate_.sources(count > 0 ? classes_.jets.rows : std::vector<double>());
  places.insert(places.end(), classes_.sensors.rows.begin(), classes_.sensors.rows.end());
  const ComplexMatrix waves = plate_.waves_at(places);
  const auto answer = [&](int m, double frequency) {
    const ComplexMatrix h = plate_.heights_at(waves, sources, m, frequency);
    return Answer{h.topRows(count), h.col(0).tail(h.rows() - count)};
  };
  hand_out(answer, take, monitor);
}

void PlateLoop::hand_out(const std::function<Answer(int, double)>& answer, const Take& take,
                         const Monitor& monitor) const {
  const SpanPattern &jets = classes_.jets, &sensors = classes_.sensors;
  std::vector<Answer> answers(frequencies_);
  Wave wave{.blown = ComplexMatrix::Zero(std::ssize(jets.rows), jets.size()),
            .read = ComplexVector(sensors.size())};
  const auto fill = [&](int m, int i) {
    wave.m = m;
    wave.index = classes_.class_of(m);
    wave.angle = (i % angles_ + angles_) % angles_;
    wave.frequency = i * resolution();
    const Complex held = pump_response(timing_, wave.frequency);
    for (int c = 0; c < jets.size(); ++c)
      wave.blown(jets.row_of[c], c) = 1.0 * classes_.order * held * plate_.across(m, jets.cell[c].z);
    for (int c = 0; c < sensors.size(); ++c) {
      const Complex h = answers[std::abs(i)].seen[sensors.row_of[c]];
      wave.read[c] =
          (i < 0 ? std::conj(h) : h) *
          std::polar(1.0, plate_.plant().grid.l(m) * sensors.cell[c].z + wave.frequency * timing_.delay);
    }
  };

  for (int size = 0; size <= plate_.last_m(); ++size) {
    parallel_for(frequencies_, monitor,
                 [&](int i, const Monitor&) { answers[i] = answer(size, i * resolution()); });
    for (int m = -size; m <= size; m += std::max(1, 2 * size)) {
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
