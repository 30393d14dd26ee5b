#include <gtest/gtest.h>

#include "case/sweep_plan.hpp"
#include "case/text.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

void load_example(const std::filesystem::path& file) {
  const std::string text = read_input_file(file);
  if (text.find("[sweep") == std::string::npos) {
    read_case(file);
  } else {
    const SweepPlan plan(text, {}, file);
    for (int i = 0; i < plan.size(); ++i) plan.case_at(i);
  }
}

TEST(Examples, EveryCaseAndStudyLoads) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(STILLFILM_SOURCE_DIR "/examples")) {
    // A table is read by the case that names it.
    if (entry.path().extension() != ".toml") continue;
    EXPECT_NO_THROW(load_example(entry.path())) << entry.path();
    ++count;
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace stillfilm
