#include <fmt/format.h>

#include <array>
#include <numeric>

#include "analysis/plate/plate_verdict.hpp"
#include "case/build.hpp"
#include "domain/plate/along_plate.hpp"
#include "domain/plate/plate.hpp"
#include "io/csv_writer.hpp"
#include "physics/forcing/fringe.hpp"
#include "physics/forcing/inlet.hpp"
#include "physics/plate/plate.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

class OpenEnds final : public FilmEnds {
 public:
  explicit OpenEnds(const Rig& rig)
      : plate_(rig.plant.grid.seen()),
        passage_(passage_time(plate_, rig.plant.film)),
        objective_(rig.objective),
        fringe_(rig.plant),
        transform_(rig.plant.grid),
        h_(plate_.own_field_size()) {
    const FourierGrid& box = rig.plant.grid;
    const double points = plate_.nx(), first = box.reversed() ? 1 : 0;
    if (box.crew().leads()) means_ = {1};
    for (int n = std::max(1, box.own_n().first); n < box.own_n().end(); ++n) {
      const double half = pi * n / box.nx();
      means_.push_back(2 * std::sin(points * half) / (points * std::sin(half)) *
                       std::polar(1.0, (points - 1 + 2 * first) * half));
    }
    if (rig.inlet.noise > 0 || !rig.inlet.waves.empty()) inlet_.emplace(rig.plant, rig.inlet);
  }

  std::vector<Forcing*> terms() override {
    if (inlet_) return {&fringe_, &*inlet_};
    return {&fringe_};
  }
  double longest_step(double accuracy) const override {
    return inlet_ ? inlet_->longest_step(accuracy) : HUGE_VAL;
  }
  void reseed(std::uint64_t seed) override {
    if (inlet_) inlet_->reseed(seed);
  }

  Stepper::Settings stepping(double accuracy, double tolerance) const override {
    return {.accuracy = accuracy, .tolerance = tolerance, .residence = passage_, .least_waves = 0};
  }
  // An inlet's noise fills the finest modes too, which does no harm among small waves.
  double harmless_square() const override { return 1e-3; }
  std::string_view way_to_smaller_waves() const override { return "weaken the inlet's waves and noise"; }

  FilmGauge measure(Stepper& stepper, bool /*with_cost*/) override {
    transform_.to_plate(waves_of(stepper), h_);
    std::array sums = {mean_over_plate(stepper.observe().height()),
                       std::inner_product(h_.begin(), h_.end(), h_.begin(), 0.0) / plate_.field_size(), 0.0,
                       objective_.film_cost(plate_, h_)};
    for (int j = 1; j <= plate_.own_rows().count; ++j)
      sums[2] += std::pow(h_[j * plate_.nx() - 1], 2) / plate_.nz();
    plate_.crew().sum(sums);
    return {.mean = sums[0], .square = sums[1], .outlet_square = sums[2], .cost = sums[3]};
  }

 private:
  double mean_over_plate(const Spectrum& h) const {
    double mean = 0;
    for (std::size_t n = 0; n < means_.size(); ++n)
      mean += (means_[n] * h[n * (h.size() / means_.size())]).real();
    return mean;
  }

  std::vector<Complex> means_;  // Of each plane wave, over the plate's points.
  FourierGrid plate_;
  double passage_;
  Objective objective_;
  Fringe fringe_;
  std::optional<InletForcing> inlet_;
  Transform transform_;
  Field h_;
};

std::vector<PassingWaves> waves_along(const FinishedRun& run) {
  std::vector<PassingWaves> waves(run.probes.plan().x.size());
  for (int i = 0; i < std::ssize(waves) && !run.broke_down; ++i) {
    waves[i] = passing_waves(run.probes, i);
    waves[i].speed += run.c.film.wall_speed;
  }
  return waves;
}

// A scalar starts as it is in a flat film.
void warn_of_old_liquid(const FinishedRun& run, bool controlled, const Monitor& monitor) {
  const double start = run.series.front().t, flushed = (controlled ? std::max(0.0, start) : start) +
                                                       flushing_time(grid_of(run.c), run.c.film);
  const bool waves = inlet_rms(run.c.inlet) > 0 || run.law.chain.acts();
  if (!waves || !run.c.initial.from.empty() ||
      settled_from(start, run.series.back().t) >= flushed * (1 - 1e-9))
    return;
  const Scales si(run.c.film);
  monitor.warn(fmt::format(
      "the transfer is averaged while the plate still holds liquid from the start, which leaves it at about "
      "t = {}; "
      "raise simulation.end to {}",
      si.time_text(std::round(flushed), 6), si.time_text(std::ceil(2 * flushed - std::max(0.0, start)), 6)));
}

