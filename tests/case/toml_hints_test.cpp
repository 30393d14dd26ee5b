#include "case/complaint.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

TEST(TomlHints, ATypingErrorIsToldWithItsCause) {
  const std::vector<std::pair<std::string, std::string>> examples = {
      {R"(file = "C:\Users\me\l.csv")", "write the path with /"},
      {R"(file = "data\new.csv")", "write the path with /"},
      {R"(gain_file = "runs\best\")", "write the path with /"},
      {R"("actuators.file" = ["a.csv", "b\t.csv"])", "write the path with /"},
      {R"(name = "a\d")", "backslash"},
      {R"(file = data\l.csv)", "write \"data/l.csv\""},
      {"file = inflow.csv", "write \"inflow.csv\""},
      {"reynolds = 20.", "digit on each side; write 20"},
      {"reynolds = 20. # it's 1,5", "digit on each side; write 20"},
      {"viscosity = 1.e-3", "write 0.001"},
      {"weight = .5", "write 0.5"},
      {"offset = -.5", "write -0.5"},
      {"positions = [[4, 3.], [1, 2]]", "digit on each side; write 3"},
      {"waves = [{ mode = [1, 0], amplitude = .1 }]", "write 0.1"},
      {"nx = 064", "leading zeros; write 64"},
      {"weight = 1,5", "decimal point and no commas"},
      {"end = 1 000", "no spaces or grouping"},
      {"viscosity = 1d-3", "exponent"},
      {"flux = 2/3", "no arithmetic"},
      {"angle_rad = pi/3", "no arithmetic"},
      {"viscosity = 1 × 10^-3", "no arithmetic"},
      {"law = none", "write \"none\""},
      {"model = navier-stokes", "write \"navier-stokes\""},
      {"law = \"lqr", "closing \" is missing"},
      {"law = ‘lqr’", "curly quote"},
      {"law = \x93lqr\x94", "curly quote"},
      {"start = −100", "long dash"},
      {"thickness = 0.17 mm", "leave out \"mm\""},
      {"delay = 20ms", "leave out \"ms\""},
      {"density = 998 kg/m^3", "leave out \"kg/m^3\""},
      {"noise = 5%", "goes in quotes"},
      {"angle_deg = 60°", "goes in quotes"},
      {"grid = 4, 4", "square brackets"},
      {"grid = (4, 4)", "square brackets"},
      {"grid = 4x4", "square brackets"},
      {"grid = [4 4]", "commas"},
      {"reynolds = 20;", "semicolon"},
      {"reynolds = 20,", "without a comma"},
      {"reynolds = 20 // high", "starts with #"},
      {"; a note", "starts with #"},
      {"reynolds: 20", "key = value"},
      {"reynolds =", "value is missing"},
      {"```toml", "Markdown"},
  };
  for (const auto& example : examples) {
    SCOPED_TRACE(example.first);
    expect_complaint([&] { parse_case("[film]\n" + example.first + "\n"); }, {"case:2: ", example.second});
  }
}

TEST(TomlHints, AListMayGoOnOverLines) {
  expect_complaint([] { parse_case("actuators.positions = [\n  [1, 2],\n  [.5, 2],\n]"); },
                   {"case:3", "write 0.5"});
}

TEST(TomlHints, ABackslashThatIsMeantStaysInAPath) {
  for (const char* literal : {R"('/a\new')", R"("/a\\new")", R"("/a\u005Cnew")"}) {
    EXPECT_EQ(parse_case(std::string("initial.from = ") + literal).initial.from, R"(/a\new)");
  }
  expect_complaint([] { parse_case(R"(actuators.file = 'data\l.csv')"); }, {"cannot read", "with /"});
}

}  // namespace
}  // namespace stillfilm
