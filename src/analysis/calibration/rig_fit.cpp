#include "analysis/calibration/rig_fit.hpp"

#include <fmt/format.h>

#include <deque>

#include "control/design/plate/stages.hpp"
#include "core/parallel.hpp"
#include "linalg/least_squares.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// The standard deviation of a crossing's own relative shift in k: for each unit of the mean of (h − 1)², and
// for what a grid of polynomials leaves.
constexpr double shift_of_large_waves = 6, least_shift = 2e-5;
// The film takes some way to settle behind a step in its flow, which the parallel model misses. For each unit
// of the step, these are the standard deviations of the shift, and of the error in the jets' waves. Fitting
// those would only move the keys further, so they are all but held, and count in the keys' errors.
constexpr double shift_of_step = 0.03, jets_error_of_step = 1, held = 0.01;
constexpr int error_blocks = 32, weighings = 3;

double spread_of(const Crossing& crossing) {
  return shift_of_large_waves * crossing.variance_on_way() + least_shift;
}

class RigFitter {
 public:
  RigFitter(const Rig& rig, const LogSpectra& log, const std::vector<Unknown>& unknowns,
            const GuessOf& guess_of, const Monitor& monitor)
      : rig_(rig),
        log_(log),
        unknowns_(unknowns),
        guess_of_(guess_of),
        monitor_(monitor),
        own_(std::ssize(unknowns)) {}

  RigFit fit() && {
    find_crossings();
    choose_crossings();
    Vector x = Vector::Zero(own_ + 4 * std::ssize(used_)), steps = Vector::Constant(x.size(), 1e-2);
    count_modes(guess_of_(x));
    resolve_waves(x);
    for (long i = 0; i < own_; ++i) {
      steps[i] = 1e-6 * unknowns_[i].prior;
      monitor_.progress("fitting", 0.4 * i / own_);
      search(i, x);
    }
    LeastSquaresFit found;
    for (int round = 0; round < weighings; ++round) {
      monitor_.progress("fitting", 0.4 + 0.2 * round);
      resolve_waves(x);
      for (long i = 0; i < std::ssize(used_); ++i) used_[i]->crossing.weigh(predicted(i, x));
      found = least_squares([&](const Vector& at) { return residuals(at); }, x, steps);
      x = found.x;
    }
    monitor_.progress("fitting", 1);
    describe(x);
    find_errors(found);
    return std::move(fit_);
  }

 private:
  bool works(int jet) const {
    return std::ranges::count(rig_.actuators.dead, jet) == 0 && log_.commands.col(jet).norm() > 0;
  }

  // Close to a jet the film has other waves too, which inertia carries some way down.
  bool is_beside_jet(double x) const {
    const double reach = near_field_reach(rig_.plant);
    for (int jet = 0; jet < std::ssize(rig_.jets); ++jet) {
      const double behind = x - rig_.jets[jet].x;
      if (works(jet) && behind > -0.7 * reach && behind < reach + rig_.plant.film.reynolds) return true;
    }
    return false;
  }

  std::vector<int> jets_between(double from, double to) const {
    std::vector<int> jets;
    for (const PointRow& row : rows_of(rig_.jets)) {
      if (row.x > from && row.x < to)
        std::ranges::copy_if(row.members, std::back_inserter(jets), [&](int jet) { return works(jet); });
    }
    return jets;
  }

  void find_crossings() {
    std::vector<PointRow> rows = rows_of(rig_.sensors.positions);
    for (PointRow& row : rows) {
      std::erase_if(row.members, [&](int sensor) {
        return std::ranges::count(rig_.sensors.dead, sensor) > 0 ||
               !(log_.sensors[sensor].variance > 1e-28) ||
               2 * std::ranges::count(log_.sensors[sensor].lost, true) >
                   std::ssize(log_.sensors[sensor].lost);
      });
      if (!is_beside_jet(row.x)) continue;
      fit_.beside_jets.insert(fit_.beside_jets.end(), row.members.begin(), row.members.end());
      row.members.clear();
    }
    std::erase_if(rows, [](const PointRow& row) { return row.members.empty(); });
    for (std::size_t i = 1; i < rows.size(); ++i) {
      fit_.crossings.push_back(
          {{log_, rig_, rows[i - 1].members, rows[i].members, jets_between(rows[i - 1].x, rows[i].x)}, true});
    }
    if (rows.size() == 1 && !jets_between(-HUGE_VAL, rows[0].x).empty())
      fit_.crossings.push_back({{log_, rig_, {}, rows[0].members, jets_between(-HUGE_VAL, rows[0].x)}, true});
    if (!fit_.crossings.empty()) return;
    throw InputError(
        fmt::format("sensors.positions: calibrate compares the waves at two places along the plate, or at "
                    "one behind a jet "
                    "with dither, but the log has readings that vary at {}{}",
                    rows.empty() ? "none" : "only one",
                    fit_.beside_jets.empty() ? "" : ", leaving out those that are close to a working jet"));
  }

