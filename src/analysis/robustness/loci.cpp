#include "analysis/robustness/loci.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stillfilm {

std::vector<double> frequencies_among(const std::vector<Complex>& poles, double first, double last,
                                      double share) {
  std::vector<double> frequencies = {first};
  while (frequencies.back() < last) {
    const Complex here(0, frequencies.back());
    double nearest = 1 + squared(here);
    for (const Complex pole : poles) nearest = std::min(nearest, squared(pole - here));
    frequencies.push_back(here.imag() + share * std::max(std::sqrt(nearest), 1e-9 * (1 + std::abs(here))));
  }
  return frequencies;
}

Loci::Loci(std::function<ComplexMatrix(double)> matrix, std::vector<double> frequencies)
    : matrix_(std::move(matrix)), frequencies_(std::move(frequencies)) {}

const ComplexVector& Loci::at(double frequency) {
  if (const auto found = known_.find(frequency); found != known_.end()) return found->second;
  const ComplexMatrix matrix = matrix_(frequency);
  ComplexVector values = matrix.size() == 1 ? ComplexVector(matrix) : eigenvalues(matrix);
  std::sort(values.begin(), values.end(), [](Complex a, Complex b) { return squared(a) > squared(b); });
  return known_[frequency] = std::move(values);
}

void Loci::follow(const Inspect& too_long) {
  for (std::size_t i = 1; i < frequencies_.size(); ++i)
    follow(too_long, frequencies_[i - 1], frequencies_[i], 0);
}

// Each eigenvalue is joined to the nearest that is left. A wrong pair still shows a crossing, since every
// eigenvalue is used once, and halving then sorts them out.
void Loci::follow(const Inspect& too_long, double low, double high, int halvings) {
  constexpr int most_halvings = 30;
  const ComplexVector& from = at(low);
  ComplexVector to = at(high);
  bool halve = false;
  for (Eigen::Index i = 0; i < from.size(); ++i) {
    Eigen::Index nearest = 0;
    (to.tail(to.size() - i).array() - from[i]).abs2().minCoeff(&nearest);
    std::swap(to[i], to[i + nearest]);
    halve = too_long({low, high, from[i], to[i], halvings}) || halve;
  }
  if (!halve || halvings == most_halvings) return;
  follow(too_long, low, (low + high) / 2, halvings + 1);
  follow(too_long, (low + high) / 2, high, halvings + 1);
}

double Loci::least_change(const std::function<Bearing(Complex, double)>& bearing, double most,
                          double least_size) {
  double least = most;
  follow([&](const Chord& chord) {
    const double size = std::max(std::abs(chord.from), std::abs(chord.to));
    if (size < least_size) return false;
    const double length = std::abs(chord.to - chord.from) / size;
    if (length > 0.7) return true;
    const Bearing a = bearing(chord.from, chord.low), b = bearing(chord.to, chord.high);
    const double spread = std::abs(b.change - a.change) + length * length;
    if (std::max(a.change, b.change) + spread < 0 || 0.9 * std::min(a.change, b.change) - spread > least)
      return false;
    // A locus that only grazes makes a narrow window of instability, so its bulge is allowed for.
    const bool crosses = a.miss * b.miss <= 0 && a.miss != b.miss && std::abs(a.miss - b.miss) < pi;
    const double reach = std::max(length, std::abs(a.miss - b.miss));
    const double bulge = reach * (reach + std::ldexp(0.5, -chord.halvings));
    if (!crosses && (std::min(std::abs(a.miss), std::abs(b.miss)) > std::min(bulge, 1.0))) return false;
    if (length > 2e-3 || chord.halvings < 5) return true;
    if (!crosses) return false;
    const double share = a.miss / (a.miss - b.miss);
    const double change =
        bearing(chord.from + share * (chord.to - chord.from), std::lerp(chord.low, chord.high, share)).change;
    if (change > 0) least = std::min(least, change);
    return false;
  });
  return least;
}

// The secant to μ = 1 is trusted from 1.5 chords away, where it has a share of the distance as its error,
// to 6.
std::vector<Complex> Loci::closed_poles() {
  std::vector<Complex> poles;
  follow([&](const Chord& chord) {
    const Complex chords = (1.0 - (chord.from + chord.to) / 2.0) / (chord.to - chord.from);
    if (std::abs(chords) < 1.5) return true;
    // Beside a pole of the matrix, the secant would point at that pole's image.
    if (std::abs(chords) < 6 && std::abs(1.0 - chord.from) < 1.5)
      poles.push_back(imaginary_unit * ((chord.low + chord.high) / 2 + chords * (chord.high - chord.low)));
    return false;
  });
  return poles;
}

}  // namespace stillfilm
