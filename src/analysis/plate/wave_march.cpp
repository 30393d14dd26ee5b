#include "analysis/plate/wave_march.hpp"

#include "core/exponential.hpp"
#include "core/parallel.hpp"
#include "physics/film_constants.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {
namespace {

// More frequencies lessen the scatter of one record. In 3D the modes across the slope do that too.
constexpr int plane_frequencies = 255, oblique_frequencies = 127;
// The rms at which the residual is taken: its cubic terms and its round-off are both negligible there.
constexpr double probing_rms = 1e-4;
// Of a step, as a share of the waves.
constexpr double march_tolerance = 0.02;

int samples_for(double spacing, double interval) {
  return static_cast<int>(std::clamp(std::round(2 * pi / (spacing * interval)), 1.0, 1e6));
}

/// A root that outgrows the band is a wave that runs upstream.
std::vector<std::vector<std::optional<SurfaceMode>>> modes_of(const Plant& plant, int last_m, double spacing,
                                                              int count, const Monitor& monitor) {
  std::vector<std::vector<std::optional<SurfaceMode>>> modes(last_m + 1);
  parallel_for(last_m + 1, monitor, [&](int m, const Monitor&) {
    modes[m] = surface_modes(plant, plant.grid.l(m), spacing, count);
    for (std::optional<SurfaceMode>& mode : modes[m]) {
      if (mode && -mode->k.imag() > 1.2 * plant.plate.growth + 1e-6) mode.reset();
    }
  });
  return modes;
}

double typical_speed(const std::vector<std::optional<SurfaceMode>>& modes, double spacing, const Film& film) {
  const std::size_t n = modes.size() / 5;
  const std::optional<SurfaceMode>& mode = modes[n];
  return mode ? (n + 1.0) * spacing / mode->k.real() : FilmConstants(film).wave_speed();
}

}  // namespace

WaveMarch::WaveMarch(const Plant& plant, int last_m, double top, double interval, const Monitor& monitor)
    : count_(last_m == 0 ? plane_frequencies : oblique_frequencies),
      last_m_(last_m),
      samples_(samples_for(top / count_, interval)),
      spacing_(2 * pi / (samples_ * interval)),
      modes_(modes_of(plant, last_m, spacing_, count_, monitor)),
      speed_(typical_speed(modes_[0], spacing_, plant.film)),
      plant_(record_plant(plant)),
      parities_(plant_.layout().parities()),
      residual_(plant_),
      y_(plant_.grid, plant_.layout().components()),
      y_t_(y_),
      f_(plant_.grid, plant_.layout().states()),
      rates_(Waves::Zero(count_, 2 * last_m + 1)),
      launches_(plant.inputs.size(), rates_),
      linear_(rates_) {
  const auto model = plant.linear();
  for (int m = -last_m; m <= last_m; ++m) {
    for (int n = 0; n < count_; ++n) {
      const std::optional<SurfaceMode>& wave = mode(n, m);
      if (!wave) continue;
      const double k = frequency(n) / speed_;
      rates_(n, m + last_m) = imaginary_unit * (wave->k - k);
      for (long input = 0; Waves & launches : launches_) launches(n, m + last_m) = wave->launch[input++];
      linear_(n, m + last_m) =
          (wave->receptivity * pencil_at(*model, k, plant.grid.l(std::abs(m)), frequency(n)) * wave->shape)
              .value();
    }
  }
  // The squares of the growing waves must change little in a step.
  longest_step_ = 0.4 / (rates_.col(last_m).head(count_ / 3).abs().maxCoeff() + 1e-9);
}

// With half as many points again as modes, squares do not alias.
Plant WaveMarch::record_plant(const Plant& plant) const {
  const int nz = plant.grid.nz() == 1 ? 1 : quick_size(3 * last_m_ + 2);
  return plant.on({{.length = 2 * pi * speed_ / spacing_, .width = plant.grid.period()},
                   3 * (count_ + 1),
                   nz,
                   plant.grid.reversed()});
}

WaveMarch::Waves WaveMarch::spread(double sigma, double centre) const {
  return Waves::NullaryExpr(count_, rates_.cols(), [&](Eigen::Index n, Eigen::Index column) -> Complex {
    const std::optional<SurfaceMode>& wave = mode(static_cast<int>(n), static_cast<int>(column) - last_m_);
    return wave ? std::exp(-0.5 * sigma * sigma * wave->k * wave->k) * phase(static_cast<int>(n), -centre)
                : 0;
  });
}

