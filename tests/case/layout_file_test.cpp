// Layout files whose numbers could be taken for something that they are not.
#include "case/layout_file.hpp"

#include "case/complaint.hpp"

namespace stillfilm {
namespace {

void expect_layouts(const std::vector<std::string>& forms, const std::vector<Point>& points,
                    int dimensions = 2) {
  for (const std::string& form : forms) {
    SCOPED_TRACE(form);
    EXPECT_NO_THROW(EXPECT_EQ(parse_layout(form, "a.csv", dimensions), points));
  }
}

void expect_layouts_refused(const std::vector<std::string>& forms, const std::vector<std::string>& parts,
                            int dimensions = 2) {
  for (const std::string& form : forms) {
    SCOPED_TRACE(form);
    expect_complaint([&] { parse_layout(form, "a.csv", dimensions); }, parts);
  }
}

TEST(LayoutFile, AUnitIsRefusedHoweverItIsSpelled) {
  for (const std::string heading : {"x (mm), z (mm)",
                                    "x_mm z_mm",
                                    "x_mm,z_mm",
                                    "X [m], Z [m]",
                                    "x/cm z/cm",
                                    "x [in] z [in]",
                                    "x_in,z_in",
                                    "xmm,zmm",
                                    "x (µm),z (µm)",
                                    "x (\xB5m),z (\xB5m)",
                                    "x_um z_um",
                                    "x in m, z in m",
                                    "x, z (mm)",
                                    "x z [m]",
                                    "x,z,mm",
                                    "x (furlongs),z (furlongs)",
                                    "x/L, z/W",
                                    "x (%),z (%)",
                                    "x (1e-3 m), z (1e-3 m)",
                                    "x (px),z (px)"}) {
    expect_layouts_refused(
        {"# " + heading + "\n4,3\n12,11\n", "#" + heading + "\n4 3\n", heading + "\n4,3\n"},
        {"a.csv:1", "film thicknesses"});
  }
  for (const std::string note :
       {"units: mm", "unit = m", "lengths are m", "positions in metres", "All in Millimeters", "SI units",
        "Rig 2 (mm)", "mm", "in units of 0.1 mm", "h = 0.17 mm; positions in inches",
        "in mm not in thicknesses", "Koordinaten in Zentimetern"}) {
    expect_layouts_refused({"# " + note + "\n4,3\n", note + "\nx,z\n4,3\n", "x,z\n4,3\n# " + note},
                           {"seem to be in"});
  }
  expect_layouts_refused(
      {"x,z\nmm,mm\n4,3\n", "x,z,unit\n4,3,mm\n12,11,mm\n", "x;z\n4 mm;3 mm\n", "x,z\n4mm,3mm\n"},
      {"a.csv:2", "\"mm\""});
  expect_layouts_refused({"# x (mm)\n4\n", "x_mm\n4\n", "x,z (mm)\n4,3\n"}, {"a.csv:1", "\"mm\""}, 1);
}

TEST(LayoutFile, AUnitMayBeGivenTwiceIfBothAgree) {
  Scales scales;
  scales.metres = 1e-3;
  const Units units(scales);
  for (const char* form : {"x (mm),z (mm)\nmm,mm\n4,3\n", "x_mm;z\n[millimetre];[mm]\n4;3\n",
                           "id,x [mm],z [mm]\n-,mm,mm\n1,4,3\n", "x (mm) z (mm)\n(mm) (mm)\n4 3\n",
                           "x (mm),z (mm)\n4 mm,3 mm\n"}) {
    EXPECT_THAT(parse_layout(form, "a.csv", 2, nullptr, &units), testing::ElementsAre(Point{4, 3})) << form;
  }
  expect_complaint([&] { parse_layout("x (mm),z (mm)\nmm,cm\n4,3\n", "a.csv", 2, nullptr, &units); },
                   {"a.csv:2", "conflicts"});
}

TEST(LayoutFile, TheUnitsOfOtherThingsAreHarmless) {
  expect_layouts({"# for the 0.17 mm film\n4,3\n",
                  "# h = 0.17 mm, U = 0.07 m/s\nx,z\n4,3\n",
                  "# mode (n, m)\n4,3\n",
                  "# in units of h = 0.17 mm\n4,3\n",
                  "# converted from mm to film thicknesses\n4,3\n",
                  "# diameter in mm\nx,z,d\n4,3,1\n",
                  "x,z,diameter (mm)\n4,3,1\n",
                  "x,z,d,unit\n4,3,1,mm\n",
                  "x (mm),z (mm),x,z\n0.68,0.51,4,3\n",
                  "# dd/mm/yyyy\n4,3\n",
                  "# parameter set 2\n4,3\n",
                  "x,z,m\n4,3,1\n",
                  "# x (downhill), z (across)\n4,3\n",
                  "# x_act z_act\n4 3\n",
                  "# x, y\n4,3\n",
                  "# M. Smith, Z. Wu and X. Li\n4,3\n",
                  "# see docs/x/readme\n4,3\n",
                  "# x (0..32), z (0..32)\n4,3\n",
                  "# 4 x 2, staggered in z, with 4 along x\n4,3\n",
                  "# in the x/z plane\n4,3\n",
                  "```csv\nx,z\n4,3\n```\n"},
                 {{4, 3}});
}

TEST(LayoutFile, HeadingsGiveTheOrderOfTheColumns) {
  expect_layouts({"# z (h), x (h)\n4,3\n", "z (h),x (h)\n4,3\n", "# z [h] x [h]\n4 3\n", "# z/h x/h\n4 3\n",
                  "# z, x\n4 3\n", "# z x\n4,3\n", "#\tz\tx\n4\t3\n", "# columns: z, x\n4,3\n",
                  "% z x\n4 3\n", "## Z;X\n4;3\n", "#Z,X\n4,3\n", "# \"z\",\"x\"\n4,3\n",
                  "z_pos,x_pos\n4,3\n", "# spanwise, streamwise\n4,3\n", "id,z [-],x [-]\n7,4,3\n",
                  "# z, x in film thicknesses\n4,3\n", "actuator_z,actuator_x\n4,3\n"},
                 {{3, 4}});
  expect_layouts_refused(
      {"# z first, x second\n4,3\n", "# column 1: z\n# column 2: x\n4,3\n", "# y, x\n4,3\n"},
      {"a.csv:1", "not the first column"});
}

TEST(LayoutFile, AHashMayBelongToALabel) {
  expect_layouts({"id,x,z\n#1,4,3\n#2,12,11\n3,20,19\n", "id;x;z\n#1;4;3\n#2;12;11\n#3;20;19\n",
                  "id x z\n#a1 4 3\n#a2 12 11\n#a3 20 19\n", "id,x,z\n#1,\"4\",\"3\"\n#2,12,11\n3,20,19\n",
                  "#1,4,3\n#2,12,11\nc,20,19\n", "id,x,z\n1,4,3\n# 9,9,9\n2,12,11\n#old,9,9\n3,20,19\n",
                  "x,z\n4,3\n#9,9\n12,11\n20,19\n"},
                 {{4, 3}, {12, 11}, {20, 19}});
  expect_layouts_refused({"id,x,z\n1,4,3\n#2,12,11\n3,20,19\n", "id,x,z\na,4,3\n#b,12,11\n#c,20,19\n"},
                         {"a.csv:3", "label", "comment"});
  expect_layouts_refused({"id,x,z\n#1,4,\n#2,12,11\n3,20,19\n"}, {"a.csv:2", "z is missing"});
}

TEST(LayoutFile, TwoColumnsForATwoDimensionalFilmMustBeUnambiguous) {
  expect_layouts_refused(
      {"4,5\n12,25\n20,75\n", "a,4,5\nb,12,25\n", "-4,5\n", "1;4\n2;12\n3;20\n", "0,4.5\n1,12.5\n"},
      {"a.csv:1", "ambiguous", "header"}, 1);
  expect_layouts(
      {"x,z\n4,5\n12,25\n", "# x z\n4,5\n12,25\n", "4, 5\n12, 25\n", "4;5\n12;25\n", "4.0,5\n12,25\n"},
      {{4, 5}, {12, 25}}, 1);
  expect_layouts({"x\n4,5\n12,25\n", "x (h)\n4,5\n12,25\n"}, {{4.5, 0}, {12.25, 0}}, 1);
  expect_layouts({"4,0\n12,0\n"}, {{4, 0}, {12, 0}}, 1);
}

TEST(LayoutFile, DecimalCommasMayStandBetweenSpaces) {
  expect_layouts({"4,5 3,5\n12,25 11,5\n"}, {{4.5, 3.5}, {12.25, 11.5}});
}

void expect_layouts_doubted(const std::vector<std::string>& texts, const std::vector<std::string>& parts,
                            int dimensions = 2) {
  for (const std::string& text : texts) {
    std::vector<std::string> doubts;
    parse_layout(text, "a.csv", dimensions, &doubts);
    ASSERT_EQ(doubts.size(), 1) << text;
    for (const std::string& part : parts) EXPECT_THAT(doubts[0], testing::HasSubstr(part));
  }
}

TEST(LayoutFile, TotalsAreLeftOutOrDoubted) {
  expect_layouts({"id,x,z\n1,4,3\n2,22,26\nTotal,26,29"}, {{4, 3}, {22, 26}});
  for (const std::string last : {"Total,26,29", "TOTAL:,26,29", "Grand total,26,29", "mean,13,14.5",
                                 "Summe,26,29", "max,22,26", "Yhteensä,26,29", ",26,29"}) {
    expect_layouts_doubted({"id,x,z\n1,4,3\n2,22,26\n" + last}, {"a.csv:4", "remove"});
  }
  expect_layouts_doubted({"a,4,3\nb,12,11\nc,10,15\nTotal,26,29\n", "4,3\n12,11\n10,15\n26,29\n"},
                         {"a.csv:4", "remove"});
  expect_layouts({"8,8\n16,16\n24,24\n", "id,x,z\n1,8,8\n2,16,16\n3,24,24\n",
                  "x,z,note\n8,8,total rebuild\n16,16\n24,24\n"},
                 {{8, 8}, {16, 16}, {24, 24}});
  expect_layouts({"0,0\n16,0\n0,16\n16,16\n"}, {{0, 0}, {16, 0}, {0, 16}, {16, 16}});
}

TEST(LayoutFile, TheColumnNumbersOfPandasAreDoubted) {
  expect_layouts_doubted({"0,1\n4,3\n12,11\n", ",0,1\n0,4.0,3.0\n1,12.0,11.0\n", "0\t1\n4.5\t3.0\n"},
                         {"a.csv:1", "pandas"});
  expect_layouts_doubted({"0\n4.0\n12.5\n"}, {"a.csv:1", "pandas"}, 1);
  expect_layouts({"x,z\n0,1\n4,3\n", "0.0,1.0\n4.0,3.0\n"}, {{0, 1}, {4, 3}});
  expect_layouts({"0\n8\n16\n24\n"}, {{0, 0}, {8, 0}, {16, 0}, {24, 0}}, 1);
}

}  // namespace
}  // namespace stillfilm
