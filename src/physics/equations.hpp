// A nonlinear model as the residual F(y, dy/dt, f, df/dt) at one instant. The unknowns y are departures
// from the flat film, y[0] is h, and the Jacobian at y = 0 is that of the model's LinearModel.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include "spectral/mode_array.hpp"
#include "stillfilm/film.hpp"

namespace stillfilm {

/// Where a residual is taken. Both arrays follow the model's StateLayout: the unknowns, then the inputs.
struct Instant {
  const ModeArray& y;
  const ModeArray& y_t;
};

/// The extremes of h − 1.
struct HeightRange {
  double low = 0;
  double high = 0;
  void include(const HeightRange& other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
};

/// A residual takes three passes, each shared among workers and none allocating: send_column for every n,
/// evaluate_row for every z, and residual_column for every n.
class Equations {
 public:
  virtual ~Equations() = default;

  virtual void send_column(int n, int worker, const Instant& step) = 0;
  virtual HeightRange evaluate_row(int z, int worker) = 0;
  /// Writes F, laid out as a column of a ModeArray.
  virtual void residual_column(int n, int worker, const Instant& step, Pack* residual) = 0;

  /// What a unit of one unknown amounts to, as an rms of height or velocity.
  virtual double scale(int /*component*/) const { return 1; }
  /// If the equation of an unknown goes as inertia/h + viscosity/h³, the ratio of viscosity to inertia in a
  /// step with this alpha. A model gives it for every unknown but h, or for none.
  virtual std::optional<double> viscous_ratio(int /*component*/, double /*alpha*/) const {
    return std::nullopt;
  }
  /// Sets the unknowns of a film with a parabolic profile, given h − 1 and q − 2/3.
  virtual void set_film(const Spectrum& h, const Spectrum& q, ModeArray& y) const = 0;
  /// Writes q − 2/3, without allocating. `y` holds f as its last component.
  virtual void flux(const ModeArray& y, Spectrum& q) = 0;
  /// How many of the leading unknowns flux() reads.
  virtual int flux_components() const = 0;
};

}  // namespace stillfilm
