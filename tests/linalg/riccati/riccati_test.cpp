#include "linalg/riccati/riccati.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"

namespace stillfilm {
namespace {

ComplexMatrix gaussian_matrix(Random& random, int rows, int columns) {
  ComplexMatrix x(rows, columns);
  for (Complex& entry : x.reshaped()) entry = {random.normal(), random.normal()};
  return x;
}

/// Blocks of one to three states, a few of them unstable.
std::vector<Subsystem> random_subsystems(Random& random, int count) {
  std::vector<Subsystem> blocks;
  for (int j = 0; j < count; ++j) {
    const int size = 1 + j % 3;
    ComplexMatrix a = 0.4 * gaussian_matrix(random, size, size);
    a.diagonal().array() += Complex(-0.25 * j, 3 * random.normal());
    const ComplexMatrix c = gaussian_matrix(random, 1 + j % 2, size);
    blocks.emplace_back(a, gaussian_matrix(random, size, 1), c.adjoint() * c);
  }
  return blocks;
}

RiccatiProblem problem_of(const std::vector<Subsystem>& blocks, ComplexMatrix coupling) {
  RiccatiProblem problem{{}, std::move(coupling)};
  for (const Subsystem& block : blocks) problem.blocks.push_back(&block);
  return problem;
}

Subsystem scalar_subsystem(Complex a, Complex b, double q) {
  return {ComplexMatrix::Constant(1, 1, a), ComplexVector::Constant(1, b), ComplexMatrix::Constant(1, 1, q)};
}

double gain_difference(const RiccatiSolution& a, const RiccatiSolution& b) {
  return (a.gain - b.gain).norm() / b.gain.norm();
}

TEST(Riccati, EveryMethodSolvesTheScalarEquation) {
  for (const double growth : {-3.0, -1e-7, 0.0, 1e-7, 2.0}) {
    const std::vector<Subsystem> blocks = {scalar_subsystem({growth, 5}, {0, 2}, 3)};
    const RiccatiProblem problem = problem_of(blocks, ComplexMatrix::Ones(1, 1));
    const Complex exact = (growth + std::sqrt(growth * growth + 12)) / Complex(0, 2);
    EXPECT_LT(std::abs(solve_by_secular_equation(problem).gain(0, 0) - exact), 1e-13);
    EXPECT_LT(std::abs(solve_by_schur_vectors(problem).gain(0, 0) - exact), 1e-13);
    EXPECT_LT(std::abs(solve_by_low_rank_iteration(problem).gain(0, 0) - exact), 1e-8);
  }
}

TEST(Riccati, SecularEquationAgreesWithSchurVectors) {
  Random random(1);
  for (int trial = 0; trial < 30; ++trial) {
    const std::vector<Subsystem> blocks = random_subsystems(random, 2 + trial % 15);
    const double strength = std::pow(10.0, trial % 4 - 2);
    const auto problem =
        problem_of(blocks, strength * gaussian_matrix(random, static_cast<int>(blocks.size()), 1));
    const RiccatiSolution secular = solve_by_secular_equation(problem);
    EXPECT_LT(gain_difference(secular, solve_by_schur_vectors(problem)), 1e-11) << trial;
    EXPECT_LT(secular.residual, 1e-10) << trial;
  }
}

TEST(Riccati, LowRankIterationAgreesWithSchurVectors) {
  Random random(2);
  for (int trial = 0; trial < 12; ++trial) {
    const std::vector<Subsystem> blocks = random_subsystems(random, 4 + trial);
    auto problem =
        problem_of(blocks, gaussian_matrix(random, static_cast<int>(blocks.size()), 1 + trial % 3));
    problem.with_conjugates = trial % 2 == 0;
    EXPECT_LT(gain_difference(solve_by_low_rank_iteration(problem), solve_by_schur_vectors(problem)), 1e-7)
        << trial;
  }
}

TEST(Riccati, SecularEquationTakesRepeatedAndUnreachablePolesThatDecay) {
  const std::vector<Subsystem> blocks = {scalar_subsystem(-0.2, 1, 1), scalar_subsystem(-0.2, 2, 3),
                                         scalar_subsystem(-0.2, 0, 1), scalar_subsystem(0, 1, 1),
                                         scalar_subsystem(-1e4, 1e-20, 1)};
  const RiccatiProblem problem = problem_of(blocks, ComplexMatrix::Ones(5, 1));
  EXPECT_LT(gain_difference(solve_by_secular_equation(problem), solve_by_schur_vectors(problem)), 1e-10);
}

TEST(Riccati, FallsBackOnABlockWithTooFewEigenvectors) {
  // The double integrator, whose gain is (1, √3).
  ComplexMatrix a = ComplexMatrix::Zero(2, 2);
  a(0, 1) = 1;
  const std::vector<Subsystem> blocks = {{a, ComplexVector::Unit(2, 1), ComplexMatrix::Identity(2, 2)}};
  const ComplexMatrix gain = solve_riccati(problem_of(blocks, ComplexMatrix::Ones(1, 1))).gain;
  EXPECT_LT(std::abs(gain(0, 0) - 1.0) + std::abs(gain(0, 1) - std::sqrt(3.0)), 1e-10);
}

TEST(Riccati, NoMethodReturnsAGainThatCannotStabilise) {
  for (const double growth : {0.1, 0.0}) {
    const std::vector<Subsystem> twins(2, scalar_subsystem({growth, 1}, 1, 1));
    const RiccatiProblem problem = problem_of(twins, ComplexMatrix::Ones(2, 1));
    EXPECT_THROW(solve_by_secular_equation(problem), NumericalError);
    EXPECT_THROW(solve_by_low_rank_iteration(problem), NumericalError);
    EXPECT_THROW(solve_by_schur_vectors(problem), NumericalError);
    EXPECT_THROW(solve_riccati(problem), NumericalError);
  }
}

}  // namespace
}  // namespace stillfilm
