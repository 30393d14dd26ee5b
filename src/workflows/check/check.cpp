#include "workflows/check/check.hpp"

#include "case/build.hpp"
#include "case/validate.hpp"
#include "io/csv_writer.hpp"
#include "workflows/scales.hpp"

namespace stillfilm {
namespace {

std::string eigenvalue_rows(const char* loop, const std::vector<LoopEigenvalue>& eigenvalues) {
  std::string rows;
  for (const auto& [value, mode] : eigenvalues)
    rows += csv_line({loop, value.real(), std::abs(value.imag()), mode.n, mode.m});
  return rows;
}

void add_prediction(Json& summary, const Prediction& prediction, const Scales& si) {
  constexpr std::array verdicts = {"stable", "neutral", "unstable"};
  const double frequency = std::abs(prediction.leading().value.imag());
  summary["si"] = {{"closed_loop_growth_per_s", prediction.growth() / si.seconds},
                   {"closed_loop_frequency_hz", si.hertz(frequency)}};
  Json& section = summary["closed_loop"] = {{"verdict", verdicts.at(std::size_t(prediction.verdict))},
                                            {"explanation", prediction.explanation},
                                            {"model", name(prediction.model)},
                                            {"growth", prediction.growth()},
                                            {"frequency", frequency},
                                            {"mode", prediction.leading().mode},
                                            {"open_loop_growth", prediction.open.at(0).value.real()},
                                            {"unreachable_modes", prediction.unreachable}};
  add_missed_waves(section, prediction.beyond);
  if (prediction.unseen) section["unseen_modes"] = *prediction.unseen;
  if (prediction.stagger) section["suggested_stagger"] = name(*prediction.stagger);
  if (prediction.design_growth) section["design_model_growth"] = *prediction.design_growth;
}

}  // namespace

Resources check_needs(const Case& c) { return {law_needs(c).memory + ModalFilm::memory(plant_of(c))}; }

CheckResult check_law(const Case& c, const LawRequest& request, const DesignedLaw& law, Results& results) {
  CheckResult result{
      predict({request, law, c.actuators.layout, c.sensors.layout, results.beyond()}, results.monitor()),
      law_summary(law)};
  results.write("eigenvalues.csv", "loop,growth,frequency,n,m\n" +
                                       eigenvalue_rows("open", result.prediction.open) +
                                       eigenvalue_rows("closed", result.prediction.closed));
  add_prediction(result.summary, result.prediction, Scales(c.film));
  return result;
}

CheckResult check_workflow(const Case& c, const Destination& to, const Monitor& monitor) {
  validate(c);
  Results results("check", c, to, monitor, {check_needs(c)});
  const LawRequest request = load_request(c);
  CheckResult result = check_law(c, request, design_law(request, results.monitor()), results);
  result.summary = results.finish(result.summary);
  return result;
}

}  // namespace stillfilm
