// Chosen fields are put into the equations as the documentation writes them, with derivatives by finite
// differences. What is left over becomes a source, and the solver must then find those fields.
#include <gtest/gtest.h>

#include "solvers/stepping/stepper.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

using Place = std::array<double, 3>;  // x, z, t
using Function = std::function<double(Place)>;

Function derivative(const Function& g, int axis) {
  return [g, axis](Place p) {
    const double step = 0.05;
    const auto difference = [&](int steps) {
      Place ahead = p, behind = p;
      ahead[axis] += steps * step;
      behind[axis] -= steps * step;
      return g(ahead) - g(behind);
    };
    return (8 * difference(1) - difference(2)) / (12 * step);
  };
}

class ManufacturedSolution : public testing::TestWithParam<std::tuple<Model, int>> {
 protected:
  // The blowing, and the source that the chosen fields leave over.
  class Manufactured final : public Forcing {
   public:
    Manufactured(ManufacturedSolution& test, int states)
        : test_(test), source_(test.grid, states), f_(test.grid, 2) {}

    void begin(double time, double dt) override {
      f_.set(0, test_.spectrum(test_.f, time));
      f_.set(1, test_.spectrum(test_.f, time + dt));
      source_.set(0, test_.spectrum(test_.mass_source, time + dt / 2));
      if (source_.components() > 1) source_.set(1, test_.spectrum(test_.flux_source, time + dt / 2));
      if (source_.components() > 2) source_.set(2, test_.spectrum(test_.cross_source, time + dt / 2));
    }
    bool has_source() const override { return true; }
    void add_source(int column, Column residual) const override {
      for (int i = 0; i < source_.components(); ++i) {
        for (int slot = 0; slot < test_.grid.nz(); ++slot)
          residual[i][slot] += -source_.column(column)[i][slot];
      }
    }
    void add_input(int column, Column f) const override {
      const ConstColumn ends = f_.column(column);
      for (int slot = 0; slot < test_.grid.nz(); ++slot) {
        f[0][slot] = ends[0][slot];
        f[1][slot] = ends[1][slot] - ends[0][slot];
      }
    }

   private:
    ManufacturedSolution& test_;
    ModeArray source_, f_;
  };

  Spectrum spectrum(const Function& g, double t, double flat = 0) {
    Field field;
    for (int j = 0; j < grid.nz(); ++j) {
      for (int i = 0; i < grid.nx(); ++i) {
        field.push_back(g({i * grid.length() / grid.nx(), j * grid.width() / grid.nz(), t}) - flat);
      }
    }
    return Transform(grid).to_spectrum(field);
  }

  double error_with(int steps) {
    const Plant plant{model, film, grid};
    Manufactured forcing(*this, plant.layout().states());
    Stepper stepper(plant, {&forcing}, {.accuracy = 1, .tolerance = 1e-10});
    const Spectrum none(grid.spectrum_size());
    stepper.set_film(
        spectrum(h, 0, 1), spectrum(q, 0, 2.0 / 3),
        model == Model::second_order ? std::vector{none, none, spectrum(r, 0)} : std::vector<Spectrum>());
    const double dt = 0.4 / steps;
    for (int step = 1; step <= steps; ++step) {
      stepper.begin((step - 1) * dt, dt);
      EXPECT_TRUE(stepper.solve().converged);
      EXPECT_TRUE(stepper.accept());
    }
    Spectrum flux(grid.spectrum_size());
    stepper.output(Observable::q, flux);
    return std::hypot(distance(stepper.observe().height(), spectrum(h, 0.4, 1)),
                      distance(flux, spectrum(q, 0.4, 2.0 / 3)));
  }

  double distance(Spectrum a, const Spectrum& b) const {
    for (int i = 0; i < a.size(); ++i) a[i] -= b[i];
    return std::sqrt(grid.mean_product(a, a));
  }

