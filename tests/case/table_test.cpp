// A table is read alike wherever its file happens to be cut into pieces.
#include "case/table/table.hpp"

#include "case/complaint.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

TEST(TextStream, PiecesMayEndWithinACharacterOrALineEnd) {
  std::string bytes;
  for (const char16_t unit : std::u16string(u"\uFEFFa\r\n🌊\r\r\nµ\r🌊🌊\r\n\r\nb\x1A"))
    bytes += {static_cast<char>(unit & 0xFFU), static_cast<char>(unit >> 8U)};
  for (std::size_t piece = 6; piece < bytes.size(); ++piece) {
    std::string text;
    for (TextStream stream(bytes_of_text(bytes, piece), "a"); stream.append_to(text);) continue;
    EXPECT_EQ(text, "a\n🌊\nµ\n🌊🌊\n\nb") << piece;
  }
}

TEST(Table, RowsBeyondTheHeadKeepTheirCellsAndLines) {
  constexpr int count = 12'000;
  const std::string note = std::string(150, 'a') + "\n" + std::string(150, 'b');
  std::string text = "i,x (mm),note\r\n";
  for (int i = 0; i < count; ++i) text += std::to_string(i) + ",1.5,\"" + note + "\"\r\n";
  Table table(bytes_of_text(text, 70'001), "a.csv",
              {[](const std::vector<Heading>&, std::size_t) { return true; }});
  EXPECT_EQ(table.columns().at(1).unit, "mm");
  int rows = 0;
  for (const TableRow* row = nullptr; (row = table.next()) != nullptr; ++rows) {
    ASSERT_EQ(row->line, 2 + 2 * rows);
    ASSERT_THAT(row->cells, testing::ElementsAre(std::to_string(rows), "1.5", note));
  }
  EXPECT_EQ(rows, count);
}

TEST(Heading, AUnitIsToldFromAName) {
  for (const auto& [text, unit] :
       std::vector<std::pair<std::string, std::string>>{{"h1 (mm)", "mm"},
                                                        {"h1_MM", "mm"},
                                                        {"h in m", "m"},
                                                        {"t/s", "s"},
                                                        {"Dev1/ai0", ""},
                                                        {"Dev1/ai0 [µm]", "µm"},
                                                        {"h（mm）", "mm"},
                                                        {"probe (left) [um]", "um"},
                                                        {"h[2]", ""},
                                                        {"h_280mm", ""},
                                                        {"h (x = 280 mm)", ""},
                                                        {"h/h0", ""},
                                                        {"x (film thicknesses)", ""},
                                                        {"x (in)", "in"},
                                                        {"CH1V", "v"},
                                                        {"a1 (m2/s)", "m2/s"}}) {
    EXPECT_EQ(Heading(text).unit, unit) << text;
  }
}

}  // namespace
}  // namespace stillfilm
