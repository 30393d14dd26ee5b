// What a domain does to a simulated film at its ends, and how it takes the film's measure.
#pragma once

#include <optional>

#include "control/dents.hpp"
#include "solvers/stepping/stepper.hpp"

namespace stillfilm {

/// Of h − 1, over what the user sees.
struct FilmGauge {
  double mean = 0;
  double square = 0;           ///< The mean square, less any target or dents.
  double outlet_square = 0;    ///< The same over z, at the last point. 0 where there is no outlet.
  std::optional<double> cost;  ///< The film's part of the rate of the cost.
};

/// Nothing allocates after construction, but for terms().
class FilmEnds {
 public:
  virtual ~FilmEnds() = default;

  virtual std::vector<Forcing*> terms() { return {}; }
  virtual double longest_step(double /*accuracy*/) const { return HUGE_VAL; }
  virtual void reseed(std::uint64_t /*seed*/) {}

  virtual Stepper::Settings stepping(double accuracy, double tolerance) const {
    return {accuracy, tolerance};
  }
  /// The mean square below which waves count as that large when the grid is judged.
  virtual double harmless_square() const { return 0; }
  /// Such as "start from smaller initial.waves".
  virtual std::string_view way_to_smaller_waves() const = 0;

  /// It may leave out the cost, unless that is asked for.
  virtual FilmGauge measure(Stepper& stepper, bool with_cost) = 0;

  /// Waves count from this steady film on.
  void measure_from(const Dents& dents, const FourierGrid& grid) {
    surface_ = waves_ = grid.cut(dents.surface);
    flux_ = grid.cut(dents.flux);
  }

 protected:
  /// h − 1, less any dents. Valid until the next call.
  const Spectrum& waves_of(Stepper& stepper) {
    const Spectrum& h = stepper.observe().height();
    if (surface_.empty()) return h;
    std::ranges::transform(h, surface_, waves_.begin(), std::minus{});
    return waves_;
  }
  /// The same for q − 2/3.
  void flux_waves_of(Stepper& stepper, Spectrum& q) const {
    stepper.output(Observable::q, q);
    for (std::size_t i = 0; i < flux_.size(); ++i) q[i] -= flux_[i];
  }

 private:
  Spectrum surface_, flux_, waves_;
};

}  // namespace stillfilm
