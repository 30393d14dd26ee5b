// The characteristic loci of a loop: the curves that the eigenvalues μ of its matrix trace as the frequency
// goes up the imaginary axis. The closed loop has an eigenvalue wherever a locus passes through 1.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "linalg/dense.hpp"

namespace stillfilm {

/// From `first` to `last`. Each step is `share` of the distance from iω to the nearest of `poles`.
std::vector<double> frequencies_among(const std::vector<Complex>& poles, double first, double last,
                                      double share);

/// How a point of a locus stands to a family of changes of the loop, such as all delays.
struct Bearing {
  double miss;    ///< 0 if one of them takes the point to 1. It changes about as fast as log μ does.
  double change;  ///< Which one that is. It counts only if it is positive.
};

class Loci {
 public:
  /// `frequencies` must be close beside their distance from the matrix's poles.
  Loci(std::function<ComplexMatrix(double frequency)> matrix, std::vector<double> frequencies);

  /// The least change that puts an eigenvalue of the closed loop on the axis, or `most` if that is less.
  /// Points with |μ| below `least_size` must be out of reach.
  double least_change(const std::function<Bearing(Complex mu, double frequency)>& bearing, double most,
                      double least_size);
  /// Estimates of those eigenvalues of the closed loop that are nearer the axis than the matrix's poles are.
  std::vector<Complex> closed_poles();

 private:
  /// A piece of one locus.
  struct Chord {
    double low, high;  // Frequencies.
    Complex from, to;
    int halvings;
  };
  using Inspect = std::function<bool(const Chord&)>;

  /// Shows every chord to `too_long`, and then the halves of those between the same frequencies if it says
  /// so.
  void follow(const Inspect& too_long);
  void follow(const Inspect& too_long, double low, double high, int halvings);
  const ComplexVector& at(double frequency);

  std::function<ComplexMatrix(double)> matrix_;
  std::vector<double> frequencies_;
  std::map<double, ComplexVector> known_;  // Largest first.
};

}  // namespace stillfilm
