// An open plate, which carries its waves from an inlet to an outlet.
#pragma once

#include "domain/domain_kind.hpp"

namespace stillfilm {

class Plate final : public DomainKind {
 public:
  std::string_view stored_name() const override { return "open"; }
  double inside(double x, double length) const override;
  int column(int i, int nx) const override;
  double shortest(double distance, double length) const override;
  Field joined(const Field& values, int nx) const override;
  Spectrum carried(const Spectrum& field, const FourierGrid& source,
                   const FourierGrid& target) const override;
  Plant prepared(const Plant& plant) const override;
  DesignedLaw design(const LawRequest& request, const Monitor& monitor) const override;
  std::unique_ptr<FilmEnds> ends_of(const Rig& rig) const override;

  DomainTraits traits() const override;
  std::string measure_text(double measure, const Scales& si) const override;
  std::string outcome_text(double measure, const Scales& si) const override;
  std::string aim_text(double limit) const override;
  BeyondDomain waves_beyond(const Plant& plant) const override;
  std::string span_caution(const Case& c) const override;
  Resources design_needs(const Case& c) const override;
  double assessment_memory(const Case& c) const override;
  DesignedLaw law_to_store(const Case& c, const LawRequest& request, const Monitor& monitor) const override;
  Assessment assess(const LawOnTrial& trial, const Monitor& monitor) const override;
  ProbePlan probes(const Rig& rig) const override;
  RunJudgement judge(const FinishedRun& run, const Monitor& monitor) const override;
  FoundLayout place(const Case& c, const PlacementSettings& settings, const Monitor& monitor) const override;
  std::unique_ptr<LoopTrial> loop_trial(const LawRequest& request, const DesignedLaw& law,
                                        double outlet_ratio, const Monitor& monitor) const override;
  std::unique_ptr<ReducedLoop> reduced_loop(const Rig& rig, const DesignedLaw& law,
                                            const Monitor& monitor) const override;
  LearningPlan learning_plan(const Case& c, const Rig& rig) const override;
  std::vector<Point> usual_outputs(const Rig& rig) const override;
  RigResponse response(const Rig& rig, const std::vector<Point>& outputs,
                       const Monitor& monitor) const override;
  RealSystem linear_system(const Rig& rig, const Monitor& monitor) const override;
};

}  // namespace stillfilm
