#include "base/cores.hpp"

#include <gtest/gtest.h>

#include <filesystem>
#include <string>

#include "support/scratch.hpp"

namespace bitprobe {
namespace {

/// The files are laid out as in the kernel's proc(5) and cgroups(7).
class CpuQuota : public ::testing::Test {
 protected:
  void write(const std::string& name, const std::string& content) const {
    std::filesystem::create_directories(std::filesystem::path(scratch.path(name)).parent_path());
    scratch.write(name, content + '\n');
  }

  void mount(const std::string& root, const std::string& folder, const std::string& filesystem) {
    mounts += "33 32 0:30 " + root + ' ' + scratch.path(folder) + " rw,relatime shared:9 - " +
              filesystem + '\n';
    scratch.write("mountinfo", mounts);
  }

  [[nodiscard]] std::optional<unsigned> quota() const { return cpu_quota(scratch.path()); }

  test::Scratch scratch;
  std::string mounts = "23 1 8:1 / / rw - ext4 /dev/sda1 rw\n";
};

TEST_F(CpuQuota, IsRoundedUpToWholeCores) {
  mount("/", "v2", "cgroup2 cgroup2 rw,nsdelegate");
  write("cgroup", "0::/");
  for (const auto& [text, cores] : {std::pair("1000 100000", 1U), std::pair("200000 100000", 2U),
                                    std::pair("200001 100000", 3U), std::pair("40000 5000", 8U)}) {
    write("v2/cpu.max", text);
    EXPECT_EQ(quota(), cores) << text;
  }
}

TEST_F(CpuQuota, IsTheLeastAmongTheAncestors) {
  mount("/", "v2", "cgroup2 cgroup2 rw");
  write("cgroup", "0::/pods/a:b/job");
  write("v2/pods/a:b/job/cpu.max", "max 100000");
  write("v2/pods/a:b/cpu.max", "700000 100000");
  write("v2/pods/cpu.max", "400000 100000");
  write("v2/pods/other/cpu.max", "100000 100000");
  EXPECT_EQ(quota(), 4U);
  write("v2/pods/a:b/job/cpu.max", "300000 100000");
  EXPECT_EQ(quota(), 3U);
}

TEST_F(CpuQuota, ComesFromTheCpuControllerOfVersionOne) {
  mount("/", "unified", "cgroup2 cgroup2 rw");
  mount("/", "cpuset", "cgroup cgroup rw,cpuset");
  mount("/", "c\\040pu", "cgroup cgroup rw,cpu,cpuacct");
  write("cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/job\n0::/");
  for (const std::string folder : {"c pu", "c pu/job", "c pu/other", "cpuset/job"}) {
    write(folder + "/cpu.cfs_period_us", "50000");
    write(folder + "/cpu.cfs_quota_us", "50000");
  }
  write("c pu/cpu.cfs_quota_us", "-1");
  write("c pu/job/cpu.cfs_quota_us", "250000");
  EXPECT_EQ(quota(), 5U);
}

TEST_F(CpuQuota, IsFoundWhereAContainerMountsOnlyItsOwnCgroup) {
  mount("/docker/abc", "cpu", "cgroup cgroup rw,cpu");
  write("cpu/cpu.cfs_period_us", "100000");
  write("cpu/cpu.cfs_quota_us", "200000");
  write("cgroup", "1:cpu:/docker/abc");
  EXPECT_EQ(quota(), 2U);
  write("cgroup", "1:cpu:/docker/abcd");
  EXPECT_EQ(quota(), std::nullopt);
}

TEST_F(CpuQuota, IsAbsentWithoutFilesThatMakeSense) {
  EXPECT_EQ(quota(), std::nullopt);
  mount("/", "v2", "cgroup2 cgroup2 rw");
  write("cgroup", "0::/");
  for (const char* text : {"max 100000", "", "100000", "100000 0", "-1 100000", "junk"}) {
    write("v2/cpu.max", text);
    EXPECT_EQ(quota(), std::nullopt) << text;
  }
  write("v2/cpu.max", "100000 100000");
  write("cgroup", "0::/../outside");
  EXPECT_EQ(quota(), std::nullopt);
}

}  // namespace
}  // namespace bitprobe
