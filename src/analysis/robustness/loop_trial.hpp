// One law, tried on rigs that differ from its own, by the same calculation as `check` makes.
#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "analysis/robustness/edge_search.hpp"
#include "analysis/robustness/open_loop.hpp"
#include "analysis/robustness/rig_change.hpp"
#include "control/design/plate/linear_plate.hpp"
#include "physics/plate/inlet_flow.hpp"

namespace stillfilm {

/// A rough trial leaves out a plate's damped spanwise modes, or the proof that no eigenvalue was missed.
enum class Care { rough, exact };

struct TrialResult {
  /// The growth of the closed loop, which is 0 if it is neutral. On an open plate it is the outlet ratio, and
  /// infinite if the loop grows.
  double measure;
  Sounding sounding;
};

/// Threads may share it. `request` and `law` must outlive it.
class LoopTrial {
 public:
  /// On an open plate a law fails once its outlet ratio reaches `outlet_ratio`.
  LoopTrial(const LawRequest& request, const DesignedLaw& law, double outlet_ratio, const Monitor& monitor);

  TrialResult operator()(const RigChange& change, Care care, const Monitor& monitor) const;
  /// The measure from which on a trial fails.
  double limit() const { return limit_; }
  /// Whether a rough trial is so much quicker that a search should use it, and confirm its result.
  bool searches_roughly() const { return plate_ && few_modes_.plate != whole_plate_.plate; }

  /// The modes that grow in a box with the changed film, but that its grid cannot hold.
  std::vector<Mode> missed_modes(const RigChange& change, const Monitor& monitor) const;

  const Rig& rig() const { return request_.rig; }
  /// Empty unless the law is continuous, and the film periodic.
  std::optional<OpenLoop> open_loop(double least_gain) const;
  /// Whether the law keeps the form of its open_loop() under a delay, and under more lag.
  bool keeps_form_with_delay() const { return !law_.controller; }
  bool keeps_form_with_lag() const;
  /// The longest delay that can be tried.
  double longest_added_delay() const;
  /// The jets, and the sensors that the law reads, but for those that a symmetry makes the same as another.
  std::pair<std::vector<int>, std::vector<int>> distinct_points() const;

 private:
  struct BarePlate {
    std::shared_ptr<const LinearPlate> plate;
    std::vector<double> outlet;  // Its rms with no law; empty until it is known.
  };

  TrialResult in_box(const ChangedLoop& loop, const RigChange& change, Care care,
                     const Monitor& monitor) const;
  TrialResult on_plate(const ChangedLoop& loop, bool same_film, Care care, const Monitor& monitor) const;

  const LawRequest& request_;
  const DesignedLaw& law_;
  bool plate_;
  double limit_;
  std::optional<ModalFilm> film_;
  std::optional<InletFlow> inlet_;
  BarePlate whole_plate_, few_modes_;
};

}  // namespace stillfilm
