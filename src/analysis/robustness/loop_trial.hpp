// One law, tried on rigs that differ from its own, by the same calculation as `check` makes.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "analysis/robustness/edge_search.hpp"
#include "analysis/robustness/open_loop.hpp"
#include "analysis/robustness/rig_change.hpp"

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
  /// Jets and sensors, by their numbers.
  using Points = std::pair<std::vector<int>, std::vector<int>>;

  virtual ~LoopTrial() = default;

  TrialResult operator()(const RigChange& change, Care care, const Monitor& monitor) const;
  /// The measure from which on a trial fails.
  double limit() const { return limit_; }
  /// That of the unchanged rig, from the one that `check` gives.
  virtual double own_measure(double assessed) const { return assessed; }
  /// Whether a rough trial is so much quicker that a search should use it, and confirm its result.
  virtual bool searches_roughly() const { return false; }

  /// The modes that grow in a box with the changed film, but that its grid cannot hold.
  virtual std::vector<Mode> missed_modes(const RigChange& /*change*/, const Monitor& /*monitor*/) const {
    return {};
  }

  const Rig& rig() const { return request_.rig; }
  /// Empty unless the law is continuous, and the film periodic.
  virtual std::optional<OpenLoop> open_loop(double /*least_gain*/) const { return std::nullopt; }
  /// Whether the law keeps the form of its open_loop() under a delay, and under more lag.
  bool keeps_form_with_delay() const { return !law_.controller; }
  bool keeps_form_with_lag() const;
  /// The longest delay that can be tried.
  double longest_added_delay() const;
  /// The jets, and the sensors that the law reads, but for those that a symmetry makes the same as another.
  Points distinct_points() const;

 protected:
  LoopTrial(const LawRequest& request, const DesignedLaw& law, double limit)
      : request_(request), law_(law), limit_(limit) {}

  const DesignedLaw& law() const { return law_; }
  ChangedLoop changed(const RigChange& change) const { return changed_loop(request_, law_, change); }

 private:
  virtual TrialResult judge(const ChangedLoop& loop, const RigChange& change, Care care,
                            const Monitor& monitor) const = 0;
  /// Unless the rig is `as_designed`, it has no symmetry.
  virtual Points distinct_among(const std::vector<Point>& sensors, bool as_designed) const = 0;

  const LawRequest& request_;
  const DesignedLaw& law_;
  double limit_;
};

}  // namespace stillfilm
