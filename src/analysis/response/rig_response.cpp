#include "analysis/response/rig_response.hpp"

namespace stillfilm {

ComplexMatrix SmallPlant::at(double frequency) const {
  ComplexMatrix shifted = -a.cast<Complex>();
  shifted.diagonal().array() += interval > 0 ? std::polar(1.0, frequency * interval) : Complex(0, frequency);
  return ComplexMatrix(c.cast<Complex>()) * solve(std::move(shifted), b.cast<Complex>()) + d;
}

std::vector<double> response_frequencies(double band, double interval, double delay, long paths) {
  const double top = std::min(1.5 * band, pi / interval);
  const double least = std::clamp(1e5 / paths, 40.0, 300.0);
  std::vector<double> frequencies(std::lround(std::clamp(top * delay / 1.5, least, 2e4)));
  for (std::size_t i = 0; i < frequencies.size(); ++i) frequencies[i] = top * (i + 1.0) / frequencies.size();
  return frequencies;
}

}  // namespace stillfilm
