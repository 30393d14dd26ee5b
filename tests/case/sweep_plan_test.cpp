#include "case/sweep_plan.hpp"

#include "case/complaint.hpp"

namespace stillfilm {
namespace {

SweepPlan plan_of(const std::string& text, const std::vector<std::string>& overrides = {}) {
  return {text, overrides, "study.toml"};
}

const std::string product =
    "film.capillary = 0.5\n[sweep]\n'film.reynolds' = [1, 2]\ngrid.nx = [8, 16, 32]\n";

TEST(SweepPlan, IsAProductInTheOrderWritten) {
  const SweepPlan plan = plan_of(product);
  EXPECT_THAT(plan.keys(), testing::ElementsAre("film.reynolds", "grid.nx"));
  ASSERT_EQ(plan.size(), 6);
  for (int i = 0; i < 6; ++i) {
    EXPECT_EQ(plan.case_at(i).film.reynolds, i < 3 ? 1 : 2);
    EXPECT_EQ(plan.case_at(i).grid.nx, 8 << i % 3);
    EXPECT_EQ(plan.case_at(i).film.capillary, 0.5);
  }
}

TEST(SweepPlan, ListedCasesMultiplyTheLists) {
  const SweepPlan plan = plan_of(
      "actuators.grid = [2, 2]\n[sweep]\ncommand = 'check'\n'film.reynolds' = [1, 2]\n"
      "[[sweep.cases]]\nname = 'one'\n'actuators.positions' = [[1, 2]]\n"
      "[[sweep.cases]]\ndomain.width = 64\n");
  ASSERT_EQ(plan.size(), 4);
  EXPECT_EQ(plan.command().value().value.text, "check");
  EXPECT_EQ(plan.name_at(2), "one");
  EXPECT_EQ(plan.case_at(2).actuators.layout.positions.size(), 1);
  EXPECT_EQ(plan.case_at(3).domain.width, 64);
  EXPECT_EQ(plan.case_at(3).actuators.layout.grid[0], 2);
}

TEST(SweepPlan, AnOverridePinsAKeyOrChangesItsList) {
  const SweepPlan pinned = plan_of(product, {"grid.nx=12"});
  EXPECT_EQ(pinned.size(), 2);
  EXPECT_EQ(pinned.case_at(1).grid.nx, 12);
  EXPECT_EQ(plan_of(product, {"sweep.\"film.reynolds\"=[5, 6, 7]"}).size(), 9);
}

TEST(SweepPlan, FaultsAreNamed) {
  expect_complaint([] { plan_of("film.reynolds = 1"); }, {"study.toml sweeps nothing"});
  expect_complaint([] { plan_of("[sweep]\n'film.reynold' = [1]"); }, {"study.toml:2", "film.reynolds?"});
  expect_complaint([] { plan_of("[sweep]\n'film.reynolds' = 1"); }, {"study.toml:2", "list"});
  expect_complaint([] { plan_of(product + "[[sweep.cases]]\n'grid.nx' = 8"); }, {"study.toml:6", "both"});
  expect_complaint([] { plan_of("[sweep]\n'grid.nx' = [\n8,\n0]").case_at(1); },
                   {"study.toml:4: grid.nx = 0"});
  std::string huge = "[sweep]\n";
  for (const char* key :
       {"grid.nx", "grid.ny", "grid.nz", "film.reynolds", "domain.length", "domain.width"}) {
    huge += std::string(key) + " = [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]\n";
  }
  expect_complaint([&] { plan_of(huge); }, {"1000000 cases", "limit of 100000"});
}

}  // namespace
}  // namespace stillfilm
