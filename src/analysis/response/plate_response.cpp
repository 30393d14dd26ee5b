// A plate is stable, so its small plant is realised from its answer to a pulse. In continuous time that is
// done for the plant whose bilinear transform it is.
#include "analysis/response/rig_response.hpp"
#include "control/design/plate/linear_plate.hpp"
#include "control/design/plate/stages.hpp"
#include "control/design/plate/wiener_hopf.hpp"
#include "control/reduction/realisation.hpp"
#include "core/parallel.hpp"

namespace stillfilm {
namespace {

// In bands. Beyond them the response of the jets, and of the inlet, is faded out.
constexpr double last_jet_frequency = 10, last_inlet_frequency = 8;
constexpr int tried_frequencies = 48;

double worth_of(const Rig& rig, long jet) {
  return std::abs(rig.actuators.of(jet).worth(rig.plant.grid, rig.plant.film));
}

class PlateAnswers {
 public:
  PlateAnswers(const Rig& rig, const std::vector<Point>& outputs, bool sampled, const Monitor& monitor)
      : band(rig.plant.plate.highest_frequency > 0 ? rig.plant.plate.highest_frequency : 0.3),
        length(std::max(std::ranges::max(outputs, {}, &Point::x).x,
                        std::ranges::max(rig.jets, {}, &Point::x).x)),
        timing(sampled ? rig.timing() : Timing{}),
        rig_(rig),
        outputs_(outputs),
        plate_(rig.plant, rig.actuators, rig.plant.grid.max_m()),
        stretch_(plate_.stretch(length, monitor)),
        jet_rows_(rows_of(rig.jets, rig.actuators.drives)),
        output_rows_(rows_of(outputs)) {
    std::vector<JetRow> rows;
    rows.reserve(jet_rows_.size());
    for (const PointRow& row : jet_rows_) rows.push_back({row.x, rig.actuators.of(row.members[0])});
    std::vector<double> places = {0};
    for (const PointRow& row : output_rows_) places.push_back(row.x);
    sources_ = stretch_.sources(rows);
    waves_ = stretch_.waves_at(places, rig.sensors.slope);
    waves_.col(0) = stretch_.waves_at({0});
  }

  /// Sampling folds other frequencies onto this one.
  ComplexMatrix at(double frequency) const {
    ComplexMatrix sum = faded(frequency);
    // Samples of the inlet tell no faster waves, and an edge would ring for long.
    if (const double gap = pi - band * timing.interval; timing.sampled() && gap > 0)
      sum.rightCols(1) *= std::erfc(6 * (frequency - band) * timing.interval / gap - 3) / 2;
    for (int fold = 1;
         timing.sampled() && fold * 2 * pi / timing.interval - frequency < last_jet_frequency * band;
         ++fold) {
      const double turn = fold * 2 * pi / timing.interval;
      sum.leftCols(rig_.jets.size()) +=
          (faded(turn + frequency) + faded(turn - frequency).conjugate()).leftCols(rig_.jets.size());
    }
    return sum.conjugate();
  }

  /// What an error of each path is measured against: itself, but no less than a tenth of the strongest
  /// between the same rows, or than a tenth of a long wave's. So a sensor ahead of a jet is not held to 1% of
  /// nothing.
  Matrix sizes(const ComplexMatrix& values) const {
    Matrix size = values.cwiseAbs();
    size.rightCols(1) = size.rightCols(1).cwiseMax(0.1 * rig_.reading_of_waves());
    for (const PointRow& to : output_rows_) {
      for (const PointRow& from : jet_rows_) {
        auto part = size(to.members, from.members);
        part = Matrix(part).cwiseMax(0.1 *
                                     std::max(Matrix(part).maxCoeff(), 0.5 * rig_.reading_of_waves() *
                                                                           worth_of(rig_, from.members[0]) /
                                                                           rig_.plant.grid.width()));
      }
    }
    return size;
  }

  double band, length;
  Timing timing;

