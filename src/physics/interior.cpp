#include "physics/interior.hpp"

#include <algorithm>

#include "spectral/depth_basis.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

Profiles parabolas(const std::array<Spectrum, 2>& fluxes) {
  Profiles profiles(2, fluxes);
  for (int j = 0; j < 2; ++j) {
    for (Spectrum& field : profiles[j]) {
      for (Complex& c : field) c *= 1.5 * DepthBasis::nusselt(j);
    }
  }
  return profiles;
}

Profiles polynomials_of(const Plant& plant, const std::vector<Spectrum>& unknowns) {
  const StateLayout layout = plant.layout();
  Profiles profiles(plant.ny);
  for (int j = 0; j < plant.ny; ++j)
    profiles[j] = {unknowns[layout.find("u") + j], unknowns[layout.find("w") + j]};
  return profiles;
}

}  // namespace

Profiles profiles_of(const Plant& plant, const std::vector<Spectrum>& unknowns,
                     const std::array<Spectrum, 2>& fluxes) {
  return plant.layout().has_depth() ? polynomials_of(plant, unknowns) : parabolas(fluxes);
}

std::vector<double> depth_levels(int ny) {
  const int gaps = 2 * std::max(8, ny + 2);
  std::vector<double> levels(gaps + 1);
  for (int k = 0; k <= gaps; ++k) levels[k] = 1.0 * k / gaps;
  return levels;
}

FilmFlow flow_inside(const Plant& plant, const std::vector<Spectrum>& unknowns,
                     const std::array<Spectrum, 2>& fluxes, const Spectrum& f, bool with_velocity) {
  const FourierGrid& grid = plant.grid;
  Transform transform(grid);
  const auto downhill = [&](const Spectrum& field) {
    return grid.times(field, [&](double k, double /*l*/) { return Complex(0, grid.reversed() ? -k : k); });
  };
  const Profiles profiles = profiles_of(plant, unknowns, fluxes);
  const int count = static_cast<int>(profiles.size());
  std::vector<std::array<Field, 3>> fields;  // U_j, W_j and their divergence.
  for (int j = 0; const auto& [hu, hw] : profiles) {
    Spectrum divergence = downhill(hu);
    std::ranges::transform(divergence, grid.z_derivative(hw), divergence.begin(), std::plus{});
    fields.push_back({transform.to_shown(hu), transform.to_shown(hw),
                      with_velocity ? transform.to_shown(divergence) : Field()});
    for (double& value : fields.back()[0]) value += DepthBasis::nusselt(j);
    ++j;
  }
  const Field wave = transform.to_shown(unknowns[0]);
  const auto sum = [&](const std::vector<DepthBasis::Value>& psi, double DepthBasis::Value::*part, int field,
                       std::size_t i) {
    double total = 0;
    for (int j = 0; j < count; ++j) total += psi[j].*part * fields[j][field][i];
    return total;
  };

  // τ = ∂u/∂y + ∂v/∂x, and at the wall v = f.
  FilmFlow flow{.s = depth_levels(plant.ny),
                .wall_shear = transform.to_shown(downhill(f)),
                .wall_shear_z = transform.to_shown(grid.z_derivative(f))};
  const auto at_wall = DepthBasis::at(count, 0);
  for (std::size_t i = 0; i < wave.size(); ++i) {
    flow.wall_shear[i] += sum(at_wall, &DepthBasis::Value::slope, 0, i) / std::pow(1 + wave[i], 2);
    flow.wall_shear_z[i] += sum(at_wall, &DepthBasis::Value::slope, 1, i) / std::pow(1 + wave[i], 2);
  }
  if (!with_velocity) return flow;

  const Field h_x = transform.to_shown(downhill(unknowns[0])),
              h_z = transform.to_shown(grid.z_derivative(unknowns[0]));
  const Field blown = transform.to_shown(f);
  for (const double s : flow.s) {
    const auto psi = DepthBasis::at(count, s);
    for (std::size_t i = 0; i < wave.size(); ++i) {
      const double u = flow.u.emplace_back(sum(psi, &DepthBasis::Value::value, 0, i) / (1 + wave[i]));
      const double w = flow.w.emplace_back(sum(psi, &DepthBasis::Value::value, 1, i) / (1 + wave[i]));
      flow.v.push_back(blown[i] - sum(psi, &DepthBasis::Value::integral, 2, i) +
                       s * (u * h_x[i] + w * h_z[i]));
      flow.u.back() += plant.film.wall_speed;
    }
  }
  return flow;
}

}  // namespace stillfilm
