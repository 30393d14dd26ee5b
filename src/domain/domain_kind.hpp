// All that differs between a periodic box and an open plate. A box is judged by whether its waves grow, and a
// plate by what leaves it. Each keeps its own mathematics, and a command takes one path through both.
#pragma once

#include <functional>

#include "analysis/closed_loop/prediction.hpp"
#include "analysis/plate/plate_prediction.hpp"
#include "analysis/reduction/reduced_loop.hpp"
#include "analysis/response/rig_response.hpp"
#include "analysis/robustness/loop_trial.hpp"
#include "analysis/run_verdict.hpp"
#include "analysis/transfer/run_transfer.hpp"
#include "control/design/real_system.hpp"
#include "control/identification/learning.hpp"
#include "core/resources.hpp"
#include "core/topology.hpp"
#include "io/summary_file.hpp"
#include "simulation/probe_log.hpp"
#include "stillfilm/case.hpp"
#include "storage/dataset.hpp"

namespace stillfilm {

/// The names of CSV files, and their contents.
using Tables = std::vector<std::pair<std::string, std::string>>;

/// What linear theory says of a law.
struct Assessment {
  bool stable = false;
  double measure = NAN;  ///< That of DomainTraits.
  Json summary;
  Tables tables;
  // The whole of it, in the domain's own terms.
  std::optional<Prediction> prediction;
  std::optional<PlatePrediction> along_plate;
};

struct FinishedRun {
  const Case& c;
  const Rig& rig;
  const DesignedLaw& law;
  std::span<const Sample> series;
  const Assessment* predicted;  ///< Null if there is no prediction.
  bool broke_down;
  const ProbeLog& probes;
  std::span<const RunTransfer> transfer = {};
};

struct RunJudgement {
  RunVerdict verdict;
  std::optional<double> predicted_growth = {};
  std::string caveat = {};
  Json summary = Json::object();  ///< More entries for its sections.
  Tables tables = {};
  Dataset data = {};  ///< More variables for its series.
};

struct FoundLayout {
  std::vector<Point> jets;
  std::vector<Point> sensors;  ///< Empty if they stay where they were.
  std::string history;         ///< search.csv
  /// The section `place` of a summary, once the layout has been assessed. It may warn.
  std::function<Json(const Assessment&)> section;
};

struct DomainTraits {
  std::string_view title;         ///< Such as "an open plate".
  std::string_view ends;          ///< The value of `domain.ends`.
  std::string_view measure_key;   ///< In a summary, for the figure by which a law is judged.
  std::string_view a_measure;     ///< The same in words.
  std::string_view margins_hint;  ///< For margins that were found with no limit given.
  /// What to say of results along a plate, if that is not what `stability` gives of itself.
  std::string_view spatial_caveat;
  int outlet_columns;                   ///< Of a run's series.
  bool assesses_design;                 ///< Whether a design has no figures of merit but those of assess().
  bool holds_travelling_waves = false;  ///< Whether its grid is one for `wave`.
  std::string_view bulk_key = "mean";   ///< In a summary, for a scalar's mixed value.
};

class DomainKind : public Topology {
 public:
  virtual DomainTraits traits() const = 0;
  virtual std::string measure_text(double measure, const Scales& si) const = 0;
  /// Such as "the growth is 0.1", and "the loop stays stable".
  virtual std::string outcome_text(double measure, const Scales& si) const = 0;
  virtual std::string aim_text(double limit) const = 0;

  // What the domain leaves out.
  virtual BeyondDomain waves_beyond(const Plant& plant) const = 0;
  virtual std::string span_caution(const Case& c) const = 0;

  /// To design a gain and store it.
  virtual Resources design_needs(const Case& c) const = 0;
  /// To assess a law, in bytes.
  virtual double assessment_memory(const Case& c) const = 0;

  /// What `design` stores.
  virtual DesignedLaw law_to_store(const Case& c, const LawRequest& request,
                                   const Monitor& monitor) const = 0;
  virtual Assessment assess(const LawOnTrial& trial, const Monitor& monitor) const = 0;
  /// Where a run's waves are measured.
  virtual ProbePlan probes(const Rig& /*rig*/) const { return {}; }
  virtual RunJudgement judge(const FinishedRun& run, const Monitor& monitor) const = 0;
  virtual FoundLayout place(const Case& c, const PlacementSettings& settings,
                            const Monitor& monitor) const = 0;
  /// The arguments must outlive what these two return. A law fails once an outlet's ratio reaches that given.
  virtual std::unique_ptr<LoopTrial> loop_trial(const LawRequest& request, const DesignedLaw& law,
                                                double outlet_ratio, const Monitor& monitor) const = 0;
  /// Throws InputError if the whole controller's loop is not stable.
  virtual std::unique_ptr<ReducedLoop> reduced_loop(const Rig& rig, const DesignedLaw& law,
                                                    const Monitor& monitor) const = 0;

  /// How `identify` divides the rig. Throws InputError if it cannot learn anything there.
  virtual LearningPlan learning_plan(const Case& c, const Rig& rig) const = 0;
  /// Where h is taken for a response, if the case has no point sensors.
  virtual std::vector<Point> usual_outputs(const Rig& rig) const = 0;
  virtual RigResponse response(const Rig& rig, const std::vector<Point>& outputs,
                               const Monitor& monitor) const = 0;
  virtual RealSystem linear_system(const Rig& rig, const Monitor& monitor) const = 0;
};

const DomainKind& kind_of(const Domain& domain);
const DomainKind& kind_of(const Topology& topology);

}  // namespace stillfilm