  /// Of the flux `a` along the axis x, where `b` is the flux along the other axis, z.
  double second_order_source(const Function& a, const Function& b, int x, Place p) const {
    const int z = 1 - x;
    const auto d = [&](const Function& g, int axis) { return derivative(g, axis)(p); };
    const auto dd = [&](const Function& g, int first, int second) { return d(derivative(g, first), second); };
    const double H = h(p), Q = a(p), R = b(p), Hx = d(h, x), Hz = d(h, z);
    const double inertia = 9 * Q * Q * Hx / (7 * H * H) - 17 * Q * d(a, x) / (7 * H) +
                           9 * Q * R * Hz / (7 * H * H) - 8 * Q * d(b, z) / (7 * H) -
                           9 * R * d(a, z) / (7 * H) + Q * f(p) / (2 * H);
    const double rest = 5 * (2 * z * H - H * d(s, x) - 3 * Q / (H * H)) / 6 - 5 * d(f, x) / 4 +
                        9 * dd(a, x, x) / 2 + dd(a, z, z) + 7 * dd(b, x, z) / 2 + 4 * Q * Hx * Hx / (H * H) -
                        9 * d(a, x) * Hx / (2 * H) - 6 * Q * dd(h, x, x) / H +
                        13 * R * Hx * Hz / (4 * H * H) - d(a, z) * Hz / H - 43 * d(b, x) * Hz / (16 * H) -
                        13 * d(b, z) * Hx / (16 * H) + 3 * Q * Hz * Hz / (4 * H * H) -
                        23 * Q * dd(h, z, z) / (16 * H) - 73 * R * dd(h, x, z) / (16 * H);
    return d(a, 2) - inertia - rest / re;
  }

  Model model = std::get<0>(GetParam());
  Film film{.reynolds = 1.5, .capillary = 0.2, .angle_rad = 1};
  FourierGrid grid{{8 * pi, 4 * pi}, 13, std::get<1>(GetParam())};
  double k = 0.25, l = grid.nz() > 1 ? 0.5 : 0, re = film.reynolds;

  Function h = [this](Place p) { return 1 + 0.1 * std::sin(k * p[0] - p[2]) * std::cos(l * p[1]); };
  Function f = [this](Place p) { return 0.1 * std::cos(k * p[0] + l * p[1]) * std::cos(p[2]); };
  Function s = [this](Place p) {
    return 2 / std::tan(film.angle_rad) * h(p) + (k * k + l * l) * (h(p) - 1) / film.capillary;
  };
  Function h_x = derivative(h, 0), s_x = derivative(s, 0), s_z = derivative(s, 1);
  Function r = [this](Place p) {
    if (model == Model::second_order) return 0.4 * l * std::sin(k * p[0] + l * p[1] + p[2]);
    return -std::pow(h(p), 3) * s_z(p) / 3;
  };
  Function q = [this](Place p) {
    if (model != Model::benney) return 2.0 / 3 + 0.2 * std::cos(k * p[0] - l * p[1] - 2 * p[2]);
    return std::pow(h(p), 3) * (2 - s_x(p)) / 3 +
           re * (8 * std::pow(h(p), 6) * h_x(p) / 15 - 2 * std::pow(h(p), 4) * f(p) / 3);
  };
  Function h_t = derivative(h, 2), q_t = derivative(q, 2), q_x = derivative(q, 0), r_z = derivative(r, 1);
  Function mass_source = [this](Place p) { return h_t(p) + q_x(p) + r_z(p) - f(p); };
  Function cross_source = [this](Place p) { return second_order_source(r, q, 1, p); };
  Function flux_source = [this](Place p) {
    if (model == Model::second_order) return second_order_source(q, r, 0, p);
    const double u = q(p) / h(p);
    return q_t(p) - u * f(p) / 2 - 9 * u * u * h_x(p) / 7 + 17 * u * q_x(p) / 7 -
           5 / (6 * re) * (2 * h(p) - h(p) * s_x(p) - 3 * u / h(p));
  };
};

TEST_P(ManufacturedSolution, IsFoundAtSecondOrder) {
  const double coarse = error_with(20);
  const double fine = error_with(40);
  EXPECT_LT(fine, 5e-5);
  EXPECT_NEAR(std::log2(coarse / fine), 2, 0.15);
}

INSTANTIATE_TEST_SUITE_P(ReducedModels, ManufacturedSolution,
                         testing::Combine(testing::Values(Model::weighted_residual, Model::benney,
                                                          Model::second_order),
                                          testing::Values(1, 12)));

}  // namespace
}  // namespace stillfilm
