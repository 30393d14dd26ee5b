#include "analysis/calibration/crossing.hpp"

#include <map>

#include "control/design/plate/plate_stretch.hpp"
#include "control/design/plate/stages.hpp"

namespace stillfilm {
namespace {

constexpr int agreement_bands = 6;

double mean_x(const std::vector<Point>& points, const std::vector<int>& members) {
  double sum = 0;
  for (const int i : members) sum += points[i].x;
  return sum / std::ssize(members);
}

}  // namespace

Crossing::Crossing(const LogSpectra& log, const Rig& rig, std::vector<int> first_row,
                   std::vector<int> second_row, std::vector<int> jets_between)
    : from(std::move(first_row)),
      to(std::move(second_row)),
      jets(std::move(jets_between)),
      log_(&log),
      rig_(&rig),
      weights_(Vector::NullaryExpr(log.bins(), [&](long bin) { return log.in_band(bin) ? 1.0 : 0.0; })) {
  std::vector<int> both = from;
  both.insert(both.end(), to.begin(), to.end());
  // No wave that matters is slower than the surface.
  window_ = log.window(both, length({.sensors = rig.sensors.positions, .jets = rig.jets}) *
                                     FilmConstants(rig.plant.film).slowness() +
                                 rig.sensors.delay + rig.actuators.largest(&ActuatorGroup::delay));
  measured_ = windowed(log.readings(Eigen::indexing::all, to));
}

double Crossing::length(const RigGuess& guess) const {
  return mean_x(guess.sensors, to) - (from.empty() ? guess.jets[jets[0]].x : mean_x(guess.sensors, from));
}

double Crossing::variance_of(const std::vector<int>& row) const {
  double sum = 0;
  for (const int sensor : row) sum += log_->wave_variance(sensor) / std::ssize(row);
  return sum / std::pow(rig_->reading_of_waves(), 2);
}

double Crossing::wave_variance() const { return std::max(variance_of(from), variance_of(to)); }

double Crossing::variance_on_way() const {
  const double first = variance_of(from) + 1e-3 * variance_of(to) + 1e-30, second = variance_of(to) + 2e-30;
  return std::abs(second / first - 1) < 1e-3 ? first : (second - first) / std::log(second / first);
}

// The modes are expected to have come from the inlet alike, and to be as strong together as was measured.
void Crossing::resolve_waves(const RigGuess& guess, const WaveTable& waves) {
  const long last = std::ssize(waves) - 1, count = std::ssize(from);
  arriving_ = ComplexMatrix::Zero(log_->bins(), 2 * last + 1);
  if (from.empty()) return;
  const ComplexMatrix readings = log_->readings(Eigen::indexing::all, from);
  const Vector power = log_->smoothed(readings.rowwise().squaredNorm() / count);
  const ComplexMatrix across = ComplexMatrix::NullaryExpr(count, 2 * last + 1, [&](long i, long mode) {
    return rig_->plant.grid.across(static_cast<int>(mode - last), guess.sensors[from[i]].z);
  });
  const double x = mean_x(guess.sensors, from);
  for (long bin = 0; bin < log_->bins(); ++bin) {
    Vector shares = Vector::NullaryExpr(
        2 * last + 1, [&](long mode) { return -2 * x * waves[std::abs(mode - last)].k[bin].imag(); });
    shares = (shares.array() - shares.maxCoeff()).cwiseMax(-14).exp();
    shares *= std::max(power[bin] - log_->noise_in_bin, 0.02 * power[bin]) / shares.sum();
    const ComplexMatrix weighted = across * shares.asDiagonal();
    ComplexMatrix covariance = weighted.lazyProduct(across.adjoint());
    covariance.diagonal().array() += log_->noise_in_bin + 1e-9 * power[bin] + 1e-100;
    arriving_.row(bin) =
        (weighted.adjoint().lazyProduct(solve(covariance, readings.row(bin).transpose()))).transpose();
  }
}

double Crossing::flow_step(const RigGuess& guess) const {
  const double end = mean_x(guess.sensors, to);
  return std::abs(flow_change_at(end, guess, *rig_, *log_) -
                  flow_change_at(end - length(guess) - 1e-9, guess, *rig_, *log_));
}

double Crossing::change_along(double start, double end, const RigGuess& guess) const {
  double sum = 0;
  for (const PointRow& row : rows_of(guess.jets)) {
    if (row.x <= start || row.x >= end) continue;
    sum += (row.x - start) * flow_change_at(start, guess, *rig_, *log_);
    start = row.x;
  }
  return sum + (end - start) * flow_change_at(start, guess, *rig_, *log_);
}

ComplexMatrix Crossing::predicted(const RigGuess& guess, const WaveTable& waves, Complex shift,
                                  Complex jets_error) const {
  const FourierGrid& grid = rig_->plant.grid;

  const long last = std::ssize(waves) - 1;
  const ComplexMatrix pumps = ComplexMatrix::NullaryExpr(
      jets.empty() ? 0 : log_->bins(), guess.actuators.count(), [&](long bin, long g) {
        const double frequency = log_->frequency(bin);
        const ActuatorGroup& group = guess.actuators.groups[g];
        return (1.0 + jets_error) * std::polar(group.strength, frequency * guess.delay) *
               group.response(log_->interval, frequency);
      });
  const double end = mean_x(guess.sensors, to);
  const auto change_at = [&](double x) { return flow_change_at(x, guess, *rig_, *log_); };
  ComplexMatrix sum = ComplexMatrix::Zero(log_->bins(), std::ssize(to));
  for (long size = 0; size <= last; ++size) {
    const Eigen::ArrayXcd k = waves[size].k + shift * waves[size].k.real();
    // Points of one row share their x, and so their phases.
    std::map<double, Eigen::ArrayXcd> known;
    const auto turned = [&](double distance) -> const Eigen::ArrayXcd& {
      const auto [entry, is_new] = known.try_emplace(distance);
      if (is_new) entry->second = (imaginary_unit * distance * k).exp();
      return entry->second;
    };
    // From `start` to the second row. A wave's flow carries on, where the mean flow changes its speed.
    std::map<double, Eigen::ArrayXcd> ways;
    const auto carried_from = [&](double start) -> const Eigen::ArrayXcd& {
      const auto [entry, is_new] = ways.try_emplace(start);
      if (!is_new) return entry->second;
      entry->second = turned(end - start) * std::exp(-2.0 / 3 * (change_at(end) - change_at(start)));
      if (waves[size].k_by_flow.size() > 0)
        entry->second *=
            (imaginary_unit * change_along(start, end, guess) * waves[size].k_by_flow.array()).exp();
      return entry->second;
    };
    // The waves are counted as the sensors read them.
    std::vector<Eigen::ArrayXcd> launched;
    for (long g = 0; g < pumps.cols() && !jets.empty(); ++g) {
      const ActuatorGroup& group = guess.actuators.groups[g];
      launched.emplace_back(pumps.col(g).array() * waves[size].launch.col(group.input).array() *
                            (-0.5 * std::pow(group.size.sigmas(grid)[0], 2) * k * k).exp() *
                            k.unaryExpr([&](Complex own) { return reading_of(rig_->sensors.slope, own); }));
    }
    for (long m = -size; m <= size; m += std::max(1L, 2 * size)) {
      Eigen::ArrayXcd wave = arriving_.col(m + last).array() * carried_from(end - length(guess));
      for (const int jet : jets) {
        wave += guess.actuators.of(jet).across(grid, m, guess.jets[jet].z) *
                launched[guess.actuators.group_of(jet)] * log_->commands.col(jet).array() *
                carried_from(guess.jets[jet].x) * std::exp(-2.0 / 3 * change_at(guess.jets[jet].x));
      }
      for (long i = 0; i < sum.cols(); ++i) {
        const Point sensor = guess.sensors[to[i]];
        sum.col(i).array() += grid.across(m, sensor.z) * wave * turned(sensor.x - end);
      }
    }
  }
  return sum;
}

ComplexMatrix Crossing::windowed(const ComplexMatrix& spectra) const {
  ComplexMatrix result(spectra.rows(), spectra.cols());
  for (long i = 0; i < spectra.cols(); ++i) result.col(i) = log_->through(window_, spectra.col(i));
  return result;
}

ComplexMatrix Crossing::unexplained(const ComplexMatrix& prediction) const {
  return measured_ - windowed(prediction);
}

void Crossing::weigh(const ComplexMatrix& prediction) {
  const Vector power = log_->smoothed(unexplained(prediction).rowwise().squaredNorm() / prediction.cols());
  const double share = window_.squaredNorm() / window_.size();
  for (long bin = 0; bin < log_->bins(); ++bin)
    weights_[bin] = log_->in_band(bin) ? std::sqrt(2 * share / (power[bin] + 1e-100)) : 0;
}

Agreement Crossing::agreement(const ComplexMatrix& prediction) const {
  const ComplexMatrix expected = windowed(prediction), left = measured_ - expected;
  const Vector weights = weights_.cwiseAbs2(),
               strengths = weights.cwiseProduct(expected.rowwise().squaredNorm());
  Agreement result{.explained = 1 - left.squaredNorm() / (measured_.squaredNorm() + 1e-300),
                   .strength = strengths.sum()};
  // In bands of equal weight, what is left is regressed on the prediction.
  Complex product = 0;
  double strength = 0;
  for (long bin = 0; bin < log_->bins(); ++bin) {
    product += weights[bin] * expected.row(bin).dot(left.row(bin));
    strength += strengths[bin];
    if (!(strength > 0.99 * result.strength / agreement_bands) && bin + 1 < log_->bins()) continue;
    result.squares += squared(product) / (strength + 1e-300);
    result.freedom += 2;
    product = strength = 0;
  }
  result.misfit = std::sqrt(std::max(0.0, result.squares - result.freedom) / (result.strength + 1e-300));
  return result;
}

}  // namespace stillfilm