void add_waves(RunJudgement& judged, const FinishedRun& run, const std::vector<PassingWaves>& waves) {
  const std::vector<double> x = facing_places(run.probes.plan().x, run.rig.plant.grid);
  Dataset along = run.predicted
                      ? predicted_along_plate(run.predicted->along_plate.value(), run.rig.plant.grid)
                      : Dataset{};
  if (!run.predicted) along.add("x", {"x"}, "streamwise position") = x;
  add_passing_waves(along, "x", waves);
  for (const RunTransfer& transfer : run.transfer)
    add_local_transfer(along, "x", transfer, run.probes.plan().x);
  judged.tables = {{"along_plate.csv", csv_table(along)}, {"spectra.csv", spectra_table(x, waves)}};
  judged.data.dimensions = {{"station", x.size()}};
  judged.data.add("station", {"station"}, "streamwise position at which the waves are measured") = x;
  add_passing_waves(judged.data, "station", waves);
  for (const RunTransfer& transfer : run.transfer)
    add_local_transfer(judged.data, "station", transfer, run.probes.plan().x);

  const PassingWaves& outlet = waves.back();
  judged.summary["run"]["waves"] = {{"frequency", outlet.frequency},
                                    {"speed", outlet.speed},
                                    {"crest", outlet.crest},
                                    {"trough", outlet.trough}};
  const Scales si(run.c.film);
  judged.summary["si"].update({{"wave_frequency_hz", outlet.frequency / (2 * pi * si.seconds)},
                               {"wave_speed_m_per_s", outlet.speed * si.metres / si.seconds},
                               {"crest_m", outlet.crest * si.metres},
                               {"trough_m", outlet.trough * si.metres}});
}

}  // namespace

// The readings resolve ten harmonics of the quickest wave that grows or is forced.
ProbePlan Plate::probes(const Rig& rig) const {
  double top = std::max(0.05, rig.plant.plate.highest_frequency);
  for (const InletWave& wave : rig.inlet.waves) top = std::max(top, std::abs(wave.frequency));
  return {places_along(rig), 0.3 / top};
}

std::unique_ptr<FilmEnds> Plate::ends_of(const Rig& rig) const { return std::make_unique<OpenEnds>(rig); }

RunJudgement Plate::judge(const FinishedRun& run, const Monitor& monitor) const {
  PlateContext context{inlet_rms(run.c.inlet), passage_time(grid_of(run.c), run.c.film),
                       run.law.chain.links && run.series.back().t > 0, run.rig.plant.plate.absolute};
  context.scales = Scales(run.c.film);
  context.noisy = run.c.inlet.noise > 0;
  if (run.predicted && context.inlet_rms > 0) context.prediction = run.predicted->along_plate;
  const std::vector<PassingWaves> waves = waves_along(run);
  if (run.law.chain.schedule || !run.rig.draught.positions.empty()) {
    context.disturbed = 0;
    for (const PassingWaves& passing : waves) context.disturbed = std::fmax(*context.disturbed, passing.rms);
  }
  if (context.inlet_rms == 0 && amplifies_round_off(run.rig.plant)) {
    monitor.warn(
        "inlet.noise = 0: so long a plate amplifies round-off into waves, which then say nothing of a real "
        "rig; give the noise that yours has");
  }
  if (!run.transfer.empty()) warn_of_old_liquid(run, context.controlled, monitor);
  RunJudgement judged{judge_plate(run.series, context, run.broke_down ? Monitor() : monitor)};
  const double rms = run.broke_down ? NAN : outlet_rms(run.series);
  judged.summary["run"]["outlet_rms"] = rms;
  judged.summary["si"]["outlet_rms_m"] = rms * context.scales.metres;
  if (context.noisy) {
    const double error = run.broke_down ? NAN : outlet_rms_error(run.series);
    judged.summary["run"]["outlet_rms_error"] = error;
    judged.summary["si"]["outlet_rms_error_m"] = error * context.scales.metres;
  }
  add_waves(judged, run, waves);
  return judged;
}

}  // namespace stillfilm
