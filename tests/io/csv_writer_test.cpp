#include "io/csv_writer.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace stillfilm {

TEST(CsvWriter, KeepsEveryDigitAndQuotesOnlyWhereNeeded) {
  EXPECT_EQ(csv_line({0.1 + 0.2, -3, "plain", "a,\"b\"", std::optional<double>(), std::nan(""), 1e-20}),
            "0.30000000000000004,-3,plain,\"a,\"\"b\"\"\",,,1e-20\n");
}

}  // namespace stillfilm
