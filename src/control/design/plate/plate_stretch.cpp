#include "control/design/plate/plate_stretch.hpp"

#include <fmt/format.h>

#include <map>
#include <optional>

#include "core/parallel.hpp"
#include "physics/plate/plate.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

namespace {

double narrowest_source(const Plant& plant, const ActuatorSet& jets) {
  double sigma = InletStrip(plant.grid).sigma;
  for (const ActuatorGroup& group : jets.groups) sigma = std::min(sigma, group.size.sigmas(plant.grid)[0]);
  return sigma;
}

}  // namespace

PlateStretch::PlateStretch(const Plant& plant, double length, const ActuatorSet& jets, int last_m,
                           const Monitor& monitor)
    : plant_(plant),
      length_(length),
      contour_(plant, length - 2 * InletStrip(plant.grid).centre, narrowest_source(plant, jets)),
      responses_(last_m + 1),
      size_(quick_size(std::max(2.5 * contour_.last, contour_.period / length * 64))),
      spacing_(contour_.period / size_),
      points_(static_cast<int>(length / spacing_) + 2 * margin + 1),
      to_points_(FftwPlan::Direction::to_points, size_, 1, {1, 1}, {1, 1}),
      growths_(points_) {
  if (!contour_.stable) {
    throw NumericalError(
        fmt::format("the {} model's waves come too near to growing in place for the plate's answer to its "
                    "jets to be found",
                    name(plant.model)));
  }
  for (int i = 0; i < points_; ++i) growths_[i] = std::exp(contour_.rate * x(i));
  const auto model = plant.linear();
  const int last_input = std::ranges::max(jets.groups, {}, &ActuatorGroup::input).input;
  parallel_for(last_m + 1, monitor, [&](int m, const Monitor&) {
    for (int input = 0; input <= last_input; ++input)
      responses_[m].emplace_back(*model, contour_, plant.grid.l(m), input);
  });
}

PlateStretch::Sources PlateStretch::sources(const std::vector<JetRow>& rows) const {
  Sources all{ComplexMatrix(2 * contour_.last + 1, 1 + rows.size()), {}};
  const auto add = [&](int input, double sigma, double centre) {
    for (int n = -contour_.last; n <= contour_.last; ++n)
      all.spectra(contour_.last + n, std::ssize(all.inputs)) = contour_.source(n, sigma, centre);
    all.inputs.push_back(input);
  };
  const InletStrip strip(plant_.grid);
  add(0, strip.sigma, strip.centre);
  for (const auto& [x, group] : rows) add(group.input, group.size.sigmas(plant_.grid)[0], x);
  return all;
}

ComplexMatrix PlateStretch::answered(const Sources& sources, int m, double frequency) const {
  ComplexMatrix product(sources.spectra.rows(), sources.spectra.cols());
  ComplexVector response(product.rows());
  for (int input = 0; input < std::ssize(responses_[m]); ++input) {
    if (std::ranges::count(sources.inputs, input) == 0) continue;
    responses_[m][input].at_frequency(frequency, {response.data(), std::size_t(response.size())});
    for (long i = 0; i < product.cols(); ++i) {
      if (sources.inputs[i] == input) product.col(i) = response.cwiseProduct(sources.spectra.col(i));
    }
  }
  return product;
}

ComplexMatrix PlateStretch::heights(const Sources& sources, int m,
                                    std::span<const double> frequencies) const {
  if (contour_.bend > 0) {
    std::call_once(has_waves_, [this] {
      std::vector<double> places(points_);
      for (int i = 0; i < points_; ++i) places[i] = x(i);
      waves_ = waves_at(places);
    });
    return heights_at(waves_, sources, m, frequencies);
  }
  const int last = contour_.last;
  ComplexVector modes = ComplexVector::Zero(size_), values(size_);
  ComplexMatrix h(points_, sources.spectra.cols() * std::ssize(frequencies));
  for (long column = 0; const double frequency : frequencies) {
    const ComplexMatrix spectra = answered(sources, m, frequency);
    for (long i = 0; i < spectra.cols(); ++i, ++column) {
      modes.head(last + 1) = spectra.col(i).tail(last + 1);
      modes.tail(last) = spectra.col(i).head(last);
      to_points_(modes.data(), values.data());
      for (int j = 0, at = size_ - margin; j < points_; ++j, at = at + 1 < size_ ? at + 1 : 0)
        h(j, column) = growths_[j] * values[at];
    }
  }
  return h;
}

Matrix PlateStretch::waves_at(const std::vector<double>& places, int slope) const {
  Matrix waves(2 * contour_.last + 1, places.size());
  for (long i = 0; i < waves.cols(); ++i) {
    for (int n = 0; n <= contour_.last; ++n) {
      const Complex wave =
          reading_of(slope, contour_.k(n)) * std::exp(imaginary_unit * contour_.k(n) * places[i]);
      waves(contour_.last + n, i) = wave.imag();
      waves(n, i) = wave.real();
    }
  }
  return waves;
}

