#include "control/controller/bank.hpp"

#include <fmt/format.h>

#include "control/controller/controller_model.hpp"
#include "control/estimators/internal_model.hpp"

namespace stillfilm {
namespace {

class FollowingModel final : public InternalModel {
 public:
  FollowingModel(const SharedController& model, const BankForm& bank)
      : InternalModel(model, bank.designs, bank.tracker.memory_size()),
        bank_(bank),
        tracking_(bank.tracker, model->sensor_count(), extra()) {}

  void miss(int sensor) override { tracking_.miss(sensor); }
  std::span<const Complex> correct(std::span<const double> heights, ActuatorBank& applied) override {
    tracking_.read(heights);
    return InternalModel::correct(heights, applied);
  }
  void advance(ActuatorBank& applied) override {
    tracking_.note_amplitudes(applied.newest());
    InternalModel::advance(applied);
  }
  std::optional<double> flow() override { return bank_.tracker.flow_at(tracking_.place()); }

 private:
  double place() override { return bank_.design_at(tracking_.place()); }

  const BankForm& bank_;
  Tracking tracking_;
};

}  // namespace

double BankForm::design_at(double place) const {
  return std::clamp(0.5 + place / (std::ssize(tracker.flows) - 1), 0.0, 1.0) * (std::ssize(designs) - 1);
}

FilterForm BankForm::mixed_at(double place) const {
  const long low = std::min(static_cast<long>(design_at(place)), std::ssize(designs) - 2);
  FilterForm mixed = designs[low];
  for (const auto filter : all_filters)
    mixed.*filter += (design_at(place) - low) * (designs[low + 1].*filter - mixed.*filter);
  return mixed;
}

void BankForm::doubt(double flow, const Monitor& monitor) const {
  const std::vector<double>& flows = tracker.flows;
  if (flow > flows[1] && flow < flows[flows.size() - 2]) return;
  monitor.warn(
      fmt::format("control.adapt follows the flow only from {:.2f} to {:.2f} times that of its design, and "
                  "has come to an "
                  "end of that range. Design it for a nearer flow, which `calibrate` finds",
                  flows.front(), flows.back()));
}

Links BankForm::links(const SharedController& model) const {
  return InternalModel::links_of(std::make_unique<FollowingModel>(model, *this));
}

void BankForm::rescale(const FormUnits& units, const ControllerModel& model) {
  for (FilterForm& design : designs) design.rescale(units, model);
  tracker.signals.rightCols(units.gains.size()) *= units.gains.cwiseInverse().asDiagonal();
}

}  // namespace stillfilm
