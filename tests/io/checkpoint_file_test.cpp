#include "io/checkpoint_file.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "stillfilm/error.hpp"
#include "storage/files.hpp"
#include "storage/scratch_folder.hpp"

namespace stillfilm {
namespace {

const Checkpoint trial_checkpoint{
    "[film]\n", {{"film", {0.1, -0.0, 1e-310}}, {"none", {}}}, {1, 2}, {"a\nb", "c"}, 1.5, true};

TEST(CheckpointFile, ReadsBackExactly) {
  const ScratchFolder folder;
  write_checkpoint(folder / "c.nc", trial_checkpoint);
  const Checkpoint read = read_checkpoint(folder / "c.nc");
  EXPECT_EQ(read.case_text, trial_checkpoint.case_text);
  EXPECT_EQ(read.state, trial_checkpoint.state);
  EXPECT_EQ(read.series, trial_checkpoint.series);
  EXPECT_EQ(read.warnings, trial_checkpoint.warnings);
  EXPECT_EQ(read.seconds, 1.5);
  EXPECT_TRUE(read.users_law);
}

TEST(CheckpointFile, AStateThatIsNotFiniteLeavesTheGoodOne) {
  const ScratchFolder folder;
  write_checkpoint(folder / "c.nc", trial_checkpoint);
  for (const double bad : {NAN, INFINITY}) {
    EXPECT_THROW(write_checkpoint(folder / "c.nc", {.state = {{"film", {1, bad}}}}), NumericalError);
  }
  EXPECT_EQ(read_checkpoint(folder / "c.nc").state, trial_checkpoint.state);
}

TEST(CheckpointFile, NoticesOneFlippedBit) {
  const ScratchFolder folder;
  write_checkpoint(folder / "c.nc", trial_checkpoint);
  std::string bytes = read_whole_file(folder / "c.nc");
  bytes.back() ^= 1;
  write_file_atomically(folder / "c.nc", bytes);
  EXPECT_THAT([&] { read_checkpoint(folder / "c.nc"); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("damaged")));
}

}  // namespace
}  // namespace stillfilm