// The waves ±n are conjugates, so one real product serves, with the sums and differences of their amplitudes.
ComplexMatrix PlateStretch::heights_at(const Matrix& waves, const Sources& sources, int m,
                                       std::span<const double> frequencies) const {
  const long last = contour_.last, count = sources.spectra.cols() * std::ssize(frequencies);
  Matrix amplitudes(waves.rows(), 2 * count);
  for (long column = 0; const double frequency : frequencies) {
    const ComplexMatrix spectra = answered(sources, m, frequency);
    for (long i = 0; i < spectra.cols(); ++i, ++column) {
      const Complex* middle = &spectra(last, i);
      double *real = &amplitudes(0, column), *imaginary = &amplitudes(0, count + column);
      real[0] = middle->real();
      imaginary[0] = middle->imag();
      for (long n = 1; n <= last; ++n) {
        const Complex sum = middle[n] + middle[-n], difference = middle[n] - middle[-n];
        real[n] = sum.real();
        imaginary[n] = sum.imag();
        real[last + n] = -difference.imag();
        imaginary[last + n] = difference.real();
      }
    }
  }
  const Matrix parts = waves.transpose() * amplitudes;
  ComplexMatrix h(waves.cols(), count);
  h.real() = parts.leftCols(count);
  h.imag() = parts.rightCols(count);
  return h;
}

Matrix PlateStretch::interpolation(const std::vector<double>& places, int slope) const {
  // The imaginary part of the polynomial just off the real axis is its derivative.
  constexpr double off = 1e-20;
  Matrix weights = Matrix::Zero(std::ssize(places), points_);
  for (int row = 0; row < weights.rows(); ++row) {
    const Complex place(places[row] / spacing_ + margin, off);
    const int first = std::clamp(static_cast<int>(place.real()) - margin + 1, 0, points_ - 2 * margin);
    for (int i = first; i < first + 2 * margin; ++i) {
      Complex weight = 1;
      for (int j = first; j < first + 2 * margin; ++j)
        weight *= j == i ? 1 : (place - 1.0 * j) / (1.0 * i - j);
      weights(row, i) = slope == 0 ? weight.real() : slope * weight.imag() / (off * spacing_);
    }
  }
  return weights;
}

Matrix PlateStretch::echo(const std::vector<Point>& jets, const ActuatorSet& actuators,
                          const SensorSettings& sensors, const Timing& timing, int count) const {
  const FourierGrid& grid = plant_.grid;
  const long inputs = std::ssize(jets), outputs = std::ssize(sensors.positions);
  Matrix taps = Matrix::Zero(inputs * outputs, count);
  for (int g = 0; g < actuators.count(); ++g) {
    const ActuatorGroup& group = actuators.groups[g];
    const std::span own = actuators.part(g, std::span(jets));
    const long first = (own.data() - jets.data()) * outputs, pairs = std::ssize(own) * outputs;
    if (pairs == 0) continue;
    const auto sensor = [&](long pair) { return sensors.positions[pair % outputs]; };
    std::map<double, int> distances;
    std::vector<int> distance_of(pairs);
    for (long pair = 0; pair < pairs; ++pair)
      distance_of[pair] =
          distances.try_emplace(sensor(pair).x - own[pair / outputs].x, distances.size()).first->second;
    ComplexMatrix sums(distances.size(), contour_.last + 1);
    const double sigma = group.size.sigmas(grid)[0];
    for (const auto& [distance, row] : distances) {
      for (int n = 0; n <= contour_.last; ++n)
        sums(row, n) = (n == 0 ? 1.0 : 2.0) * contour_.source(n, sigma, -distance) *
                       reading_of(sensors.slope, contour_.k(n));
    }

    std::vector<Matrix> by_mode(group.slot ? 1 : responses_.size());
    parallel_for(static_cast<int>(by_mode.size()), [&](int m) {
      by_mode[m] = responses_[m][group.input].to_pulse(sums, timing.interval, timing.delay + group.delay,
                                                       group.lag, count);
    });
    Vector weights(pairs);
    for (int m = 0; m < std::ssize(by_mode); ++m) {
      for (long pair = 0; pair < pairs; ++pair)
        weights[pair] =
            (m == 0 ? 1 : 2) *
            (group.across(grid, m, own[pair / outputs].z) * grid.across(m, sensor(pair).z)).real();
      for (long lag = 0; lag < by_mode[m].cols(); ++lag) {
        for (long pair = 0; pair < pairs; ++pair)
          taps(first + pair, lag) += weights[pair] * by_mode[m](distance_of[pair], lag);
      }
    }
  }
  return without_tail(taps.reshaped(outputs, inputs * count), inputs);
}

}  // namespace stillfilm
