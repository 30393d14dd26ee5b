#include <gtest/gtest.h>

#include "report/figure.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

TEST(ReportText, Base64MatchesRfc4648) {
  EXPECT_EQ(base64(""), "");
  EXPECT_EQ(base64("f"), "Zg==");
  EXPECT_EQ(base64("fo"), "Zm8=");
  EXPECT_EQ(base64("foobar"), "Zm9vYmFy");
  EXPECT_EQ(base64(std::string("\xff\x00\x80", 3)), "/wCA");
}

TEST(ReportText, KeepsAnyScriptAndReplacesWhatIsNotText) {
  EXPECT_EQ(printable("θ 薄膜 🌊\n"), "θ 薄膜 🌊\n");
  EXPECT_EQ(printable("caf\xe9!"), "caf\uFFFD!");
  EXPECT_EQ(printable("\x1b\r\n"), "\uFFFD\n");
  // Cut short, overlong, and a surrogate.
  EXPECT_EQ(printable("\xe8\x96"), "\uFFFD\uFFFD");
  EXPECT_EQ(printable("\xe0\x80\xaf"), "\uFFFD\uFFFD\uFFFD");
  EXPECT_EQ(printable("\xed\xa0\x80"), "\uFFFD\uFFFD\uFFFD");
}

TEST(ReportText, MarkupBecomesText) {
  EXPECT_EQ(html_text("<b a=\"'\">&"), "&#60;b a=&#34;&#39;&#34;&#62;&#38;");
  EXPECT_EQ(url_path("a: b#/c.html"), "./a%3A%20b%23/c.html");
}

TEST(ReportText, GnuplotStringsStayOnOneLineInSingleQuotes) {
  EXPECT_EQ(gnuplot_text("it's\n`a` @b"), "'it''s `a` @b'");
  EXPECT_EQ(gnuplot_text("薄膜''", 3), "'薄膜''…'");
}

TEST(ReportText, ATickWithAPercentSignFitsGnuplotsBuffer) {
  EXPECT_EQ(gnuplot_tick("5%", 18), "'5%%'");
  EXPECT_EQ(gnuplot_tick("5%薄膜薄膜薄膜薄膜薄膜薄膜薄膜薄膜", 18), "'5%%薄膜薄膜薄膜薄膜薄膜薄膜薄膜…'");
}

TEST(ReportText, NumbersAreRoundedForReading) {
  EXPECT_EQ(readable(-0.123456), "−0.123");
  EXPECT_EQ(readable(1.2345e-5), "1.23e−5");
  EXPECT_EQ(readable(1e-5, 6), "1e−5");
  EXPECT_EQ(readable(1234.5678), "1235");
  EXPECT_EQ(readable(-0.0), "0");
  EXPECT_EQ(finite_number("1e-3"), 1e-3);
  for (const char* text : {"", "nan", "1,5", "2 m"}) EXPECT_FALSE(finite_number(text)) << text;
}

TEST(ReportAxes, RangesAreNeverEmpty) {
  for (const Numbers& values : {Numbers{}, Numbers{0}, Numbers{-3, -3}, Numbers{1e-300}}) {
    const auto [low, high] = padded_range(values);
    EXPECT_LT(low, high);
  }
  EXPECT_EQ(padded_range({3, 1}, 0.5), std::pair(0.0, 4.0));
  EXPECT_DOUBLE_EQ(tick_spacing(32, 4), 10);
}

}  // namespace
}  // namespace stillfilm::report