  void choose_crossings() {
    const RigGuess given = guess_of_(Vector::Zero(own_));
    const double needed = 2 * fit_.crossings[0].crossing.length(given) + 400 / log_.frequency(log_.bins());
    std::erase_if(fit_.crossings, [&](const FittedCrossing& one) {
      return one.crossing.usable() * log_.duration * log_.frequency(log_.bins()) < 250;
    });
    if (fit_.crossings.empty()) {
      const Scales si(rig_.plant.film);
      throw InputError(
          fmt::format("the log lasts {}, and has too little in one piece for waves to be followed between "
                      "the sensors; record "
                      "at least {} without long gaps, and better ten times that",
                      si.time_text(log_.duration), si.time_text(needed)));
    }
    const auto size = [](const FittedCrossing& one) { return one.crossing.wave_variance(); };
    const double most = std::max(largest_fitted_rms * largest_fitted_rms,
                                 size(*std::ranges::min_element(fit_.crossings, {}, size)));
    for (FittedCrossing& one : fit_.crossings) {
      one.used = size(one) <= most;
      if (one.used) used_.push_back(&one);
    }
  }

  /// As far as any of them outlasts the shortest way from a sensor or a jet to a sensor.
  void count_modes(const RigGuess& guess) {
    double shortest = HUGE_VAL;
    for (const FittedCrossing* one : used_) {
      const Crossing& crossing = one->crossing;
      shortest = std::min(shortest, crossing.length(guess));
      if (!crossing.jets.empty())
        shortest = std::min(shortest, guess.sensors[crossing.to[0]].x - guess.jets[crossing.jets.back()].x);
    }
    fit_.given_waves = guessed_waves(rig_.plant, guess, 0, log_);
    while (modes_ <= rig_.plant.grid.max_m() &&
           guessed_waves(rig_.plant, guess, modes_, log_).k.imag().minCoeff() * shortest < 6)
      ++modes_;
  }

  // Most unknowns leave the film as it is, so its waves are kept.
  const WaveTable& waves_of(const RigGuess& guess) {
    const std::array key = {guess.film.reynolds, guess.film.capillary, guess.film.angle_rad,
                            guess.units.length, guess.units.time};
    for (const auto& [known, table] : tables_) {
      if (known == key) return table;
    }
    if (tables_.size() > own_ + 1) tables_.pop_front();
    WaveTable table(modes_);
    parallel_for(modes_, monitor_,
                 [&](int m, const Monitor&) { table[m] = guessed_waves(rig_.plant, guess, m, log_); });
    return tables_.emplace_back(key, std::move(table)).second;
  }

  void resolve_waves(const Vector& x) {
    const RigGuess guess = guess_of_(x);
    for (FittedCrossing* one : used_) one->crossing.resolve_waves(guess, waves_of(guess));
  }

  ComplexMatrix predicted(long index, const Vector& x) {
    monitor_.throw_if_stopped();
    const RigGuess guess = guess_of_(x);
    const Crossing& crossing = used_[index]->crossing;
    const auto errors = x.segment<4>(own_ + 4 * index);
    return crossing.predicted(guess, waves_of(guess), spread_of(crossing) * Complex(errors[0], errors[1]),
                              held * crossing.flow_step(guess) * Complex(errors[2], errors[3]));
  }

  /// Where the strongest waves are.
  double typical_wavenumber() const {
    const Vector power = used_[0]->crossing.measured().rowwise().squaredNorm();
    return std::max(0.02, power.dot(fit_.given_waves.k.real()) / power.sum());
  }

  // Waves repeat, so a phase that is a whole turn off is a minimum too.
  void search(long index, Vector& x) {
    const Unknown& unknown = unknowns_[index];
    if (unknown.range == 0) return;
    double turn = unknown.pace * typical_wavenumber() * unknown.range, longest = 1;
    for (const FittedCrossing* one : used_) longest = std::max(longest, one->crossing.length(guess_of_(x)));
    if (unknown.along_way) turn *= longest;
    const int side = std::clamp(static_cast<int>(turn / 0.7) + 1, 2, 100);
    double least = HUGE_VAL;
    Vector trial = x;
    for (int i = 0; i <= 2 * side; ++i) {
      trial[index] = unknown.range * (i % 2 == 0 ? i / 2 : -(i + 1) / 2) / side;
      double cost = 0;
      for (long j = 0; j < std::ssize(used_); ++j)
        cost += std::log(used_[j]->crossing.residuals(predicted(j, trial)).squaredNorm() + 1e-300);
      // The nearer of two that are alike wins.
      if (!(cost < least - 0.01)) continue;
      least = cost;
      x[index] = trial[index];
    }
  }

