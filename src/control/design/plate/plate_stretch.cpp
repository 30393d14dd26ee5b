#include "control/design/plate/plate_stretch.hpp"

#include <fmt/format.h>

#include <map>
#include <optional>

#include "core/parallel.hpp"
#include "physics/plate/plate.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

Complex jet_across(const FourierGrid& grid, double sigma, int m, double z) {
  return std::polar(std::exp(-0.5 * std::pow(grid.l(m) * sigma, 2)) / grid.width(), -grid.l(m) * z);
}

PlateStretch::PlateStretch(const Plant& plant, double length, const JetSize& jets, int last_m,
                           const Monitor& monitor)
    : plant_(plant),
      length_(length),
      sigmas_(jets.sigmas(plant.grid)),
      contour_(plant, length - 2 * InletStrip(plant.grid).centre,
               std::min(sigmas_[0], InletStrip(plant.grid).sigma)),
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
  std::vector<std::optional<WallResponse>> found(last_m + 1);
  parallel_for(last_m + 1, monitor,
               [&](int m, const Monitor&) { found[m].emplace(*model, contour_, plant.grid.l(m)); });
  for (std::optional<WallResponse>& response : found) responses_.push_back(std::move(response).value());
}

ComplexMatrix PlateStretch::sources(const std::vector<double>& rows) const {
  const InletStrip strip(plant_.grid);
  ComplexMatrix spectra(2 * contour_.last + 1, 1 + rows.size());
  for (int n = -contour_.last; n <= contour_.last; ++n) {
    spectra(contour_.last + n, 0) = contour_.source(n, strip.sigma, strip.centre);
    for (int i = 0; i < std::ssize(rows); ++i)
      spectra(contour_.last + n, 1 + i) = contour_.source(n, sigmas_[0], rows[i]);
  }
  return spectra;
}

ComplexMatrix PlateStretch::heights(const ComplexMatrix& sources, int m, double frequency) const {
  if (contour_.bend > 0) {
    std::call_once(has_waves_, [this] {
      std::vector<double> places(points_);
      for (int i = 0; i < points_; ++i) places[i] = x(i);
      waves_ = waves_at(places);
    });
    return heights_at(waves_, sources, m, frequency);
  }
  const int last = contour_.last;
  ComplexVector response(2 * last + 1), modes = ComplexVector::Zero(size_), values(size_);
  responses_[m].at_frequency(frequency, {response.data(), std::size_t(response.size())});
  ComplexMatrix h(points_, sources.cols());
  for (long i = 0; i < sources.cols(); ++i) {
    modes.head(last + 1) = response.tail(last + 1).cwiseProduct(sources.col(i).tail(last + 1));
    modes.tail(last) = response.head(last).cwiseProduct(sources.col(i).head(last));
    to_points_(modes.data(), values.data());
    for (int j = 0; j < points_; ++j) h(j, i) = growths_[j] * values[(j - margin + size_) % size_];
  }
  return h;
}

ComplexMatrix PlateStretch::waves_at(const std::vector<double>& places) const {
  ComplexMatrix waves(2 * contour_.last + 1, places.size());
  for (long i = 0; i < waves.cols(); ++i) {
    for (int n = 0; n <= contour_.last; ++n) {
      const Complex wave = std::exp(imaginary_unit * contour_.k(n) * places[i]);
      waves(contour_.last + n, i) = wave;
      waves(contour_.last - n, i) = std::conj(wave);
    }
  }
  return waves;
}

ComplexMatrix PlateStretch::heights_at(const ComplexMatrix& waves, const ComplexMatrix& sources, int m,
                                       double frequency) const {
  ComplexVector response(2 * contour_.last + 1);
  responses_[m].at_frequency(frequency, {response.data(), std::size_t(response.size())});
  return waves.transpose() * (response.asDiagonal() * sources);
}

Matrix PlateStretch::interpolation(const std::vector<double>& places) const {
  Matrix weights = Matrix::Zero(std::ssize(places), points_);
  for (int row = 0; row < weights.rows(); ++row) {
    const double place = places[row] / spacing_ + margin;
    const int first = std::clamp(static_cast<int>(place) - margin + 1, 0, points_ - 2 * margin);
    for (int i = first; i < first + 2 * margin; ++i) {
      weights(row, i) = 1;
      for (int j = first; j < first + 2 * margin; ++j) weights(row, i) *= j == i ? 1 : (place - j) / (i - j);
    }
  }
  return weights;
}

Matrix PlateStretch::echo(const std::vector<Point>& jets, const std::vector<Point>& sensors,
                          const Timing& timing, int count) const {
  const long inputs = std::ssize(jets), outputs = std::ssize(sensors), pairs = inputs * outputs;
  const auto apart = [&](long pair) {
    return Point{sensors[pair % outputs].x - jets[pair / outputs].x,
                 sensors[pair % outputs].z - jets[pair / outputs].z};
  };
  std::map<double, int> distances;
  std::vector<int> distance_of(pairs);
  for (long pair = 0; pair < pairs; ++pair)
    distance_of[pair] = distances.try_emplace(apart(pair).x, distances.size()).first->second;
  ComplexMatrix sums(distances.size(), contour_.last + 1);
  for (const auto& [distance, row] : distances) {
    for (int n = 0; n <= contour_.last; ++n)
      sums(row, n) = (n == 0 ? 1.0 : 2.0) * contour_.source(n, sigmas_[0], -distance);
  }

  std::vector<Matrix> by_mode(responses_.size());
  parallel_for(last_m() + 1, [&](int m) {
    by_mode[m] = responses_[m].to_pulse(sums, timing.interval, timing.delay, timing.lag, count);
  });
  Matrix taps = Matrix::Zero(pairs, count);
  Vector weights(pairs);
  for (int m = 0; m <= last_m(); ++m) {
    for (long pair = 0; pair < pairs; ++pair)
      weights[pair] = (m == 0 ? 1 : 2) * across(m, apart(pair).z).real();
    for (long lag = 0; lag < by_mode[m].cols(); ++lag) {
      for (long pair = 0; pair < pairs; ++pair)
        taps(pair, lag) += weights[pair] * by_mode[m](distance_of[pair], lag);
    }
  }
  return without_tail(taps.reshaped(outputs, inputs * count), inputs);
}

}  // namespace stillfilm
