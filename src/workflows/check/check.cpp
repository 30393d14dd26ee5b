#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "analysis/closed_loop/closed_loop.hpp"
#include "analysis/closed_loop/explanation.hpp"
#include "analysis/closed_loop/sampled_loop.hpp"
#include "case/layout.hpp"
#include "case/names.hpp"
#include "case/resources.hpp"
#include "case/validate.hpp"
#include "io/csv_writer.hpp"
#include "workflows/check/check.hpp"
#include "workflows/make_law.hpp"
#include "workflows/results.hpp"

namespace stillfilm {
namespace {

// Each eigenvalue of a layout with no symmetry costs solves with the whole film, so fewer are listed.
int listed_eigenvalues(const Case& c) {
  return Lattice(FourierGrid(c), actuator_positions(c)).cell_size() > 16 ? 16 : 48;
}

std::string eigenvalue_rows(const char* loop, const std::vector<LoopEigenvalue>& eigenvalues) {
  std::string rows;
  for (const auto& [value, mode] : eigenvalues) {
    rows += csv_line({loop, value.real(), std::abs(value.imag()), mode.n, mode.m});
  }
  return rows;
}

}  // namespace

std::vector<LoopEigenvalue> law_eigenvalues(const Case& c, const PreparedLaw& law, const ModalFilm& film,
                                            const EigenvalueSearch& search, const Monitor& monitor) {
  if (c.control.law == Law::none) return {};
  if (law.lqg) return sampled_loop_eigenvalues(film, *law.lqg->controller, c.actuators.width, monitor);
  return closed_loop_eigenvalues(film, law.linear.value(), c.actuators.width, search, monitor);
}

Json closed_loop_summary(const Case& c, const PreparedLaw& law, Results& results, const Monitor& monitor) {
  const ModalFilm film(c, monitor);
  if (const std::vector<Mode> missed = film.unstable_beyond_grid(); !missed.empty()) {
    monitor.warn(
        fmt::format("mode {} is unstable, but grid.nx = {} and grid.nz = {} cannot hold it, so the "
                    "prediction leaves it out; use a finer grid",
                    mode_text(missed.front()), c.grid.nx, c.grid.nz));
  }
  const std::vector<LoopEigenvalue> open = film.open_loop(48);
  const std::vector<LoopEigenvalue> closed =
      law_eigenvalues(c, law, film, {.count = listed_eigenvalues(c)}, monitor);
  const LoopEigenvalue leading = closed.empty() ? open.at(0) : closed.front();
  const Diagnosis diagnosis = diagnose(c, law, film, leading, monitor);
  results.write("eigenvalues.csv", "loop,growth,frequency,n,m\n" + eigenvalue_rows("open", open) +
                                       eigenvalue_rows("closed", closed));

  Json section = {{"verdict", diagnosis.verdict},
                  {"explanation", diagnosis.explanation},
                  {"model", name(c.simulation.model)},
                  {"growth", leading.value.real()},
                  {"frequency", std::abs(leading.value.imag())},
                  {"mode", {leading.mode.n, leading.mode.m}},
                  {"open_loop_growth", open.at(0).value.real()},
                  {"unreachable_modes", Json::array()}};
  for (const Mode mode : diagnosis.unreachable) section["unreachable_modes"].push_back({mode.n, mode.m});
  if (law.lqg) section["unseen_modes"] = Json::array();
  for (const Mode mode : diagnosis.unseen) section["unseen_modes"].push_back({mode.n, mode.m});
  if (diagnosis.stagger) section["suggested_stagger"] = name(*diagnosis.stagger);
  if (diagnosis.design_growth) section["design_model_growth"] = *diagnosis.design_growth;
  return section;
}

Json check_summary(const Case& c, Results& results, const Monitor& monitor) {
  const PreparedLaw law = make_law(c, monitor);
  Json summary;
  if (law.design) summary["design"] = design_summary(*law.design);
  if (law.lqg) summary["estimator"] = estimator_summary(*law.lqg);
  summary["closed_loop"] = closed_loop_summary(c, law, results, monitor);
  return summary;
}

Json check_command(const Case& c, const Destination& to, const Monitor& monitor) {
  validate(c);
  require_resources(c, Work::check, to.directory);
  Results results("check", c, to);
  return results.finish(check_summary(c, results, results.recording(monitor)), monitor);
}

}  // namespace stillfilm
