#include <gtest/gtest.h>

#include "case/layout_file.hpp"
#include "case/sweep_plan.hpp"
#include "case/text.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

void load_example(const std::filesystem::path& file) {
  const std::string text = read_input_file(file);
  if (file.extension() == ".csv") {
    parse_layout(text, file.string(), 1);
  } else if (text.find("[sweep") == std::string::npos) {
    read_case(file);
  } else {
    const SweepPlan plan(text, {}, file);
    for (int i = 0; i < plan.size(); ++i) plan.case_at(i);
  }
}

TEST(Examples, EveryCaseStudyAndLayoutLoads) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(STILLFILM_SOURCE_DIR "/examples")) {
    if (entry.path().extension() != ".toml" && entry.path().extension() != ".csv") continue;
    EXPECT_NO_THROW(load_example(entry.path())) << entry.path();
    ++count;
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace stillfilm
