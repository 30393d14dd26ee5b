// One law, tried on rigs that differ from its own.
#pragma once

#include <memory>
#include <optional>

#include "analysis/robustness/nyquist.hpp"
#include "control/design/plate/linear_plate.hpp"
#include "control/laws/law.hpp"
#include "physics/plate/inlet_flow.hpp"

namespace stillfilm {

/// Threads may share it. `request` and `law` must outlive it.
class LoopTrial {
 public:
  /// On an open plate a law fails once its outlet ratio reaches `outlet_ratio`.
  LoopTrial(const LawRequest& request, const DesignedLaw& law, double outlet_ratio, const Monitor& monitor);

  /// The growth of the closed loop. On an open plate it is the outlet ratio, and infinite if the loop grows.
  /// With `rough` it need not be proved that no eigenvalue was missed.
  double measure(const RigChange& change, const Monitor& monitor, bool rough = false) const;
  /// The same as measure(change) < limit(), but often quicker. The unchanged rig must pass.
  bool passes(const RigChange& change, const Monitor& monitor) const;
  double limit() const { return limit_; }

  const Rig& rig() const { return request_.rig; }
  /// The longest delay that can be tried.
  double longest_added_delay() const;
  /// The jets, and the sensors that the law reads, but for those that a symmetry makes the same as another.
  std::pair<std::vector<int>, std::vector<int>> distinct_points() const;

 private:
  Rig changed(const RigChange& change) const;
  DesignedLaw law_on(const Rig& rig, const RigChange& change) const;

  const LawRequest& request_;
  const DesignedLaw& law_;
  double limit_;
  std::optional<ModalFilm> film_;
  std::optional<NyquistTest> exact_, pruned_;
  std::shared_ptr<const LinearPlate> plate_;
};

}  // namespace stillfilm