WaveMarch::Waves WaveMarch::launched(double sigma, double centre, double x, int input) const {
  return carried(launches_[input] * spread(sigma, centre), x - centre);
}

WaveMarch::Waves WaveMarch::readings(int slope) const {
  return Waves::NullaryExpr(count_, rates_.cols(), [&](Eigen::Index n, Eigen::Index column) {
    return reading_of(slope, frequency(static_cast<int>(n)) / speed_ - imaginary_unit * rates_(n, column));
  });
}

WaveMarch::Waves WaveMarch::carried(const Waves& waves, double distance) const {
  // No plate needs more, and the square must not overflow.
  const auto growth = [&](Complex rate) {
    return std::polar(std::exp(std::min(rate.real() * distance, 100.0)), rate.imag() * distance);
  };
  return waves * rates_.unaryExpr(growth);
}

WaveMarch::Waves WaveMarch::projected(const Waves& waves, const Waves* flows, int input) {
  const int states = f_.components();
  const auto for_each_wave = [&](const auto& body) {
    for (int n = 0; n < count_; ++n) {
      for (int m = -last_m_; m <= last_m_; ++m) {
        if (const std::optional<SurfaceMode>& wave = mode(n, m)) body(n, m, *wave);
      }
    }
  };
  const auto sign = [&](int m, int state) { return m < 0 ? parities_[state] : 1.0; };
  for_each_wave([&](int n, int m, const SurfaceMode& wave) {
    const Complex flow = flows != nullptr ? (*flows)(n, m + last_m_) : 0;
    for (int i = 0; i < y_.components(); ++i) {
      const Complex value =
          i < states ? sign(m, i) * (waves(n, m + last_m_) * wave.shape[i] + flow * wave.near_field(i, input))
          : i == states + input ? flow
                                : 0;
      y_.set(i, {n + 1, m}, value);
      y_t_.set(i, {n + 1, m}, Complex(0, -frequency(n)) * value);
    }
  });
  residual_({y_, y_t_}, f_);
  Waves terms = Waves::Zero(count_, rates_.cols());
  for_each_wave([&](int n, int m, const SurfaceMode& wave) {
    for (int i = 0; i < states; ++i)
      terms(n, m + last_m_) += sign(m, i) * wave.receptivity[i] * f_.get(i, {n + 1, m});
  });
  return terms;
}

WaveMarch::Waves WaveMarch::quadratic(const Waves& waves) {
  const double scale = probing_rms / rms(waves);
  return (projected(scale * waves, nullptr) / scale - linear_ * waves) / scale;
}

WaveMarch::Waves WaveMarch::scattered(const Waves& waves, const Waves& flows, int input) {
  const double of_waves = probing_rms / (rms(waves) + 1e-100), of_flows = probing_rms / (rms(flows) + 1e-100);
  Waves sum = 0 * waves;
  for (const double side : {-1, 1}) {
    const Waves blown = side * of_flows * flows;
    for (const double sign : {-1, 1}) sum += side * sign * projected(sign * of_waves * waves, &blown, input);
  }
  return sum / (4 * of_waves * of_flows);
}

// By an exponential Runge–Kutta method of second order, whose first stage gives the error.
bool WaveMarch::advance(Waves& waves, double distance, double& next_step, const Monitor& monitor) {
  const double shortest = 0.05 / frequency(count_);
  bool saturated = false;
  for (double left = distance; left > 1e-9 * distance && rms(waves) > 1e-100;) {
    monitor.throw_if_stopped();
    next_step = std::clamp(next_step, std::min(shortest, longest_step_), longest_step_);
    const double step = left / std::ceil(left / next_step - 1e-9);
    const Waves z = step * rates_, first = z.unaryExpr([](Complex at) { return mean_exponential(at); });
    const Waves second = first.binaryExpr(
        z, [](Complex mean, Complex at) { return squared(at) > 1e-10 ? (mean - 1.0) / at : 0.5; });
    const Waves terms = quadratic(waves), stage = waves + first * (z * waves + step * terms);
    const Waves correction = step * second * (quadratic(stage) - terms);
    const double error = rms(correction) / (march_tolerance * rms(waves));
    next_step = step * std::clamp(0.9 / std::sqrt(error + 1e-9), 0.2, 2.0);
    if (error > 4 && step > 1.001 * shortest) continue;
    waves = stage + correction;
    left -= step;
    if (rms(waves) < saturated_rms) continue;
    waves *= saturated_rms / rms(waves);
    saturated = true;
  }
  return saturated;
}

}  // namespace stillfilm
