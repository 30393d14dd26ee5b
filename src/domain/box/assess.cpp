#include "domain/box/box.hpp"
#include "io/csv_writer.hpp"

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

Assessment Box::assess(const LawOnTrial& trial, const Monitor& monitor) const {
  const Prediction prediction = predict(trial, monitor);
  Assessment result{.stable = prediction.verdict == Stability::stable,
                    .measure = prediction.growth(),
                    .tables = {{"eigenvalues.csv", "loop,growth,frequency,n,m\n" +
                                                       eigenvalue_rows("open", prediction.open) +
                                                       eigenvalue_rows("closed", prediction.closed)}},
                    .prediction = prediction};
  add_prediction(result.summary, prediction, Scales(trial.request.rig.plant.film));
  return result;
}

}  // namespace stillfilm
