// The built-in feedback laws, and a law of your own.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace stillfilm {

enum class Law { none, lqr, proportional, lqg, static_output, schedule };

enum class Actuator { wall_jet, air_jet, inlet, heater };

/// Amplitudes against time, linear between the rows. A time that is given twice is a jump.
struct Schedule {
  std::vector<std::vector<double>> rows;  ///< Each is t, a1, a2, ….
  std::vector<std::string> doubts = {};   ///< What the reader of its file had to assume.
};

/// What a law sees. A field holds x_i = i length / nx, z_j = j width / nz at j nx + i.
struct Surface {
  double time = 0;
  std::span<const double> h;
  /// Without the part that follows the blowing at once, which the Benney flux has.
  std::span<const double> q;
  /// h at each sensor, or at each grid point if the case has no sensors, with `sensors.noise`, as it
  /// was `sensors.delay` ago. Slope sensors read h_x instead.
  std::span<const double> readings;
};

/// Sets a command for each actuator, from t = 0 on. It adds to `actuators.bias`, within `actuators.limit`.
///
/// With `sensors.interval` > 0 it is called once at each multiple of that, and its amplitudes are held in
/// between. With 0 it acts continuously: it is shown trial films at several times in each step, in no
/// order, and so must have no memory. It acts every `simulation.dt` instead if the sensors have noise or a
/// delay, or the actuators a dead time, a rate limit or unlike lags.
using FeedbackLaw = std::function<void(const Surface& surface, std::span<double> amplitudes)>;

}  // namespace stillfilm