 private:
  /// For signals that go as exp(−iωt).
  ComplexMatrix faded(double frequency) const {
    const long jets = std::ssize(rig_.jets);
    ComplexMatrix sum = ComplexMatrix::Zero(std::ssize(outputs_), jets + 1);
    if (frequency > last_jet_frequency * band) return sum;
    const auto fade = [&](double last) { return std::erfc(12 * (frequency / (last * band) - 0.68)) / 2; };
    const Complex late = std::polar(1.0, frequency * timing.delay);
    const FourierGrid& grid = rig_.plant.grid;
    std::vector<Complex> pumps;
    pumps.reserve(rig_.actuators.groups.size());
    for (const ActuatorGroup& group : rig_.actuators.groups)
      pumps.push_back(late * group.response(timing.interval, frequency) * fade(last_jet_frequency));
    for (int m = 0; m <= stretch_.last_m(); ++m) {
      const ComplexMatrix h = stretch_.heights_at(waves_, sources_, m, {&frequency, 1});
      for (long row = 1; row < h.rows(); ++row) {
        for (const int output : output_rows_[row - 1].members) {
          if (m == 0 && frequency < last_inlet_frequency * band)
            sum(output, jets) = late * fade(last_inlet_frequency) * h(row, 0) / h(0, 0);
          for (long from = 1; from < h.cols(); ++from) {
            for (const int jet : jet_rows_[from - 1].members)
              sum(output, jet) += (m == 0 ? 1 : 2) *
                                  (rig_.actuators.of(jet).across(grid, m, rig_.jets[jet].z) *
                                   grid.across(m, outputs_[output].z))
                                      .real() *
                                  pumps[rig_.actuators.group_of(jet)] * h(row, from);
          }
        }
      }
    }
    return sum;
  }

