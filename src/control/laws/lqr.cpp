// The law "lqr": the optimal gain, applied to the film itself. It reads the fields of its design model, and
// for q either the flux or a multiple of h.

#include <fmt/core.h>

#include "control/laws/law.hpp"
#include "physics/forcing/jets.hpp"

namespace stillfilm {
namespace {

/// q − 2/3 = factor (h − 1)
Gain with_assumed_flux(const Gain& gain, double factor) {
  Gain result(gain.grid(), gain.lattice(), 1);
  for (int c = 0; c < gain.lattice().cell_size(); ++c) {
    for (int i = 0; i < gain.grid().spectrum_size(); ++i) {
      result.cell_spectrum(c, 0)[i] = gain.cell_spectrum(c, 0)[i] + factor * gain.cell_spectrum(c, 1)[i];
    }
  }
  return result;
}

/// The measured flux holds flux_wall f, and f the amplitudes, so the law reads a = K x + D a. This gives
/// (I − D)⁻¹ K, one class of modes at a time.
Gain with_flux_loop_solved(const Rig& rig, const Gain& original) {
  Gain gain = original;
  const FourierGrid& grid = gain.grid();
  const Lattice& lattice = gain.lattice();
  const auto model = rig.plant.linear();
  const JetShape shape(grid, rig.jet_size);
  const int cell = lattice.cell_size();
  for (const std::vector<Mode>& modes : lattice.distinct_classes(grid)) {
    const int count = static_cast<int>(modes.size());
    ComplexMatrix weights(cell, 2 * count);  // on h, then on the flux
    ComplexMatrix wall_flux(count, cell);
    for (int j = 0; j < count; ++j) {
      const double k = grid.k(modes[j].n);
      const double l = grid.l(modes[j].m);
      const Complex response = lattice.order() * shape(modes[j]) * model->mode(k, l).flux_wall;
      for (int i = 0; i < cell; ++i) {
        const Point at = lattice.positions()[lattice.point(i)];
        wall_flux(j, i) = response * std::polar(1.0, -k * at.x - l * at.z);
        for (int s = 0; s < 2; ++s)
          weights(i, s * count + j) = original.weight(lattice.point(i), s, modes[j]);
      }
    }
    const ComplexMatrix loop = weights.rightCols(count) * wall_flux;
    weights = solve(ComplexMatrix::Identity(cell, cell) - loop, std::move(weights));
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < cell; ++i) {
        for (int s = 0; s < 2; ++s) gain.set_cell_weight(i, s, modes[j], weights(i, s * count + j));
      }
    }
  }
  return gain;
}

/// Truncated or padded, if the plant has another number of polynomials.
Gain on_layout(const Gain& gain, const StateLayout& designed, const StateLayout& simulated) {
  const std::vector<std::pair<int, int>> shared = simulated.shared_with(designed);
  Gain result(gain.grid(), gain.lattice(), shared.back().first + 1);
  for (int c = 0; c < gain.lattice().cell_size(); ++c) {
    for (const auto& [here, there] : shared) result.cell_spectrum(c, here) = gain.cell_spectrum(c, there);
  }
  return result;
}

DesignedLaw design_lqr(const LawRequest& request, const Monitor& monitor) {
  const Rig& rig = request.rig;
  const StateLayout designed =
      (request.saved_gain ? request.saved_gain->conditions.plant : request.design_plant()).layout();
  if (designed.has_depth() && !rig.plant.layout().has_depth()) {
    throw InputError(fmt::format(
        "simulation.model = \"{}\": under control.law = \"lqr\" a Navier–Stokes design reads the whole "
        "velocity field, which this model lacks. Simulate \"navier-stokes\", design on another "
        "control.model, "
        "or use control.law = \"lqg\", which reads only the surface",
        name(rig.plant.model)));
  }
  Design design = request.lqr_gain(monitor);
  const Gain& gain = design.gain;
  DesignedLaw law =
      continuous_law(rig, !designed.has("q") ? FieldLaw{on_layout(gain, designed, rig.plant.layout())}
                          : request.flux     ? FieldLaw{with_assumed_flux(gain, *request.flux)}
                                             : FieldLaw{with_flux_loop_solved(rig, gain), true});
  law.design = std::move(design);
  law.advice = "The design model is not stabilised either. Try more actuators.";
  return law;
}

}  // namespace

extern const LawKind lqr_law = {
    .name = "lqr", .design = design_lqr, .designed = true, .takes_gain_file = true};

}  // namespace stillfilm
