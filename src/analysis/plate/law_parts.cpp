#include "analysis/plate/law_parts.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "control/design/plate/flow_bank.hpp"
#include "control/design/plate/stages.hpp"
#include "linalg/winding.hpp"

namespace stillfilm {
namespace {

/// The loop of one class of modes, at any angles.
class StageLoop {
 public:
  StageLoop(const SpanClasses& classes, int index, const LawPart& law, const Matrix& echo)
      : cancel_(classes.for_class(index, law.cancel, classes.jets, classes.sensors)),
        real_(classes.for_class(index, echo, classes.sensors, classes.jets)),
        believed_(classes.for_class(index, law.echo, classes.sensors, classes.jets)),
        own_(classes.for_class(index, law.own, classes.jets, classes.jets)),
        forecast_(classes.for_class(index, law.dead.isZero() ? Matrix() : law.forecast, classes.sensors,
                                    classes.sensors)),
        answer_(classes.for_class(index, law.dead.isZero() ? Matrix() : law.answer, classes.sensors,
                                  classes.jets)),
        // Faults that differ from point to point leave one class, whose cell is the whole layout.
        shares_(ComplexVector::NullaryExpr(
            classes.jets.size(),
            [&](long c) { return law.actuators.share(classes.jets.points[c * classes.order]); })),
        dead_(law.dead.head(classes.sensors.size())) {}

  struct Closed {
    OnCircle filter;
    std::vector<Complex> log_determinants;
  };

  /// At `count` even angles from `first` on.
  Closed around(double first, int count) const {
    const long jets = shares_.size(), sensors = dead_.size();
    const auto on_circle = [&](ComplexMatrix taps, long inputs) {
      for (long lag = 1; first != 0 && lag < taps.cols() / inputs; ++lag)
        taps.middleCols(lag * inputs, inputs) *= std::polar(1.0, first * static_cast<double>(lag));
      return OnCircle(taps, static_cast<int>(inputs), count);
    };
    Closed closed{on_circle(cancel_, sensors), std::vector<Complex>(count)};
    const OnCircle real = on_circle(real_, jets), believed = on_circle(believed_, jets),
                   own = on_circle(own_, jets), forecast = on_circle(forecast_, sensors),
                   answer = on_circle(answer_, jets);
    for (int i = 0; i < count; ++i) {
      auto filter = closed.filter[i];
      ComplexMatrix difference = ComplexMatrix::Identity(jets, jets) - own[i];
      if (!dead_.isZero()) {
        // The forecast takes the place of a dead sensor's readings.
        const ComplexMatrix identity = ComplexMatrix::Identity(sensors, sensors);
        const ComplexMatrix filling =
            identity - std::polar(1.0, first + 2 * pi * i / count) * dead_.asDiagonal() * forecast[i];
        closed.log_determinants[i] = log_determinant(filling);
        const ComplexMatrix filled = filter * solve(filling, identity), lost = filled * dead_.asDiagonal();
        difference -= lost * answer[i];
        filter = filled - lost;
      }
      difference -= filter * (real[i] * shares_.asDiagonal() - believed[i]);
      closed.log_determinants[i] += log_determinant(difference);
      filter = shares_.asDiagonal() * solve(difference, filter);
    }
    return closed;
  }

  /// At these places, counted in the spacing of the angles at which they are `known`.
  std::vector<Complex> log_determinants(const std::vector<double>& places,
                                        const std::vector<Complex>& known) const {
    // One transform serves all the places that lie alike between those angles, and pays if they are many.
    constexpr std::size_t worth_a_transform = 32;
    const int count = static_cast<int>(known.size());
    std::map<double, std::vector<std::size_t>> by_fraction;
    for (std::size_t i = 0; i < places.size(); ++i)
      by_fraction[places[i] - std::floor(places[i])].push_back(i);
    std::vector<Complex> values(places.size());
    for (const auto& [fraction, members] : by_fraction) {
      if (fraction > 0 && members.size() < worth_a_transform) {
        for (const std::size_t i : members)
          values[i] = around(2 * pi * places[i] / count, 1).log_determinants[0];
        continue;
      }
      const std::vector<Complex> all =
          fraction == 0 ? known : around(2 * pi * fraction / count, count).log_determinants;
      for (const std::size_t i : members) values[i] = all[static_cast<int>(places[i]) % count];
    }
    return values;
  }

