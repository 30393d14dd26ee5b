#include "core/control_group.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <fstream>

#include "core/cores.hpp"
#include "storage/scratch_folder.hpp"

namespace stillfilm {
namespace {

class ControlGroups : public testing::Test {
 protected:
  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text << '\n';
  }

  void join_version_2(const std::string& group) const {
    write("proc/self/cgroup", "0::" + group);
    write("proc/self/mountinfo",
          "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
          "30 22 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw");
  }

  double quota() const { return cpu_quota(root_.path()); }

  ScratchFolder root_;
};

TEST_F(ControlGroups, TheTightestQuotaAboveTheProcessApplies) {
  join_version_2("/jobs/job:7/step");
  write("sys/fs/cgroup/jobs/cpu.max", "800000 100000");
  write("sys/fs/cgroup/jobs/job:7/cpu.max", "125000 50000");
  write("sys/fs/cgroup/jobs/job:7/step/cpu.max", "max 100000");
  write("sys/fs/cgroup/jobs/other/cpu.max", "100000 100000");
  EXPECT_EQ(quota(), 2.5);
}

TEST_F(ControlGroups, AContainerOfVersion2SeesItsOwnGroupAsTheTop) {
  join_version_2("/");
  write("sys/fs/cgroup/cpu.max", "50000 100000");
  EXPECT_EQ(quota(), 0.5);
}

TEST_F(ControlGroups, AContainerOfVersion1MountsItsOwnGroup) {
  write("proc/self/cgroup", "5:cpuset:/elsewhere\n4:cpu,cpuacct:/docker/a b\n0::/");
  write("proc/self/mountinfo",
        "31 22 0:27 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
        "32 22 0:28 /docker/a\\040b /sys/fs/cgroup/cpu,cpuacct ro master:9 - cgroup cgroup rw,cpu,cpuacct\n"
        "33 22 0:29 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "300000");
  EXPECT_EQ(quota(), 3);
  EXPECT_EQ(control_groups("cpu", root_.path()).size(), 1);
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1");
  EXPECT_TRUE(std::isinf(quota()));
}

TEST_F(ControlGroups, MissingOrOddFilesSetNoLimit) {
  EXPECT_TRUE(std::isinf(quota()));
  join_version_2("/");
  for (const char* text : {"", "100000", "100000 0", "many words"}) {
    write("sys/fs/cgroup/cpu.max", text);
    EXPECT_TRUE(std::isinf(quota())) << text;
  }
  join_version_2("/../outside");
  write("sys/fs/cgroup/cpu.max", "100000 100000");
  EXPECT_TRUE(std::isinf(quota()));
}

TEST_F(ControlGroups, OtherControllersAreReadAlike) {
  join_version_2("/job");
  write("sys/fs/cgroup/job/memory.max", "17179869184");
  const std::vector<ControlGroup> groups = control_groups("memory", root_.path());
  ASSERT_EQ(groups.size(), 2);
  EXPECT_EQ(groups[0].limit("memory.max"), std::nullopt);
  EXPECT_EQ(groups[1].limit("memory.max"), 17179869184.0);
}

TEST(UsableCores, AreTheWholeCoresOfTheQuotaAndAtLeastOne) {
  EXPECT_EQ(usable_cores(0.2), 1);
  EXPECT_EQ(usable_cores(1.9), 1);
  EXPECT_EQ(usable_cores(2), std::min(2, usable_cores(INFINITY)));
}

}  // namespace
}  // namespace stillfilm
