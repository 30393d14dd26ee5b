#include "linalg/newton/anderson.hpp"

#include <gtest/gtest.h>

namespace stillfilm {
namespace {

// On a linear problem Anderson's method is GMRES, so it ends once it has met every distinct eigenvalue.
TEST(Anderson, SolvesALinearProblemOnWhichThePlainIterationDiverges) {
  const Pack eigenvalues = {0.2, 1, 3, 5};
  const Pack right[2] = {{1, 2, 3, 4}, {-1, 0, 2, 7}};
  Anderson anderson(8, 2, 1);
  Pack y[2] = {};
  for (int iteration = 0; iteration < 7; ++iteration) {
    for (int block = 0; block < 2; ++block) {
      const Pack correction = right[block] - eigenvalues * y[block];
      anderson.record(block, &correction);
    }
    anderson.combine();
    for (int block = 0; block < 2; ++block) anderson.mix(block, &y[block]);
  }
  for (int i = 0; i < 8; ++i) EXPECT_NEAR(y[i / 4][i % 4], right[i / 4][i % 4] / eigenvalues[i % 4], 1e-8);
}

}  // namespace
}  // namespace stillfilm
