#include "analysis/transfer/wave_transfer.hpp"

#include <algorithm>
#include <array>

#include "physics/interior.hpp"
#include "physics/transfer/flat_transfer.hpp"
#include "solvers/residual.hpp"
#include "spectral/depth_basis.hpp"

namespace stillfilm {
namespace {

constexpr double most_memory = 6e8;
constexpr int flat_points = 24;

// Below this Pe an eddy's liquid saturates within a few wavelengths.
constexpr double trapping_peclet = 300;

bool has_eddy(const TravellingWave& wave) {
  const Spectrum q = output_of(wave.plant, wave.unknowns, Observable::q), none(q.size());
  return std::ranges::max(flow_inside(wave.plant, wave.unknowns, {q, none}, none, true).u) > wave.speed;
}

double flat_bulk(const WaveScalar& flat) {
  const DepthBasis basis(flat_points / 2);
  double bulk = 0;
  for (int i = 0; i < basis.points(); ++i)
    bulk += 1.5 * (basis.weighted(i, 0).value - basis.weighted(i, 1).value) * flat.at(basis.node(i), 0);
  return bulk;
}

}  // namespace

CarriedField WaveTransfer::field(const TravellingWave& wave, const std::vector<double>& levels) const {
  const int nx = wave.plant.grid.nx();
  CarriedField field{levels};
  for (const double s : levels) {
    for (long i = 0; i < nx; ++i)
      field.values.push_back(
          std::clamp(1 - solution.at(s, static_cast<double>(i * wave.crests % nx) / nx), 0.0, 1.0));
  }
  return field;
}

WaveTransfer transfer_on_wave(const Scalar& scalar, const TravellingWave& wave, double tolerance,
                              const Monitor& monitor) {
  WaveTransfer result{{.scalar = scalar, .flat_thickness = thickness_for_flow(wave.mean_flux(), 0)}};
  const WaveScalar flat = scalar_on_flat_film(scalar, result.flat_thickness, flat_points);
  result.flat_coefficient = flat.flux / (scalar.saturates() ? flat_bulk(flat) : 1);
  const auto coefficient = [&](const WaveScalar& solution) {
    return scalar.saturates() ? result.flat_coefficient * solution.decay / flat.decay : solution.flux;
  };

  std::array points = {std::clamp(wave.plant.grid.nx() / wave.crests, 32, 512),
                       10 + static_cast<int>(std::min(std::pow(scalar.peclet, 0.25), 20.0))};
  result.solution = scalar_on_wave(scalar, wave, points[0], points[1], flat.decay);
  // What the last refinement of each direction changed.
  std::array changes = {1.0, 1.0};
  while (changes[0] + changes[1] > tolerance) {
    monitor.throw_if_stopped();
    const int side = changes[0] > changes[1] ? 0 : 1;
    points[side] += points[side] / 2;
    if (scalar_on_wave_memory(points[0], points[1]) > most_memory) break;
    const double before = coefficient(result.solution);
    result.solution = scalar_on_wave(scalar, wave, points[0], points[1], result.solution.decay);
    changes[side] = std::abs(coefficient(result.solution) / before - 1);
  }
  result.coefficient = coefficient(result.solution);
  result.error = changes[0] + changes[1];
  result.trapped = scalar.saturates() && scalar.peclet > trapping_peclet && has_eddy(wave);
  return result;
}

}  // namespace stillfilm