 private:
  ComplexMatrix cancel_, real_, believed_, own_, forecast_, answer_;
  ComplexVector shares_, dead_;
};

}  // namespace

std::optional<FilterForm> filters_of(const ControllerModel& model, const Rig& rig,
                                     const std::vector<int>& dead_sensors) {
  if (const auto* bank = std::get_if<BankForm>(&model.form))
    return bank->mixed_at(settled_place(bank->tracker, rig));
  const auto* matrices = std::get_if<StateSpace>(&model.form);
  if (matrices == nullptr) return model.filters();
  StateSpace observer = *matrices;
  for (const int sensor : dead_sensors) observer = observer.without(sensor);
  if (observer.order() > 0 && real_eigenvalues(observer.a).cwiseAbs().maxCoeff() >= 1) return std::nullopt;
  return FilterForm{.cancel = observer.filter_on(true), .own = observer.filter_on(false)};
}

std::vector<LawPart> parts_of(const Rig& rig, const SensorSettings& sensors, const ControllerModel& model,
                              const FilterForm& form) {
  const Matrix& own = form.own;
  const std::vector<Point>& believed = model.sensors.value().positions();
  const bool symmetric = rig.jets == model.actuators.positions() && sensors.positions == believed &&
                         rig.actuators.dead.empty() && sensors.dead.empty() &&
                         !std::holds_alternative<StateSpace>(model.form);
  Vector dead = Vector::Zero(std::ssize(believed));
  dead(sensors.dead).setOnes();

  std::vector<LawPart> parts;
  Eigen::Index taps = 0;
  for (const PlateStage& stage :
       stages_of(rig.plant, model.actuators.positions(), believed, rig.objective.zone[1])) {
    parts.push_back({stage.jets.of(rig.jets, stage.origin),
                     rig.actuators.among(stage.jets.indices),
                     {.positions = stage.sensors.of(sensors.positions, stage.origin), .slope = sensors.slope},
                     part_of_filter(form.cancel, stage.jets, stage.sensors),
                     part_of_filter(form.echo, stage.sensors, stage.jets),
                     part_of_filter(form.forecast, stage.sensors, stage.sensors),
                     part_of_filter(own, stage.jets, stage.jets),
                     part_of_filter(form.answer, stage.sensors, stage.jets),
                     dead(stage.sensors.indices),
                     symmetric,
                     stage.from,
                     stage.origin});
    taps += (parts.back().cancel.array() != 0).count();
  }
  if (taps == (form.cancel.array() != 0).count()) return parts;
  return {{rig.jets, rig.actuators, sensors.exact(), form.cancel, form.echo, form.forecast, own, form.answer,
           dead, symmetric}};
}

// Every part of the loop is a filter of finite length. So its determinant has no poles, and the loop is
// stable unless that winds round zero.
std::optional<ClosedFilter> closed_filter(const PlateLoop& loop, int index, const LawPart& law,
                                          const Matrix& echo) {
  const StageLoop stage(loop.classes(), index, law, echo);
  StageLoop::Closed closed = stage.around(0, loop.angles());
  std::vector<double> circle(loop.angles() + 1);
  std::iota(circle.begin(), circle.end(), 0.0);
  const Winding winding = winding_along(
      [&](const std::vector<double>& places) {
        return stage.log_determinants(places, closed.log_determinants);
      },
      std::move(circle), 1);
  if (winding.turns() != 0) return std::nullopt;
  return ClosedFilter{std::move(closed.filter), winding.least_modulus};
}

OnCircle closed_filter_at(const SpanClasses& classes, int index, const LawPart& law, const Matrix& echo,
                          int count) {
  return StageLoop(classes, index, law, echo).around(0, count).filter;
}

}  // namespace stillfilm
