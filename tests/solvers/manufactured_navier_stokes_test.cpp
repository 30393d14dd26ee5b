// A chosen flow is put into Navier–Stokes as textbooks write it, in x, y and z, with every derivative by
// finite differences. The force and the surface traction that are left over become a source, and the solver's
// residual must then vanish on that flow. Nothing here shares a formula with the kernel, which works in s =
// y/h and has no pressure.

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <functional>

#include "solvers/residual.hpp"
#include "spectral/depth_basis.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

using Event = std::array<double, 4>;  // x, y, z, t
using Scalar = std::function<double(Event)>;

Scalar slope(const Scalar& g, int axis) {
  return [g, axis](Event p) {
    constexpr double step = 2e-3;
    Event behind = p;
    p[axis] += step;
    behind[axis] -= step;
    return (g(p) - g(behind)) / (2 * step);
  };
}

class ManufacturedFlow : public testing::TestWithParam<int>, public Forcing {
 protected:
  static constexpr int ny = 8;

  // h u = along[0] s + along[1] (s² − s), whose integral from the wall is along[0] s²/2 + along[1] (s³/3 −
  // s²/2).
  Scalar velocity(const std::array<Scalar, 2>& along) const {
    return [this, along](Event p) {
      const double s = p[1] / h(p);
      return (along[0](p) * s + along[1](p) * (s * s - s)) / h(p);
    };
  }
  Scalar flow_below(const std::array<Scalar, 2>& along) const {
    return [this, along](Event p) {
      const double s = p[1] / h(p);
      return s * s * (along[0](p) / 2 + along[1](p) * (s / 3 - 0.5));
    };
  }

  Scalar wave(double mean, double size, int n, int m, double frequency) const {
    return [=, this](Event p) {
      return mean +
             size * std::cos(grid.phase({n, grid.nz() > 1 ? m : 0}, {p[0], p[2]}) - frequency * p[3] + n);
    };
  }

  Spectrum spectrum(const Scalar& g, double flat = 0) const {
    Field field;
    for (const Point at : grid.points()) field.push_back(g({at.x, 0, at.z, 0}) - flat);
    return Transform(grid).to_spectrum(field);
  }

  /// Re Du/Dt − ∇²u − gravity. The pressure 2 cotθ (1 − y) balances gravity across the film.
  std::array<double, 3> force(Event p) const {
    std::array<double, 3> left = {-2, 0, 0};
    for (int i = 0; i < 3; ++i) {
      left[i] += film.reynolds * slope(flow[i], 3)(p);
      for (int j = 0; j < 3; ++j)
        left[i] += film.reynolds * flow[j](p) * slope(flow[i], j)(p) - slope(slope(flow[i], j), j)(p);
    }
    return left;
  }

  /// The stress on the surface less that of its tension, for each unit of the wall's area.
  std::array<double, 3> traction(Event p) const {
    const std::array normal = {-slope(h, 0)(p), 1.0, -slope(h, 2)(p)};
    double curvature = 0;
    for (const int a : {0, 2}) {
      curvature += slope(
          [&](Event q) { return slope(h, a)(q) / std::hypot(1.0, slope(h, 0)(q), slope(h, 2)(q)); }, a)(p);
    }
    std::array<double, 3> left = {};
    for (int i = 0; i < 3; ++i) {
      left[i] = (2 / std::tan(film.angle_rad) * (p[1] - 1) - curvature / film.capillary) * normal[i];
      for (int j = 0; j < 3; ++j) left[i] += (slope(flow[i], j)(p) + slope(flow[j], i)(p)) * normal[j];
    }
    return left;
  }

