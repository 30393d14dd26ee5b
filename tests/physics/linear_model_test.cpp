#include "physics/linear_model.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"
#include "physics/by_hand/pencil.hpp"
#include "physics/surface_inputs.hpp"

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
  for (const Model model :
       {Model::navier_stokes, Model::weighted_residual, Model::benney, Model::second_order}) {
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

TEST(LinearModel, IsWhatWasDerivedByHand) {
  Random random(26);
  for (int trial = 0; trial < 30; ++trial) {
    const Film film{0.5 + 60 * random.uniform(), 0.003 + 0.2 * random.uniform(),
                    0.1 + 2.5 * random.uniform()};
    const Complex k(random.normal(), trial % 2 * 0.2 * random.normal()),
        l = trial % 3 == 0 ? 0 : random.normal();
    const int ny = 2 + trial % 9;
    const FilmConstants constants(film);
    for (const auto& [model, hand] :
         {std::pair(Model::benney, by_hand::benney(constants, k, l)),
          std::pair(Model::weighted_residual, by_hand::weighted_residual(constants, k, l)),
          std::pair(Model::navier_stokes, by_hand::navier_stokes(constants, ny, k, l))}) {
      const ModePencil derived = kind_of(model).linear(film, ny)->pencil(k, l);
      const auto expect_same = [](const ComplexMatrix& a, const ComplexMatrix& b) {
        EXPECT_LE((a - b).norm(), 1e-12 * b.norm());
      };
      expect_same(derived.mass, hand.mass);
      expect_same(derived.stiffness, hand.stiffness);
      expect_same(derived.input, hand.wall);
      expect_same(derived.input_rate, hand.wall_rate);
      expect_same(derived.output.row(1), hand.flux);
      expect_same(derived.feedthrough.row(1), ComplexMatrix::Constant(1, 1, hand.flux_wall));
    }
  }
}

TEST(LinearModel, GivesTheSecondOrderModelsEigenvalues) {
  const double k = 2 * pi / 32;
  for (const auto& [mode, value] : {std::pair<Mode, Complex>{{1, 0}, {0.04816057, -0.31225979}},
                                    {{3, 0}, {-0.04547415, -1.09169816}},
                                    {{2, 1}, {-0.00259469, -0.67969046}},
                                    {{0, 1}, {-0.03936265, 0}}})
    EXPECT_LT(std::abs(leading(Model::second_order, {}, mode.n * k, mode.m * k) - value), 1e-8);
}

/// Of an output to an input that goes as exp(−iωt).
Complex response_of(Model model, int input, double k, double l, double frequency,
                    Observable output = Observable::h, const Film& film = {},
                    const std::vector<Input>& inputs = surface_inputs()) {
  const Plant plant{model, film, {{}, 4, 4}, 16, {}, inputs};
  const ModeSystem system = plant.linear()->mode(k, l, input);
  const ComplexMatrix shifted =
      Complex(0, -frequency) * ComplexMatrix::Identity(system.a.rows(), system.a.rows()) - system.a;
  return system.row_of(output).lazyProduct(solve(shifted, system.b))(0, 0) +
         system.d[static_cast<int>(output)];
}

TEST(LinearModel, AnswersEachLoadAsAnIndependentSolverDoes) {
  const double k = 2 * pi / 32;
  for (int input = 0; const auto& [steady, oblique] : surface_responses) {
    EXPECT_LT(std::abs(response_of(Model::navier_stokes, input, k, 0, 0) - steady), 1e-6);
    EXPECT_LT(std::abs(response_of(Model::navier_stokes, input++, 3 * k, k, 0.5) - oblique), 1e-6);
  }
}

TEST(LinearModel, AnswersAWarmWallAsAnIndependentSolverDoes) {
  const Film film{.heat = Heat{.prandtl = 7, .surface = 0.5, .marangoni = 10}};
  const double k = 2 * pi / 32;
  const auto response = [&](double along, double across, double frequency) {
    return response_of(Model::navier_stokes, 1, along, across, frequency, Observable::h, film,
                       {blowing_input(), {"warmth", {{Load::wall_temperature}}}});
  };
  EXPECT_LT(std::abs(response(k, 0, 0) - Complex(0.030564, -0.051567)), 1e-6);
  EXPECT_LT(std::abs(response(3 * k, k, 0.5) - Complex(-0.251421, 0.172065)), 1e-6);
}

// Each halving of the wave's slope brings a model nearer, by a power that is its order.
TEST(LinearModel, TheReducedModelsAnswerLongLoadsAsNavierStokesDoes) {
  const Film film{.reynolds = 0.01, .capillary = 10};
  for (int input = 0; input < std::ssize(surface_inputs()); ++input) {
    const auto error = [&](Model model, double k) {
      const auto response = [&](Model of) {
        return response_of(of, input, k, 0.7 * k, k, Observable::h, film);
      };
      return std::abs(response(model) / response(Model::navier_stokes) - 1.0);
    };
    for (const Model model : {Model::benney, Model::weighted_residual, Model::second_order}) {
      EXPECT_LT(error(model, 0.01), 1e-3) << name(model) << input;
      const double round_off = 1e-8;
      EXPECT_LT(error(model, 0.001), error(model, 0.002) / 1.9 + round_off) << name(model) << input;
    }
  }
  const auto error = [&](Model model) {
    return std::abs(response_of(model, 0, 0.05, 0.03, 0.05, Observable::h, film) /
                        response_of(Model::navier_stokes, 0, 0.05, 0.03, 0.05, Observable::h, film) -
                    1.0);
  };
  EXPECT_LT(error(Model::second_order), error(Model::weighted_residual) / 20);
}

}  // namespace
}  // namespace stillfilm
