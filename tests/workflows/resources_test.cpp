#include "workflows/resources.hpp"

#include <gtest/gtest.h>

#include "case/layout.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

TEST(Resources, OnlyALayoutWithoutSymmetryNeedsAGainForEachActuator) {
  Case c = parse_case("grid = { nx = 256, nz = 256 }\nactuators.grid = [32, 32]");
  const double one_field_each = 8.0 * 256 * 256 * 1024;
  EXPECT_LT(design_needs(c).memory, one_field_each / 10);
  EXPECT_EQ(design_needs(c).disk, 2 * one_field_each);
  c.actuators.layout.positions = actuator_positions(c);
  EXPECT_LT(design_needs(c).memory, one_field_each / 10);
  c.actuators.layout.positions[0] = {1, 1};
  EXPECT_GT(design_needs(c).memory, 2 * one_field_each);
}

}  // namespace
}  // namespace stillfilm