  /// The work of both on each test velocity χ ψ/h along the wall, with the rise that makes it free of
  /// divergence.
  void manufacture_source() {
    const DepthBasis basis(ny);
    std::vector<std::array<Field, 3>> work(
        ny, {Field(grid.field_size()), Field(grid.field_size()), Field(grid.field_size())});
    for (int i = 0; const Point at : grid.points()) {
      Event p = {at.x, 0, at.z, 0};
      const double depth = h(p);
      const auto add = [&](int j, double s, const std::array<double, 3>& push, double psi, double integral) {
        for (const int a : {0, 2}) work[j][a][i] += (push[a] + s * slope(h, a)(p) * push[1]) * psi / depth;
        work[j][1][i] += push[1] * integral;
      };
      for (int point = 0; point < basis.points(); ++point) {
        const std::array push = force({at.x, basis.node(point) * depth, at.z, 0});
        for (int j = 0; j < ny; ++j)
          add(j, basis.node(point), push, depth * basis.weighted(point, j).value,
              depth * basis.weighted(point, j).integral);
      }
      const std::array push = traction({at.x, depth, at.z, 0});
      for (int j = 0; j < 2; ++j) add(j, 1, push, j == 0 ? 1 : 0, DepthBasis::flux(j));
      ++i;
    }
    Transform transform(grid);
    for (int j = 0; j < ny; ++j) {
      Spectrum x = transform.to_spectrum(work[j][0]), z = transform.to_spectrum(work[j][2]);
      const Spectrum rise = transform.to_spectrum(work[j][1]);
      for (const Mode mode : grid.modes()) {
        x[grid.index(mode)] += Complex(0, grid.k(mode.n)) * rise[grid.index(mode)];
        z[grid.index(mode)] += Complex(0, grid.l(mode.m)) * rise[grid.index(mode)];
      }
      source.set(1 + j, x);
      source.set(1 + ny + j, z);
    }
    source.set(0, spectrum([&](Event p) {
                 p[1] = h(p);
                 return slope(h, 3)(p) + flow[0](p) * slope(h, 0)(p) + flow[2](p) * slope(h, 2)(p) -
                        flow[1](p);
               }));
  }

  /// At t = 0, or their time derivatives.
  ModeArray unknowns(bool rates) const {
    ModeArray y(grid, 2 + 2 * ny);
    const auto set = [&](int component, const Scalar& g, double flat) {
      y.set(component, rates ? spectrum(slope(g, 3)) : spectrum(g, flat));
    };
    set(0, h, 1);
    set(1 + 2 * ny, f, 0);
    for (int j = 0; j < 2; ++j) {
      set(1 + j, hu[j], DepthBasis::nusselt(j));
      set(1 + ny + j, hw[j], 0);
    }
    return y;
  }

  bool has_source() const override { return true; }
  void add_source(int column, Column residual) const override {
    for (int i = 0; i < source.components(); ++i) {
      for (int slot = 0; slot < grid.nz(); ++slot) residual[i][slot] += -source.column(column)[i][slot];
    }
  }

  Film film{.reynolds = 5, .capillary = 0.2, .angle_rad = 1};
  FourierGrid grid{{9, 7}, 19, GetParam()};
  Scalar h = wave(1, 0.15, 1, 1, 1), f = wave(0.05, 0.2, 1, -1, 0.5);
  std::array<Scalar, 2> hu = {wave(1, 0.3, 1, 0, 2), wave(-1, 0.2, 2, 1, 1)};
  double across = grid.nz() > 1 ? 1 : 0;  // A film in two dimensions has no cross flow.
  std::array<Scalar, 2> hw = {wave(0.1 * across, 0.3 * across, 1, 1, -1), wave(0, 0.2 * across, 0, 1, 1)};
  Scalar below_x = slope(flow_below(hu), 0), below_z = slope(flow_below(hw), 2);
  std::array<Scalar, 3> flow = {velocity(hu), [this](Event p) { return f(p) - below_x(p) - below_z(p); },
                                velocity(hw)};
  ModeArray source{grid, 1 + 2 * ny};
};

TEST_P(ManufacturedFlow, LeavesNoResidual) {
  manufacture_source();
  Residual residual({Model::navier_stokes, film, grid, ny}, {this});
  const ModeArray y = unknowns(false), y_t = unknowns(true);
  ModeArray left = source;
  residual({y, y_t}, left);
  const auto rms = [&](const Spectrum& a) { return std::sqrt(grid.mean_product(a, a)); };
  EXPECT_GT(rms(source.get(1)), 0.1);
  for (int i = 0; i <= 2 * ny; ++i) EXPECT_LT(rms(left.get(i)), 2e-5) << i;
}

INSTANTIATE_TEST_SUITE_P(NavierStokesHeavy, ManufacturedFlow, testing::Values(1, 17));

}  // namespace

}  // namespace stillfilm
