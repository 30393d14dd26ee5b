#include "physics/linear_model.hpp"

#include <gtest/gtest.h>

namespace stillfilm {
namespace {

Complex leading(Model model, const Film& film, Complex k, Complex l, int ny = 20) {
  return kind_of(model).linear(film, ny)->spectrum(k, l)[0];
}

TEST(LinearModel, GivesTheDocumentedEigenvalues) {
  struct Row {
    Mode mode;
    Complex weighted_residual, navier_stokes;
  };
  const double k = 2 * pi / 32;
  for (const Row& row : {Row{{1, 0}, {0.05251019, -0.31435804}, {0.04841246, -0.31221542}},
                         Row{{2, 0}, {0.04724727, -0.63951961}, {0.02677435, -0.63017895}},
                         Row{{3, 0}, {0.01219863, -1.10458502}, {-0.03834150, -1.08023712}},
                         Row{{1, 1}, {0.02566591, -0.34153242}, {0.02091020, -0.33526049}},
                         Row{{2, 1}, {0.01871053, -0.68937475}, {-0.00002739, -0.67672316}},
                         Row{{1, 2}, {-0.09747775, -0.41717895}, {-0.06221450, -0.48391798}},
                         Row{{0, 1}, {-0.03465704, 0}, {-0.03944736, 0}}}) {
    const auto [n, m] = row.mode;
    EXPECT_LT(std::abs(leading(Model::weighted_residual, {}, n * k, m * k) - row.weighted_residual), 1e-8);
    EXPECT_LT(std::abs(leading(Model::navier_stokes, {}, n * k, m * k) - row.navier_stokes), 1e-8);
  }
}

TEST(LinearModel, LongWavesFollowBenjaminAndYih) {
  const Film film{.reynolds = 5, .capillary = 0.1, .angle_rad = 0.7};
  const double k = 1e-4;
  for (const Model model : {Model::navier_stokes, Model::weighted_residual, Model::benney}) {
    const Complex lambda = leading(model, film, k, 0, 8);
    EXPECT_NEAR(lambda.imag() / k, -2, 1e-5);
    EXPECT_NEAR(lambda.real() / (k * k), 8 * 5.0 / 15 - 2 / std::tan(0.7) / 3, 1e-4);
  }
}

// Brevdo, Laure, Dias and Bridges (1999), in their scaling and a moving frame.
TEST(LinearModel, ComplexWavenumbersGiveTheBrevdoValues) {
  const Film film{.reynolds = 200, .capillary = 1 / 28.4, .angle_rad = 4.6 * pi / 180};
  const auto model = kind_of(Model::navier_stokes).linear(film, 24);
  for (const auto& [k, expected] : {std::pair<Complex, Complex>{{0.170, -0.179}, {0.0092, 0.0031}},
                                    std::pair<Complex, Complex>{{0.040, -0.046}, {0.0053, 0.0037}}}) {
    // Off the real axis the published branch need not be the least damped one.
    const ComplexVector omega = (imaginary_unit / 2.0 * model->spectrum(k, 0)).array() - 0.575 * k;
    Eigen::Index nearest = 0;
    (omega.array() - expected).abs().minCoeff(&nearest);
    EXPECT_NEAR(omega[nearest].real(), expected.real(), 1e-4);
    EXPECT_NEAR(omega[nearest].imag(), expected.imag(), 1e-4);
  }
}

TEST(LinearModel, MirroredModesDifferByParity) {
  const auto model = kind_of(Model::navier_stokes).linear({}, 5);
  const ModeSystem plus = model->mode(0.4, 0.7);
  const ModeSystem minus = model->mode(0.4, -0.7);
  for (int i = 0; i < model->states(); ++i) {
    EXPECT_LT(std::abs(plus.b[i] - minus.b[i] * (1.0 * model->parity(i))), 1e-11);
    for (int j = 0; j < model->states(); ++j) {
      EXPECT_LT(std::abs(plus.a(i, j) - minus.a(i, j) * (1.0 * model->parity(i) * model->parity(j))), 1e-10);
    }
  }
}

// Benney's equation is the exact long-wave limit, of the response to slow blowing too.
TEST(LinearModel, SlowBlowingMovesTheFluxAsInBenneysEquation) {
  const Film film{.reynolds = 2};
  const double k = 1e-4;
  const auto steady_height = [&](Model model) {
    const ModeSystem system = kind_of(model).linear(film, 8)->mode(k, 0);
    return -solve(system.a, system.b)(0, 0);
  };
  EXPECT_LT(std::abs(steady_height(Model::navier_stokes) - steady_height(Model::benney)), 1e-2);
}

}  // namespace
}  // namespace stillfilm
