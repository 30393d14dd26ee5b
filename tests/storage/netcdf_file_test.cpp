#include "storage/netcdf_file.hpp"

#include <gmock/gmock.h>

#include <thread>

#include "stillfilm/error.hpp"
#include "storage/files.hpp"
#include "storage/netcdf_classic.hpp"
#include "storage/scratch_folder.hpp"

namespace stillfilm {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr FileFormat trial_format{"trial", 2};

/// Record r of `rows` is (r, r + ½).
NetcdfFile trial_file(const std::filesystem::path& path, int records) {
  NetcdfFile file =
      NetcdfFile::create(path, trial_format,
                         {.dimensions = {{"time", Dataset::unlimited}, {"x", 2}},
                          .variables = {{"x", {"x"}, {{"units", "1"}}}, {"rows", {"time", "x"}}},
                          .attributes = {{"title", "odd"}, {"number", 0.25}}});
  file.write("x", std::vector{3.0, 4.0});
  for (int r = 0; r < records; ++r) file.write("rows", std::vector{1.0 * r, r + 0.5}, r);
  file.commit();
  return file;
}

TEST(NetcdfFile, ReadsBackWhatWasWritten) {
  const ScratchFolder folder;
  trial_file(folder / "a.nc", 3);
  const NetcdfFile file = NetcdfFile::open(folder / "a.nc", trial_format);
  EXPECT_THAT(file.variables(), ElementsAre("x", "rows"));
  EXPECT_THAT(file.shape("rows"), ElementsAre(3, 2));
  EXPECT_THAT(file.read("x"), ElementsAre(3, 4));
  EXPECT_THAT(file.read("rows", 1, 2), ElementsAre(1, 1.5, 2, 2.5));
  EXPECT_EQ(file.text_attribute("title"), "odd");
  EXPECT_EQ(file.number_attribute("number"), 0.25);
  EXPECT_THAT([&] { file.read("y"); }, ThrowsMessage<InputError>(HasSubstr("lacks the variable y")));
}

TEST(NetcdfFile, NoticesACutAtEveryByte) {
  const ScratchFolder folder;
  trial_file(folder / "a.nc", 2);
  const std::string bytes = read_whole_file(folder / "a.nc");
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    write_file_atomically(folder / "cut.nc", bytes.substr(0, size));
    EXPECT_THAT([&] { NetcdfFile::open(folder / "cut.nc", trial_format); },
                ThrowsMessage<InputError>(HasSubstr("truncated")))
        << size;
  }
}

TEST(NetcdfFile, RefusesOtherAndNewerFormatsByName) {
  const ScratchFolder folder;
  trial_file(folder / "a.nc", 1);
  write_file_atomically(folder / "words.nc", "some words");
  const auto refusal = [&](const char* name, FileFormat format) -> std::string {
    try {
      NetcdfFile::open(folder / name, format);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_THAT(refusal("a.nc", {"gain", 2}), HasSubstr("as a gain file: it is a trial file"));
  EXPECT_THAT(refusal("a.nc", {"trial", 1}), HasSubstr("format version 2 is newer"));
  EXPECT_EQ(refusal("a.nc", {"trial", 3}), "");
  EXPECT_THAT(refusal("words.nc", trial_format), HasSubstr("not a NetCDF file"));
  EXPECT_THAT(refusal("none.nc", trial_format), HasSubstr("does not exist"));
  EXPECT_THAT(refusal(".", trial_format), HasSubstr("not a regular file"));
}

TEST(NetcdfFile, DropsWhatWasNotCommitted) {
  const ScratchFolder folder;
  trial_file(folder / "a.nc", 2).write("rows", std::vector{9.0, 9.0}, 2);
  NetcdfFile::create(folder / "a.nc", trial_format, {});
  EXPECT_THAT(NetcdfFile::open(folder / "a.nc", trial_format).shape("rows"), ElementsAre(2, 2));
  EXPECT_FALSE(exists(partial_path(folder / "a.nc")));
}

TEST(NetcdfFile, AppendsOverRecordsThatWereCutShort) {
  const ScratchFolder folder;
  trial_file(folder / "a.nc", 4);
  resize_file(folder / "a.nc", file_size(folder / "a.nc") - 20);
  EXPECT_THROW(NetcdfFile::append(folder / "a.nc", trial_format, 3), InputError);
  {
    NetcdfFile file = NetcdfFile::append(folder / "a.nc", trial_format, 1);
    file.write("rows", std::vector{7.0, 8.0}, 1);
    file.commit();
  }
  EXPECT_THAT(NetcdfFile::open(folder / "a.nc", trial_format).read("rows"), ElementsAre(0, 0.5, 7, 8));
}

TEST(NetcdfFile, TakesAnyPathForALocalFile) {
  const ScratchFolder folder;
  for (const char* name : {"file://b", "a b/плёнка", "x#mode=nczarr,file", "[log]?q", "caf\xe9", "a\\b"}) {
    create_directories(folder / name);
    trial_file(folder / name / "a.nc", 1);
    EXPECT_THAT(NetcdfFile::open(folder / name / "a.nc", trial_format).read("x"), ElementsAre(3, 4)) << name;
  }
}

TEST(NetcdfFile, HoldsVariablesOfMoreThan4GB) {
  // Only the last rows are written, so the file is sparse and takes no room.
  const ScratchFolder folder;
  const std::size_t rows = 600'000;
  const std::vector<double> row(1000, 2.5);
  {
    NetcdfFile file =
        NetcdfFile::create(folder / "a.nc", trial_format,
                           {{{"i", rows}, {"j", row.size()}}, {{"a", {"i", "j"}}, {"b", {"i", "j"}}}});
    file.write("b", row, rows - 1);
    file.commit();
  }
  EXPECT_EQ(netcdf_layout_version(folder / "a.nc"), 5);
  EXPECT_EQ(NetcdfFile::open(folder / "a.nc", trial_format).read("b", rows - 1), row);
  resize_file(folder / "a.nc", file_size(folder / "a.nc") - 1);
  EXPECT_THROW(NetcdfFile::open(folder / "a.nc", trial_format), InputError);
}

TEST(NetcdfFile, ServesSeveralThreadsAtOnce) {
  const ScratchFolder folder;
  std::vector<std::jthread> threads;
  for (const char* name : {"a.nc", "b.nc", "c.nc", "d.nc"}) {
    threads.emplace_back([path = folder / name] {
      for (int records = 1; records < 40; ++records) {
        trial_file(path, records);
        EXPECT_EQ(NetcdfFile::open(path, trial_format).read("rows").back(), records - 0.5);
      }
    });
  }
}

}  // namespace
}  // namespace stillfilm