  /// The bins of each crossing and sensor, as real and imaginary parts, and last the priors.
  Vector residuals(const Vector& x) {
    std::vector<double> all;
    for (long i = 0; i < std::ssize(used_); ++i) {
      const ComplexMatrix own = used_[i]->crossing.residuals(predicted(i, x));
      const auto* parts = reinterpret_cast<const double*>(own.data());
      all.insert(all.end(), parts, parts + 2 * own.size());
    }
    for (long i = 0; i < x.size(); ++i) all.push_back(i < own_ ? x[i] / unknowns_[i].prior : x[i]);
    return Vector::Map(all.data(), std::ssize(all)).unaryExpr([](double r) {
      return std::abs(r) < 1e50 ? r : 1e50;
    });
  }

  void describe(const Vector& x) {
    fit_.values = x.head(own_);
    fit_.guess = guess_of_(x);
    fit_.waves = waves_of(fit_.guess);
    for (long i = 0; FittedCrossing & one : fit_.crossings) {
      if (one.used) {
        one.prediction = predicted(i++, x);
      } else {
        one.crossing.resolve_waves(fit_.guess, fit_.waves);
        one.prediction = one.crossing.predicted(fit_.guess, fit_.waves);
      }
      one.crossing.weigh(one.prediction);
      one.agreement = one.crossing.agreement(one.prediction);
    }
  }

  /// The covariance of the sum of squares' gradient, from how it scatters between stretches of the log. That
  /// holds where the errors come in bursts, or are shared between sensors.
  Matrix scatter_of(const LeastSquaresFit& found) const {
    const long count = found.x.size(), bins = log_.bins();
    const auto signal_of = [&](const double* parts) {
      return log_.in_time(ComplexVector::Map(reinterpret_cast<const Complex*>(parts), bins));
    };
    Matrix gradients = Matrix::Zero(error_blocks, count);
    const double blocks_a_sample = error_blocks * 2 * pi / (log_.spacing() * log_.duration * log_.samples());
    for (long first = 0; first < found.residuals.size() - count; first += 2 * bins) {
      const ComplexVector left = signal_of(&found.residuals[first]);
      for (long i = 0; i < count; ++i) {
        const Vector products = signal_of(&found.jacobian(first, i)).conjugate().cwiseProduct(left).real();
        for (long t = 0; t < products.size(); ++t)
          gradients(std::min<long>(error_blocks - 1, static_cast<long>(t * blocks_a_sample)), i) +=
              products[t];
      }
    }
    // The blocks' own mean is fitted, and so few of them give a distribution with longer tails than a normal
    // one.
    return gradients.transpose() * gradients * error_blocks / (error_blocks - 4.0);
  }

  void find_errors(const LeastSquaresFit& found) {
    const long count = found.x.size();
    double squares = found.x.tail(count - own_).squaredNorm(), freedom = 0;
    for (const FittedCrossing* one : used_) {
      squares += one->agreement.squares;
      freedom += one->agreement.freedom;
    }
    // A steady misfit is an error of the model, which no scatter shows.
    const double excess = squares > freedom + 4 * std::sqrt(2 * freedom) ? squares / freedom : 1;
    Matrix priors = found.jacobian.bottomRows(count);
    for (long first = own_; const FittedCrossing* one : used_) {
      const double step = one->crossing.flow_step(fit_.guess);
      priors.middleRows(first, 2) *= std::hypot(1, shift_of_step * step / spread_of(one->crossing));
      priors.middleRows(first + 2, 2) *= jets_error_of_step / held;
      first += 4;
    }
    const Matrix curvature = found.jacobian.transpose() * found.jacobian;
    const Matrix inverted = solve_real(curvature, Matrix::Identity(count, count));
    const Matrix scatter = excess * scatter_of(found) + priors.transpose() * priors;
    fit_.covariance = (inverted * scatter * inverted).topLeftCorner(own_, own_);
    const Matrix among = inverted.topLeftCorner(own_, own_);
    fit_.errors_alone = fit_.covariance.diagonal()
                            .cwiseQuotient(among.diagonal().cwiseProduct(
                                solve_real(among, Matrix::Identity(own_, own_)).diagonal()))
                            .cwiseSqrt();
  }

  const Rig& rig_;
  const LogSpectra& log_;
  const std::vector<Unknown>& unknowns_;
  const GuessOf& guess_of_;
  const Monitor& monitor_;
  long own_;  // The unknowns are followed by four for the errors of each crossing.
  int modes_ = 1;
  RigFit fit_;
  std::vector<FittedCrossing*> used_;
  std::deque<std::pair<std::array<double, 5>, WaveTable>> tables_;
};

}  // namespace

double top_of_fit(const Plant& plant) {
  return std::max(1.3 * plant.plate.highest_frequency, 0.2 * FilmConstants(plant.film).wave_speed());
}

RigFit fit_rig(const Rig& rig, const LogSpectra& log, const std::vector<Unknown>& unknowns,
               const GuessOf& guess_of, const Monitor& monitor) {
  return RigFitter(rig, log, unknowns, guess_of, monitor).fit();
}

}  // namespace stillfilm