  const Rig& rig_;
  const std::vector<Point>& outputs_;
  LinearPlate plate_;
  const PlateStretch& stretch_;
  std::vector<PointRow> jet_rows_, output_rows_;
  PlateStretch::Sources sources_;
  Matrix waves_;
};

/// The fade leaves a little before lag 0. This moves the first taps, by least squares, to make up for it at
/// the first `within` angles.
void mend_in_band(Matrix& taps, const OnCircle& response, int within) {
  const long outputs = taps.rows(), inputs = response[0].cols();
  const long lags = std::min(taps.cols() / inputs, 8L * response.count() / within);
  const OnCircle own(taps.cast<Complex>(), static_cast<int>(inputs), response.count());
  Matrix waves(2 * within, lags), misses(2 * within, outputs * inputs);
  for (int i = 0; i < within; ++i) {
    const Eigen::ArrayXd angles =
        Eigen::ArrayXd::LinSpaced(lags, 0, lags - 1.0) * 2 * pi * i / response.count();
    waves.middleRows(2L * i, 2) << angles.cos().transpose(), angles.sin().transpose();
    const ComplexRow miss = (response[i] - own[i]).reshaped().transpose();
    misses.middleRows(2L * i, 2) << miss.real(), miss.imag();
  }
  Matrix normal = waves.transpose() * waves;
  normal.diagonal().array() += 1e-6 * response.count();
  taps.leftCols(lags * inputs) +=
      solve_real(normal, waves.transpose() * misses).transpose().reshaped(outputs, lags * inputs);
}

/// `step` is the time of a tap.
Matrix pulses_of(const PlateAnswers& answers, const Rig& rig, double step, const Monitor& monitor) {
  const Timing& timing = answers.timing;
  const double passage =
      (answers.length + 150 + 10 * rig.plant.film.reynolds) * FilmConstants(rig.plant.film).slowness() +
      timing.delay + rig.actuators.largest(&ActuatorGroup::delay) +
      15 * rig.actuators.largest(&ActuatorGroup::lag);
  const int angles = quick_size((timing.sampled() ? 2.7 : 4) * passage / step + 64);
  const ComplexMatrix steady = answers.at(0);
  OnCircle response(static_cast<int>(steady.rows()), static_cast<int>(steady.cols()), angles);
  parallel_for(angles / 2 + 1, monitor, [&](int i, const Monitor&) {
    const double angle = 2 * pi * i / angles;
    response[(angles - i) % angles] =
        answers.at(timing.sampled() ? angle / step : 2 / step * std::abs(std::tan(angle / 2)));
    if (i > 0 && 2 * i < angles) response[i] = response[angles - i].conjugate();
  });
  Matrix taps = response.causal_taps().real();
  mend_in_band(taps, response,
               static_cast<int>(std::min(1.03 * answers.band * step / (2 * pi), 0.47) * angles) + 1);
  return taps;
}

SmallPlant in_continuous_time(const SmallPlant& plant) {
  const Matrix identity = Matrix::Identity(plant.a.rows(), plant.a.rows()),
               inverted = solve_real(plant.a + identity, identity);
  const double rate = 2 / plant.interval, root = std::sqrt(2 * rate);
  return {rate * (identity - 2 * inverted), root * inverted * plant.b, root * plant.c * inverted,
          plant.d - plant.c * inverted * plant.b};
}

/// With its states in order of importance. The waves' growth is first taken out, so that all paths are alike
/// in size.
SmallPlant largest_plant(Matrix taps, const Rig& rig, const std::vector<Point>& outputs, double step,
                         const Monitor& monitor) {
  const long inputs = std::ssize(rig.jets) + 1;
  const double growth = rig.plant.plate.growth;
  const Vector in = Vector::NullaryExpr(inputs, [&](long j) {
    return j + 1 < inputs ? rig.plant.grid.width() / worth_of(rig, j) * std::exp(growth * rig.jets[j].x) : 1;
  });
  const Vector out =
      Vector::NullaryExpr(std::ssize(outputs), [&](long i) { return std::exp(-growth * outputs[i].x); });
  const Matrix direct = taps.leftCols(inputs);
  taps = out.asDiagonal() * taps * in.replicate(taps.cols() / inputs, 1).asDiagonal();
  const Realisation found = realise_filter(without_tail(taps, inputs), inputs, monitor);
  return {found.a, found.b * in.cwiseInverse().asDiagonal(), out.cwiseInverse().asDiagonal() * found.c,
          direct, step};
}

}  // namespace

RigResponse plate_response(const Rig& rig, const std::vector<Point>& outputs, bool sampled,
                           const Monitor& monitor) {
  const PlateAnswers answers(rig, outputs, sampled, monitor);
  const double step = sampled ? answers.timing.interval : 1 / answers.band;
  RigResponse result{std::min(answers.band, 0.9 * pi / step)};
  const auto values_at = [&](const std::vector<double>& frequencies) {
    std::vector<ComplexMatrix> values(frequencies.size());
    parallel_for(std::ssize(values), monitor,
                 [&](int i, const Monitor&) { values[i] = answers.at(frequencies[i]); });
    return values;
  };
  if (sampled) {
    result.frequencies =
        response_frequencies(result.band, step,
                             answers.length * FilmConstants(rig.plant.film).slowness() +
                                 answers.timing.delay + rig.actuators.largest(&ActuatorGroup::delay),
                             std::ssize(outputs) * std::ssize(rig.jets));
    result.values = values_at(result.frequencies);
  }
  monitor.progress("realising", 0.1);
  const SmallPlant largest =
      largest_plant(pulses_of(answers, rig, step, monitor), rig, outputs, step, monitor);
  monitor.progress("realising", 0.8);

  std::vector<double> tried(tried_frequencies);
  for (int i = 0; i < tried_frequencies; ++i)
    tried[i] = result.band * (tried_frequencies - i) / tried_frequencies;
  const std::vector<ComplexMatrix> exact = values_at(tried);
  const auto plant_of_order = [&](long order, double enough) {
    SmallPlant plant{largest.a.topLeftCorner(order, order), largest.b.topRows(order),
                     largest.c.leftCols(order), largest.d, step};
    if (!sampled) plant = in_continuous_time(plant);
    plant.error = 0;
    for (int i = 0; i < tried_frequencies && plant.error <= enough; ++i) {
      monitor.throw_if_stopped();
      plant.error = std::max(
          plant.error,
          (plant.at(tried[i]) - exact[i]).cwiseAbs().cwiseQuotient(answers.sizes(exact[i])).maxCoeff());
    }
    return plant;
  };
  const long all = largest.a.rows();
  for (long order = std::min(all, 2L);; order = std::min(all, order + 1 + order / 16)) {
    result.plant = plant_of_order(order, order < all ? response_tolerance / 2 : HUGE_VAL);
    if (order == all || result.plant.error <= response_tolerance / 2) break;
  }
  monitor.progress("realising", 1);
  return result;
}

}  // namespace stillfilm
