#include <cmath>

#include "analysis/closed_loop/explanation.hpp"
#include "domain/box/box.hpp"

namespace stillfilm {
namespace {

class BoxTrial final : public LoopTrial {
 public:
  BoxTrial(const LawRequest& request, const DesignedLaw& law, const Monitor& monitor)
      : LoopTrial(request, law, 0), film_(rig().plant, monitor) {}

  std::vector<Mode> missed_modes(const RigChange& change, const Monitor& monitor) const override {
    if (change.keeps_film()) return {};
    return ModalFilm(changed(change).rig.plant, monitor).unstable_beyond_grid();
  }

  std::optional<OpenLoop> open_loop(double least_gain) const override {
    const std::optional<FieldLaw>& linear = law().linear;
    return linear ? std::optional(OpenLoop(film_, *linear, rig(), least_gain)) : std::nullopt;
  }

 private:
  // Each mode has a hazard of its own, or one that stays put would hide another that is on its way up.
  TrialResult judge(const ChangedLoop& loop, const RigChange& change, Care care,
                    const Monitor& monitor) const override {
    std::optional<ModalFilm> other;
    const ModalFilm& film = change.keeps_film() ? film_ : other.emplace(loop.rig.plant, monitor);
    const bool is_searched = !change.dead_jet && !change.dead_sensor && change.jets.empty();
    const EigenvalueSearch search{.count = is_searched ? 12 : 1, .certify = care == Care::exact};
    const std::vector<LoopEigenvalue> eigenvalues =
        law_eigenvalues(loop.law, film, loop.rig, search, monitor);
    const double growth = eigenvalues.at(0).value.real();
    TrialResult result{std::abs(growth) > marginal_growth ? growth : 0, {growth < -marginal_growth}};
    for (const auto& [value, mode] : eigenvalues)
      result.sounding.hazards.try_emplace(film.grid().index(mode), value.real() + marginal_growth);
    for (const Mode mode : film.grid().modes()) {
      if (is_searched && mode.m >= 0)
        result.sounding.frequencies[film.grid().index(mode)] = std::abs(film(mode).block.poles[0].imag());
    }
    return result;
  }

  Points distinct_among(const std::vector<Point>& sensors, bool as_designed) const override {
    const std::optional<FieldLaw>& linear = law().linear;
    Lattice jets = linear ? shared_lattice(*linear, rig())
                          : Lattice(rig().plant.grid, rig().jets, rig().actuators.drives);
    if (!as_designed) jets.adopt(1, 1, 0);
    if (sensors.empty()) return {jets.cell(), {}};
    Lattice probes(rig().plant.grid, sensors);
    adopt_common_group(jets, probes);
    return {jets.cell(), probes.cell()};
  }

  ModalFilm film_;
};

}  // namespace

std::unique_ptr<LoopTrial> Box::loop_trial(const LawRequest& request, const DesignedLaw& law,
                                           double /*outlet_ratio*/, const Monitor& monitor) const {
  return std::make_unique<BoxTrial>(request, law, monitor);
}

}  // namespace stillfilm
