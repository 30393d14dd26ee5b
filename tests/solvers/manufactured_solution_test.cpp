// Chosen fields are put into the equations as the documentation writes them, with derivatives by finite
// differences. What is left over becomes a source, and the solver must then find those fields.
#include <gtest/gtest.h>

#include "solvers/stepping/implicit_solver.hpp"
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
  // F − source, where the source is what the chosen fields leave over.
  class WithSource final : public Equations {
   public:
    WithSource(std::unique_ptr<Equations> inner, const ModeArray& source)
        : inner_(std::move(inner)), source_(source) {}
    void send_column(int n, int worker, const ImplicitStep& step, bool fresh) override {
      inner_->send_column(n, worker, step, fresh);
    }
    HeightRange evaluate_row(int z, int worker, const ImplicitStep& step, bool fresh) override {
      return inner_->evaluate_row(z, worker, step, fresh);
    }
    void residual_column(int n, int worker, const ImplicitStep& step, Pack* residual) override {
      inner_->residual_column(n, worker, step, residual);
      for (int i = 0; i < source_.components() * source_.packs(); ++i) residual[i] -= source_.column(n)[i];
    }
    void set_film(const Spectrum& h, const Spectrum& q, ModeArray& y) const override {
      inner_->set_film(h, q, y);
    }
    void flux(const ModeArray& y, Spectrum& q) override { inner_->flux(y, q); }
    int flux_components() const override { return inner_->flux_components(); }

   private:
    std::unique_ptr<Equations> inner_;
    const ModeArray& source_;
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
    const auto linear = make_linear_model(model, film, 0);
    ModeArray source(grid, linear->states());
    const auto make = [&](int workers) {
      return std::make_unique<WithSource>(make_equations(model, film, grid, 0, workers), source);
    };
    ImplicitSolver solver(grid, *linear, make, 1e-10);
    History history(grid, linear->states() + 1);
    ModeArray next = history.level(0);
    solver.equations().set_film(spectrum(h, 0, 1), spectrum(q, 0, 2.0 / 3), history.level(0));
    const double dt = 0.4 / steps;
    for (int step = 1; step <= steps; ++step) {
      source.set(0, spectrum(mass_source, step * dt));
      if (model == Model::weighted_residual) source.set(1, spectrum(flux_source, step * dt));
      EXPECT_TRUE(solver.solve(history, dt, spectrum(f, step * dt), next).converged);
      history.push(next, dt);
    }
    Spectrum flux(grid.spectrum_size());
    solver.equations().flux(history.level(0), flux);
    return std::hypot(distance(history.level(0).get(0), spectrum(h, 0.4, 1)),
                      distance(flux, spectrum(q, 0.4, 2.0 / 3)));
  }

  double distance(Spectrum a, const Spectrum& b) const {
    for (int i = 0; i < a.size(); ++i) a[i] -= b[i];
    return std::sqrt(grid.mean_product(a, a));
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
  Function r = [this](Place p) { return -std::pow(h(p), 3) * s_z(p) / 3; };
  Function q = [this](Place p) {
    if (model == Model::weighted_residual) return 2.0 / 3 + 0.2 * std::cos(k * p[0] - l * p[1] - 2 * p[2]);
    return std::pow(h(p), 3) * (2 - s_x(p)) / 3 +
           re * (8 * std::pow(h(p), 6) * h_x(p) / 15 - 2 * std::pow(h(p), 4) * f(p) / 3);
  };
  Function h_t = derivative(h, 2), q_t = derivative(q, 2), q_x = derivative(q, 0), r_z = derivative(r, 1);
  Function mass_source = [this](Place p) { return h_t(p) + q_x(p) + r_z(p) - f(p); };
  Function flux_source = [this](Place p) {
    const double u = q(p) / h(p);
    return q_t(p) - u * f(p) / 2 - 9 * u * u * h_x(p) / 7 + 17 * u * q_x(p) / 7 -
           5 / (6 * re) * (2 * h(p) - h(p) * s_x(p) - 3 * u / h(p));
  };
};

TEST_P(ManufacturedSolution, IsFoundAtSecondOrder) {
  const double coarse = error_with(10);
  const double fine = error_with(20);
  EXPECT_LT(fine, 2e-4);
  EXPECT_NEAR(std::log2(coarse / fine), 2, 0.15);
}

INSTANTIATE_TEST_SUITE_P(ReducedModels, ManufacturedSolution,
                         testing::Combine(testing::Values(Model::weighted_residual, Model::benney),
                                          testing::Values(1, 12)));

}  // namespace
}  // namespace stillfilm
