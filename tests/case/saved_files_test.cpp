// Case and layout files as editors and spreadsheets really save them.
#include "case/complaint.hpp"
#include "case/layout_file.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

template <class Text>
std::string wide_bytes(const Text& text, bool big_endian) {
  constexpr int width = sizeof(text[0]);
  std::string bytes;
  for (const char32_t unit : text) {
    for (int i = 0; i < width; ++i) bytes += static_cast<char>(unit >> 8 * (big_endian ? width - 1 - i : i));
  }
  return bytes;
}

TEST(SavedCase, EveryEncodingGivesTheSameCase) {
  const std::u16string utf16 = u"# 60°\r\nfilm.reynolds = 7.5\r\ninitial.from = '/é膜🌊'\r\n";
  const std::u32string utf32 = U"\uFEFFfilm.reynolds = 7.5\ninitial.from = '/é膜🌊'";
  const std::string from = "initial.from = '/é膜🌊'";
  for (const std::string& bytes :
       {wide_bytes(u"\uFEFF" + utf16, false), wide_bytes(u"\uFEFF" + utf16, true), wide_bytes(utf16, false),
        wide_bytes(utf16, true), wide_bytes(utf32, false), wide_bytes(utf32, true),
        "\xEF\xBB\xBF"
        "film.reynolds = 7.5\r\n" +
            from,
        "# 60\xB0, it's \xB5\rfilm.reynolds = 7.5 # \x95\x5C\r" + from,
        "\u00A0\u00A0film.reynolds = 7.5\n" + from}) {
    const Case c = parse_case(bytes);
    EXPECT_EQ(c.film.reynolds, 7.5);
    EXPECT_EQ(c.initial.from, "/é膜🌊");
  }
}

TEST(SavedCase, AHashInAStringIsNoComment) {
  for (const char* literal : {R"("/run #1")", "'/run #1'", R"("""/run #1""")", R"("/run\u0020#1" # ")"}) {
    EXPECT_EQ(parse_case(std::string("initial.from = ") + literal).initial.from, "/run #1");
  }
}

TEST(SavedCase, WhatCannotBeDecodedIsNamed) {
  expect_complaint([] { parse_case("\r\n\r\ninitial.from = 'caf\xE9'"); }, {"case:3", "code page", "UTF-8"});
  expect_complaint(
      [] {
        parse_case(
            std::string("\xFF\xFE"
                        "a\0b",
                        5));
      },
      {"UTF-16", "middle of a character"});
  expect_complaint([] { parse_case(std::string("CDF\x02\0\0\0\0", 8)); }, {"not text"});
  expect_complaint([] { read_case("/dev/zero"); }, {"limit of 16 MiB"});
  expect_complaint([] { read_case("."); }, {"is a directory"});
}

TEST(SavedLayout, EveryFormGivesTheSamePoints) {
  const std::vector<std::string> forms = {
      "x,z\n1.5,2\n3,4.25\n",
      "\xEF\xBB\xBFx,z\r\n1.5,2\r\n3,4.25",
      wide_bytes(std::u16string(u"\uFEFFx\tz\r\n1.5\t2\r\n3\t4.25\r\n"), false),
      "x;z\n1,5;2\n3;4,25\n",
      "x\tz\n1,5\t2\n3\t4,25\n",
      "sep=;\nx;z\n1.5;2\n3;4.25\n",
      "x,z\n\"1,5\",2\n3,\"4,25\"\n",
      " Z , X \n 2 , +1.5 \n 4.25e0 , 3 \n",
      "\"x\",\"z\"\n\"1.5\",\"2\"\n\"3\",\"4.25\"\n",
      "1.5,2\n3,4.25\n",
      "1,5;2\n3;4,25\n",
      "1.500e+00 2.000e+00\n3.000e+00   4.250e+00\n",
      "# z x\n2 1.5\n4.25 3\n",
      "# positions, as x and z in thicknesses\n1.5 2\n3 4.25\n",
      "Layout 2 of 3, f\xFCr Re = 12\n\nx,z\n1.5,2\n3,4.25\n",
      "The x and z of rig 2\n1.5,2\n3,4.25\n",
      "Layout,,\n,,\nx,z,\n1.5,2,\n\n,,\n \n3,4.25,\n\n",
      ",name,z,note,x\n0,a,2,\"two\nlines, \"\"quoted\"\"\",1.5\n1,b,4.25,5\" pipe,3\n",
      "x,z,note\n1.5,2,\"open\n3,4.25,\"b\"\n",
      "#####\nx,z\n1.5,2,a note with no heading\n#7,8\n# NOTE: moved\n3,4.25\n",
      "first,1.5,2\nsecond,3,4.25\n",
  };
  for (const std::string& form : forms) {
    SCOPED_TRACE(form);
    EXPECT_THAT(parse_layout(form, "a.csv"), testing::ElementsAre(Point{1.5, 2}, Point{3, 4.25}));
  }
}

TEST(SavedLayout, ATwoDimensionalFilmNeedsNoZ) {
  for (const char* form : {"x\n1.5\n3\n", "1.5\n3\n", "x;name\n1,5;a\n3;b\n"}) {
    EXPECT_THAT(parse_layout(form, "a.csv", 1), testing::ElementsAre(Point{1.5, 0}, Point{3, 0}));
    expect_complaint([&] { parse_layout(form, "a.csv", 2); }, {"a.csv"});
  }
}

TEST(SavedLayout, WhatIsAmbiguousOrWrongIsNamed) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> examples = {
      {"", {"no positions"}},
      {"x,z\n", {"no positions"}},
      {"x,z\n1,5,2,5\n", {"a.csv:2", "decimal commas"}},
      {"1,5,2,5\n", {"a.csv:1", "no header"}},
      {"x,y\n1,2\n", {"a.csv:1", "z (across)"}},
      {"x (mm),z (mm)\n1,2\n", {"a.csv:1", "film thicknesses"}},
      {"x,z,x\n1,2,3\n", {"a.csv:1", "same name"}},
      {"x,z\n1,2\n\n3\n", {"a.csv:4", "z is missing"}},
      {"x,z\n1,2\n3,4o\n", {"a.csv:3", "z = \"4o\""}},
      {"x,z\nnan,2\n", {"a.csv:2", "finite"}},
      {"x,z\n#N/A,2\n3,4\n", {"a.csv:2", "x = \"#N/A\""}},
      {"x;z\n3;4\n#WERT!;2\n", {"a.csv:3", "#WERT!"}},
      {"####,2\n3,4\n", {"a.csv:1"}},
      {"1.o,2\n3,4\n", {"a.csv:1"}},
      {"x;z\n1,5;2\n1.250;3\n", {"a.csv:3", "mixes"}},
      {"x,z\n\"1,250\",3\n", {"a.csv:2", "thousands"}},
      {"PK\x03\x04", {"spreadsheet", "CSV"}},
  };
  for (const auto& example : examples) {
    SCOPED_TRACE(example.first);
    expect_complaint([&] { parse_layout(example.first, "a.csv"); }, example.second);
  }
}

}  // namespace
}  // namespace stillfilm
