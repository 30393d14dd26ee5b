#include "control/laws/field_law.hpp"

#include <fmt/core.h>

#include "case/names.hpp"
#include "physics/forcing/jets.hpp"

namespace stillfilm {
namespace {

class StaticFeedback final : public Feedback {
 public:
  explicit StaticFeedback(StaticLaw law)
      : reads_flux_(law.reads_flux), fields_(law.gain.components()), product_(std::move(law.gain)) {}

  void respond(double /*time*/, Observation& film, std::span<double> amplitudes) override {
    for (int s = 0; s < static_cast<int>(fields_.size()); ++s) {
      fields_[s] = reads_flux_ && s == 1 ? &film.flux() : &film.state(s);
    }
    product_.apply(fields_, amplitudes);
  }

 private:
  bool reads_flux_;
  std::vector<const Spectrum*> fields_;
  GainProduct product_;
};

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
Gain with_flux_loop_solved(const Case& c, const Gain& original) {
  Gain gain = original;
  const FourierGrid& grid = gain.grid();
  const Lattice& lattice = gain.lattice();
  const auto model = make_linear_model(c.simulation.model, c.film, c.grid.ny);
  const ActuatorShape shape(grid, c.actuators.width);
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

/// The polynomials across the depth form a hierarchy, so a gain for another `ny` is truncated or padded.
Gain with_depth_resolution(const Gain& gain, int ny) {
  const int designed = (gain.components() - 1) / 2;
  Gain result(gain.grid(), gain.lattice(), 1 + 2 * ny);
  for (int c = 0; c < gain.lattice().cell_size(); ++c) {
    result.cell_spectrum(c, 0) = gain.cell_spectrum(c, 0);
    for (int j = 1; j <= std::min(ny, designed); ++j) {
      result.cell_spectrum(c, j) = gain.cell_spectrum(c, j);
      result.cell_spectrum(c, ny + j) = gain.cell_spectrum(c, designed + j);
    }
  }
  return result;
}

}  // namespace

ComplexRow StaticLaw::row(int actuator, Mode mode, const ModeSystem& system) const {
  ComplexRow result = ComplexRow::Zero(system.a.rows());
  for (int s = 0; s < gain.components(); ++s) {
    const Complex weight = gain.weight(actuator, s, mode);
    if (reads_flux && s == 1) {
      result += weight * system.flux;
    } else {
      result[s] += weight;
    }
  }
  return result;
}

void require_readable_state(const Case& c, Model design_model) {
  if (design_model != Model::navier_stokes || c.simulation.model == Model::navier_stokes) return;
  throw InputError(fmt::format(
      "simulation.model = \"{}\": under control.law = \"lqr\" a Navier–Stokes design reads the whole "
      "velocity field, which this model lacks. Simulate \"navier-stokes\", design on another control.model, "
      "or use control.law = \"lqg\", which reads only the surface",
      name(c.simulation.model)));
}

StaticLaw lqr_law(const Case& c, const Design& design) {
  require_readable_state(c, design.model);
  const Gain gain = design.gain.resampled(FourierGrid(c));
  if (design.model == Model::benney) return {gain};
  if (design.model == Model::navier_stokes) return {with_depth_resolution(gain, c.grid.ny)};
  if (c.control.flux) return {with_assumed_flux(gain, *c.control.flux)};
  return {with_flux_loop_solved(c, gain), true};
}

StaticLaw proportional_law(const Case& c, std::vector<Point> positions) {
  const FourierGrid grid(c);
  Gain gain(grid, Lattice(grid, std::move(positions)), 1);
  const double strength = -c.control.gain / grid.area();
  for (int i = 0; i < gain.lattice().cell_size(); ++i) {
    const Point at = gain.lattice().positions()[gain.lattice().point(i)];
    const Point upstream{at.x - c.control.offset, at.z};
    PointSeries(grid, {&upstream, 1}).spread({&strength, 1}, gain.cell_spectrum(i, 0));
  }
  return {std::move(gain)};
}

std::unique_ptr<Feedback> make_feedback(StaticLaw law) {
  return std::make_unique<StaticFeedback>(std::move(law));
}

}  // namespace stillfilm
