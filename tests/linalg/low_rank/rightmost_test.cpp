#include "linalg/low_rank/rightmost.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"
#include "linalg/low_rank/census.hpp"

namespace stillfilm {
namespace {

const ComplexMatrix one = ComplexMatrix::Ones(1, 1);

// A loop of random 3 × 3 blocks, beside the same system as one dense matrix.
struct RandomLoop {
  RandomLoop(std::uint64_t seed, int blocks, int channels, double strength) : loop(channels) {
    Random random(seed);
    const auto draw = [&](int rows, int columns) {
      ComplexMatrix matrix(rows, columns);
      for (Complex& entry : matrix.reshaped()) entry = {random.normal(), random.normal()};
      return matrix;
    };
    ComplexMatrix a = ComplexMatrix::Zero(3 * blocks, 3 * blocks);
    ComplexMatrix b(3 * blocks, channels);
    ComplexMatrix c(channels, 3 * blocks);
    for (int i = 0; i < blocks; ++i) {
      ComplexMatrix block = 0.05 * draw(3, 3);
      block.diagonal().array() += Complex(-0.1 * i * random.uniform(), 3 * random.normal());
      const ComplexMatrix read = strength * draw(channels, 3);
      const ComplexRow height = ComplexRow::Unit(3, 0);
      a.block(3 * i, 3 * i, 3, 3) = block;
      c.middleCols(3 * i, 3) = read;
      if (i % 2 == 0) {
        const ComplexVector wall = draw(3, 1);
        const ComplexVector pattern = draw(channels, 1);
        b.middleRows(3 * i, 3) = wall * pattern.transpose();
        loop.add({i, 0}, diagonalise(block), wall, pattern, read, height);
      } else {
        b.middleRows(3 * i, 3) = draw(3, channels);
        // With several inputs, each pole has a pattern of its own.
        const ModalBlock modal = diagonalise(block);
        const ComplexMatrix driven = modal.inverse * b.middleRows(3 * i, 3);
        for (int p = 0; p < 3; ++p) {
          loop.add({i, 0}, diagonalise(modal.poles[p] * one), one, driven.row(p).transpose(),
                   read * modal.vectors.col(p), one);
        }
      }
    }
    exact = eigenvalues(a + b * c);
  }

  ModalLoop loop;
  ComplexVector exact;
};

TEST(Rightmost, EqualsADenseSolve) {
  for (int seed = 0; seed < 24; ++seed) {
    const RandomLoop system(seed, 30, 1 + seed % 4, std::pow(10, 1 - seed % 6));
    const auto found = rightmost_eigenvalues(system.loop, {.count = 4});
    EXPECT_LT(std::abs(found.at(0).value - system.exact[0]), 1e-7) << "seed " << seed;
    for (const LoopEigenvalue& eigenvalue : found) {
      EXPECT_LT((system.exact.array() - eigenvalue.value).abs().minCoeff(), 1e-7) << "seed " << seed;
    }
  }
}

TEST(RightmostHeavy, FindsWhatATinyDenseSolveMisses) {
  int missed = 0;
  for (int seed = 100; seed < 140; ++seed) {
    const RandomLoop system(seed, 30, 1 + seed % 3, std::pow(10, 1 - seed % 4));
    const auto guessed = rightmost_eigenvalues(system.loop, {.dense_size = 1, .certify = false});
    missed += guessed.empty() || std::abs(guessed[0].value - system.exact[0]) > 1e-6 ? 1 : 0;
    const auto found = rightmost_eigenvalues(system.loop, {.dense_size = 1});
    EXPECT_LT(std::abs(found.at(0).value - system.exact[0]), 1e-7) << "seed " << seed;
  }
  EXPECT_GT(missed, 10);
}

TEST(Rightmost, CountsTheEigenvaluesRightOfAnyLine) {
  const RandomLoop system(7, 20, 2, 0.1);
  ComplexVector estimates(system.loop.size());
  std::vector<double> watched;
  for (int p = 0; p < estimates.size(); ++p) {
    estimates[p] = system.loop.pole(p);
    watched.push_back(estimates[p].imag());
  }
  for (const double line : {-3.0, -0.5, -0.1, 0.0, 0.2, 30.0}) {
    EXPECT_EQ(count_right_of(line, system.loop, estimates, watched, {}).count,
              (system.exact.real().array() > line).count())
        << "line " << line;
  }
}

TEST(Rightmost, KeepsARepeatedPoleThatOneInputCannotMove) {
  const Complex pole(0.3, -2);
  ModalLoop loop(1);
  for (const int m : {-2, 2}) loop.add({1, m}, diagonalise(pole * one), one, one, -one, one);
  const LoopEigenvalue leading = rightmost_eigenvalues(loop).at(0);
  EXPECT_LT(std::abs(leading.value - pole), 1e-10);
  EXPECT_EQ(leading.mode, (Mode{1, 2}));
}

TEST(Rightmost, SolvesADefectiveBlock) {
  // A double integrator under u = −2x − 3v has the poles −1 and −2.
  ComplexMatrix a = ComplexMatrix::Zero(2, 2);
  a(0, 1) = 1;
  ComplexMatrix gain(1, 2);
  gain << -2, -3;
  ModalLoop loop(1);
  loop.add({}, diagonalise(a), ComplexVector::Unit(2, 1), one, gain, ComplexRow::Unit(2, 0));
  EXPECT_LT(std::abs(rightmost_eigenvalues(loop).at(0).value + 1.0), 1e-4);
}

}  // namespace
}  // namespace stillfilm
