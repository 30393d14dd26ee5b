// A controller that follows the flow: filters for each of some flows, and a tracker that chooses between
// them. They share one memory, so a change between them is smooth.
#pragma once

#include "control/controller/filters.hpp"
#include "control/estimators/flow_tracker.hpp"

namespace stillfilm {

struct BankForm {
  /// From the tracker's least flow to its greatest, each the same multiple of the last. All are in the units
  /// of the middle one, and their filters are as long.
  std::vector<FilterForm> designs;
  FlowTracker tracker;

  const FilterForm& middle() const { return designs[designs.size() / 2]; }
  /// Counted in designs, for a place of the tracker.
  double design_at(double place) const;
  /// The filters that it uses there.
  FilterForm mixed_at(double place) const;
  /// Warns if the tracker, which believes in this flow, may have wanted to go further.
  void doubt(double flow, const Monitor& monitor) const;

  Links links(const SharedController& model) const;
  Recall recall(const ControllerModel& model) const { return middle().recall(model); }
  double typical_gain() const { return middle().typical_gain(); }
  void rescale(const FormUnits& units, const ControllerModel& model);
};

}  // namespace stillfilm
