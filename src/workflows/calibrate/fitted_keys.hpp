// The keys that `calibrate` fits: as the unknowns of a fit, and back in a case.
#pragma once

#include "analysis/calibration/levels.hpp"
#include "io/summary_file.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

class FittedKeys {
 public:
  /// With no `keys` it takes the flow and the two noises. Throws InputError for a key that cannot be fitted.
  FittedKeys(const Case& c, std::vector<std::string> keys);

  const std::vector<Unknown>& unknowns() const { return unknowns_; }
  /// The key of each unknown. The noises need none.
  const std::vector<std::string>& names() const { return names_; }
  bool has(std::string_view key) const { return std::ranges::count(keys_, key) > 0; }

  RigGuess guess(const Vector& x) const;

  struct Outcome {
    Case c;
    Json values;  ///< `calibrate.values`
  };
  Outcome outcome(const RigFit& fit, const LogSpectra& log, const InletLevel& inlet) const;

 private:
  void require_fittable(const std::string& key) const;
  void add_unknowns(const std::string& key);
  long first_of(std::string_view key) const { return std::ranges::find(names_, key) - names_.begin(); }
  /// The factor on a key that is fitted by its logarithm; 1 if it is not fitted.
  double factor(const Vector& x, std::string_view key) const {
    return has(key) ? std::exp(x[first_of(key)]) : 1;
  }
  Film film_at(const Vector& x) const;
  /// As a bare number.
  double film_value(const Film& film, std::string_view key) const;

  const Case& case_;
  std::vector<std::string> keys_, names_;
  std::vector<Unknown> unknowns_;
  RigGuess given_;
  bool holds_flow_;  // And not the thickness, when the rest of a real liquid changes.
};

}  // namespace stillfilm
