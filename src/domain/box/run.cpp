#include "analysis/shape.hpp"
#include "case/build.hpp"
#include "domain/box/box.hpp"

namespace stillfilm {
namespace {

class JoinedEnds final : public FilmEnds {
 public:
  explicit JoinedEnds(const Rig& rig)
      : grid_(rig.plant.grid), objective_(rig.objective), q_(grid_.spectrum_size()) {}

  std::string_view way_to_smaller_waves() const override { return "start from smaller initial.waves"; }

  FilmGauge measure(Stepper& stepper, bool with_cost) override {
    const Spectrum& h = waves_of(stepper);
    FilmGauge gauge{.mean = grid_.mean(stepper.observe().height()),
                    .square = objective_.square_error(grid_, h)};
    if (with_cost && objective_.counts_flux) flux_waves_of(stepper, q_);
    if (with_cost) gauge.cost = objective_.film_cost(grid_, h, q_);
    return gauge;
  }

 private:
  FourierGrid grid_;
  Objective objective_;
  Spectrum q_;
};

}  // namespace

std::unique_ptr<FilmEnds> Box::ends_of(const Rig& rig) const { return std::make_unique<JoinedEnds>(rig); }

RunJudgement Box::judge(const FinishedRun& run, const Monitor& /*monitor*/) const {
  const Sample& last = run.series.back();
  VerdictContext context{
      .scales = Scales(run.c.film),
      .sensor_noise = run.law.controller ? run.c.sensors.noise / run.rig.reading_of_waves() : 0,
      .has_target = !run.rig.objective.target.empty()};
  if (const Dents* dents = run.law.chain.dents.get(); dents != nullptr && !dents->surface.empty()) {
    context.dented = true;
    // The steps and the steady film agree only so far.
    context.resolution =
        0.1 * accuracy_of(run.c) * std::sqrt(run.rig.plant.grid.mean_product(dents->surface, dents->surface));
  }
  if (run.predicted && (last.t > 0 || run.c.control.law == Law::none))
    context.predicted_growth = run.predicted->measure;
  return {last.departure ? judge_steering(run.series, grid_of(run.c), *run.law.chain.setpoint, context)
                         : judge_run(run.series, context),
          context.predicted_growth,
          run.predicted ? run.predicted->prediction.value().beyond.explanation : ""};
}

}  // namespace stillfilm
