// The law "lqr": the optimal gain, applied to the film itself. It reads the fields of its design model, and
// for q either the flux or a multiple of h, with r = 0. If the pumps lag it reads their flows too.

#include <fmt/format.h>

#include "control/laws/law.hpp"
#include "physics/actuators/jets.hpp"
#include "physics/modal_film.hpp"
#include "spectral/cell_pattern.hpp"

#include <array>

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

/// What a law makes of each group's input: it is a state of a design with lag, and a measured flux holds
/// ModeSystem::d times it.
Gain gain_on_inputs(const Design& design, const Rig& rig, int outputs) {
  const Gain& gain = design.gain;
  const FourierGrid& grid = gain.grid();
  const auto model = rig.plant.linear();
  const std::vector<int> lagging = design.conditions.lagging();
  const int first = gain.components() - static_cast<int>(lagging.size());
  Gain wall(grid, gain.lattice(), rig.actuators.count());
  for (const Mode mode : grid.modes()) {
    const int i = grid.index(mode);
    const ComplexMatrix direct =
        outputs > 0 ? film_mode(model->pencil(grid.k(mode.n), grid.l(mode.m))).d : ComplexMatrix();
    for (int c = 0; c < gain.lattice().cell_size(); ++c) {
      for (int g = 0; g < wall.components(); ++g) {
        for (int s = 1; s < outputs; ++s)
          wall.cell_spectrum(c, g)[i] +=
              std::conj(direct(s, rig.actuators.groups[g].input)) * gain.cell_spectrum(c, s)[i];
      }
      for (int s = first; const int g : lagging) wall.cell_spectrum(c, g)[i] += gain.cell_spectrum(c, s++)[i];
    }
  }
  return wall;
}

/// The same as a matrix on the jets' flows.
Matrix gain_on_flows(const Gain& wall, const ActuatorSet& actuators) {
  const int count = wall.lattice().count();
  Jets jets(wall.grid(), wall.lattice().positions(), actuators);
  GainProduct product(wall);
  const Spectrum none(wall.grid().spectrum_size());
  Matrix result = Matrix::Identity(count, count);
  for (int j = 0; j < count; ++j) {
    const std::span column(&result(0, j), count);
    std::vector<const Spectrum*> inputs(wall.components(), &none);
    inputs[actuators.group_of(j)] = &jets.of_group(column, actuators.group_of(j));
    product.apply(inputs, column);
  }
  return result;
}

/// If the inputs follow the amplitudes at once, the law reads a = K x + D a. This gives (I − D)⁻¹ K, one
/// class of modes at a time.
Gain with_loop_solved(Gain gain, const Gain& wall, const ActuatorSet& actuators) {
  const FourierGrid& grid = wall.grid();
  const Lattice& lattice = wall.lattice();
  const std::vector<JetShape> shapes = shapes_of(grid, actuators);
  const int cell = lattice.cell_size(), states = gain.components();

  for (const std::vector<Mode>& modes : lattice.distinct_classes(grid)) {
    const int count = static_cast<int>(modes.size());
    const int groups = actuators.count();
    ComplexMatrix weights(cell, states * count), on_wall(cell, groups * count),
        blown = ComplexMatrix::Zero(on_wall.cols(), cell);
    for (int j = 0; j < count; ++j) {
      const ComplexRow pattern = lattice.order() * cell_pattern(grid, lattice, modes[j]);
      for (int i = 0; i < cell; ++i) {
        const int own = actuators.group_of(lattice.point(i));
        blown(own * count + j, i) = shapes[own](modes[j]) * pattern[i];
        for (int g = 0; g < groups; ++g)
          on_wall(i, g * count + j) = wall.weight(lattice.point(i), g, modes[j]);
        for (int s = 0; s < states; ++s)
          weights(i, s * count + j) = gain.weight(lattice.point(i), s, modes[j]);
      }
    }
    weights = solve(ComplexMatrix::Identity(cell, cell) - on_wall * blown, std::move(weights));
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < cell; ++i) {
        for (int s = 0; s < states; ++s) gain.set_cell_weight(i, s, modes[j], weights(i, s * count + j));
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

FieldLaw field_law_of(const Design& design, const Rig& rig, std::optional<double> flux) {
  const StateLayout designed = design.conditions.plant.layout();
  const bool reads_flux = designed.has("q") && !flux, lags = !design.conditions.lagging().empty();
  StateLayout outputs;
  for (const std::string_view name : output_names) outputs.fields.push_back({name});
  FieldLaw law{!designed.has("q") ? on_layout(design.gain, designed, rig.plant.layout())
               : flux             ? with_assumed_flux(design.gain, *flux)
                                  : on_layout(design.gain, designed, outputs),
               reads_flux};
  if (!reads_flux && !lags) return law;
  const Gain wall = gain_on_inputs(design, rig, reads_flux ? law.gain.components() : 0);
  if (lags && rig.actuators.latency() > 0) {
    law.on_flows = gain_on_flows(wall, rig.actuators);
  } else {
    law.gain = with_loop_solved(std::move(law.gain), wall, rig.actuators);
  }
  return law;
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
  DesignedLaw law = continuous_law(rig, field_law_of(design, rig, request.flux));
  law.design = std::move(design);
  law.advice = "The design model is not stabilised either. Try more actuators.";
  return law;
}

}  // namespace

extern const LawKind lqr_law = {
    .name = "lqr", .design = design_lqr, .designed = true, .takes_gain_file = true};

}  // namespace stillfilm
