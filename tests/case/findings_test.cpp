#include <gtest/gtest.h>

#include "../../fuzz/properties.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

TEST(Fuzzing, SeedsAndFindingsBreakNoParser) {
  for (const char* folder : {STILLFILM_SOURCE_DIR "/fuzz/seeds", STILLFILM_SOURCE_DIR "/fuzz/findings"}) {
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
      const std::string bytes = read_input_file(entry.path());
      for (const fuzz::Target& target : fuzz::targets) {
        EXPECT_NO_THROW(target.check(bytes)) << target.name << ": " << entry.path();
      }
    }
  }
}

}  // namespace
}  // namespace stillfilm
