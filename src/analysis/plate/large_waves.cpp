#include "analysis/plate/large_waves.hpp"

#include "analysis/plate/marched_stage.hpp"
#include "analysis/plate/plate_explanation.hpp"
#include "physics/plate/plate.hpp"

namespace stillfilm {
namespace {

/// It leaves room for the harmonics of whatever is large.
double top_of_record(const Plant& plant, const InletFlow& flow) {
  double top = plant.plate.highest_frequency > 0 ? 3 * plant.plate.highest_frequency : flow.cutoff();
  for (const InletFlow::Line& line : flow.lines()) top = std::max(top, 2.2 * line.frequency);
  return top;
}

/// At x = 0. Each wave has its mean energy and a random phase, and a line takes the nearest frequency.
WaveMarch::Waves inlet_record(const WaveMarch& march, const InletFlow& flow, const FourierGrid& grid) {
  const InletStrip strip(grid);
  const int last = march.last_m();
  const double spacing = march.frequency(0);
  WaveMarch::Waves flows = WaveMarch::Waves::Zero(march.count(), 2 * last + 1);
  Random random(1);
  for (int m = -last; m <= last; ++m) {
    for (int n = 0; n < march.count() && march.frequency(n) < flow.cutoff(); ++n)
      flows(n, m + last) = std::polar(std::sqrt(spacing * flow.noise_density(m, march.frequency(n))),
                                      2 * pi * random.uniform());
  }
  for (int m = 1; m <= last && grid.mirrored(); ++m) flows.col(last - m) = flows.col(last + m);
  for (const InletFlow::Line& line : flow.lines()) {
    const long n = std::clamp(std::lround(line.frequency / spacing), 1L, long{march.count()}) - 1;
    if (std::abs(line.m) <= last) flows(n, line.m + last) += line.flow / 2.0;
  }
  return flows * march.launched(strip.sigma, strip.centre, 0);
}

/// The two marches of one record.
class TwinMarch {
 public:
  /// `exact` is the linear rms at `places`.
  TwinMarch(WaveMarch& march, const WaveMarch::Waves& inlet, const std::vector<double>& places,
            const std::vector<double>& exact, const Monitor& monitor)
      : march_(march), places_(places), exact_(exact), monitor_(monitor), large_(inlet), small_(inlet) {}

  void pass(const MarchedStage& stage) {
    MarchedStage::Memory of_large{true}, of_small{};
    // The inlet's own actuator stands before x = 0.
    if (const double first = stage.rows()[0]; first < 0) {
      small_ = large_ = march_.carried(large_, first);
      x_ = first;
    }
    for (const double row : stage.rows()) {
      note_places_before(row);
      advance_to(std::max(row, x_));
      stage.act(large_, row, of_large);
      stage.act(small_, row, of_small);
      saturated_ = false;
    }
  }

  std::vector<double> finish() && {
    note_places_before(HUGE_VAL);
    return std::move(expected_);
  }

 private:
  void advance_to(double x) {
    // Saturated waves stay so until jets act on them.
    if (!saturated_) saturated_ = march_.advance(large_, x - x_, step_, monitor_);
    small_ = march_.carried(small_, x - x_);
    small_ /= std::max(1.0, 1e-50 * WaveMarch::rms(small_));
    x_ = x;
  }

  // The record's own error in the linear waves is put right, as far as those have not levelled off.
  void note_places_before(double end) {
    for (std::size_t i = expected_.size(); i < places_.size() && places_[i] < end; ++i) {
      advance_to(std::max(places_[i], x_));
      const double large = std::pow(WaveMarch::rms(large_), 2), small = std::pow(WaveMarch::rms(small_), 2);
      const double kept = large < small ? std::pow(large / small, 2) : 1;
      const double square = large + kept * (std::pow(std::min(exact_[i], 1e50), 2) - small);
      expected_.push_back(square < std::pow(saturated_rms, 2) ? std::sqrt(std::max(0.0, square))
                                                              : saturated_rms);
    }
  }

  WaveMarch& march_;
  const std::vector<double>&places_, &exact_;
  const Monitor& monitor_;
  WaveMarch::Waves large_, small_;
  double x_ = 0, step_ = HUGE_VAL;
  bool saturated_ = false;
  std::vector<double> expected_;
};

}  // namespace

LargeWaves::LargeWaves(const Rig& rig, const InletFlow& flow, std::optional<double> interval,
                       const Monitor& monitor)
    : march_(rig.plant, std::min(rig.plant.grid.max_m(), 2 * widest_growing_mode(rig.plant) + 1),
             top_of_record(rig.plant, flow), interval.value_or(1), monitor),
      inlet_(inlet_record(march_, flow, rig.plant.grid)) {}

std::vector<double> LargeWaves::with_law(const Rig& rig, const PlatePrediction& linear,
                                         const Monitor& monitor) {
  if (!linear.law) return linear.stable ? without_law(linear, monitor) : linear.with;
  TwinMarch twins(march_, inlet_, linear.x, linear.with, monitor);
  Random noise(2);
  for (int part = 0; part < std::ssize(linear.law->parts); ++part)
    twins.pass(MarchedStage(march_, rig, *linear.law, part, noise));
  return std::move(twins).finish();
}

std::vector<double> LargeWaves::without_law(const PlatePrediction& linear, const Monitor& monitor) {
  return TwinMarch(march_, inlet_, linear.x, linear.without, monitor).finish();
}

void expect_large_waves(PlatePrediction& prediction, const Rig& rig, const InletFlow& flow,
                        const Monitor& monitor) {
  LargeWaves large(rig, flow, prediction.law ? std::optional(prediction.law->timing.interval) : std::nullopt,
                   monitor);
  prediction.expected_without = large.without_law(prediction, monitor);
  prediction.expected_with = prediction.stable && !prediction.law ? prediction.expected_without
                                                                  : large.with_law(rig, prediction, monitor);
}

}  // namespace stillfilm
