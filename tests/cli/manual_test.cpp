// The manual's transcripts run as written. A line that starts with "$ " is a command, and the lines
// below it are part of what it prints, unless they hold "...". Every program in it must exit with
// 0, unless the page goes on to show another status with "echo $?".

#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <vector>

#include "cli/shell.hpp"

namespace bitprobe {
namespace {

namespace fs = std::filesystem;

struct Step {
  std::string command;
  std::vector<std::string> output;
};

std::vector<Step> steps_of(const fs::path& page) {
  std::vector<Step> steps;
  std::ifstream file(page);
  std::size_t indent = std::string::npos;
  for (std::string line; std::getline(file, line);) {
    const std::size_t start = line.find_first_not_of(' ');
    if (start == std::string::npos || line.starts_with("```")) {
      indent = std::string::npos;
    } else if (line.compare(start, 2, "$ ") == 0) {
      indent = start;
      steps.push_back({line.substr(start + 2), {}});
    } else if (indent <= start && line.find("...") == std::string::npos) {
      steps.back().output.push_back(line.substr(indent));
    }
  }
  return steps;
}

std::vector<std::string> pages_with_commands() {
  std::vector<std::string> pages{"README.md"};
  for (const auto& entry : fs::directory_iterator(BITPROBE_SOURCE_DIR "/docs")) {
    if (entry.path().extension() == ".md" && !steps_of(entry.path()).empty()) {
      pages.push_back("docs" / entry.path().filename());
    }
  }
  std::ranges::sort(pages);
  return pages;
}

class Manual : public ::testing::TestWithParam<std::string> {};

TEST_P(Manual, CommandsRunAsWritten) {
  const test::Shell shell;
  const std::vector<Step> steps = steps_of(fs::path(BITPROBE_SOURCE_DIR) / GetParam());
  ASSERT_FALSE(steps.empty());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Step& step = steps[i];
    const bool shows_status = i + 1 < steps.size() && steps[i + 1].command == "echo $?";
    const int status = shows_status ? std::stoi(steps[++i].output.at(0)) : 0;
    const test::Outcome outcome = shell.run("set -e -o pipefail\nexec 2>&1\n" + step.command);
    EXPECT_EQ(outcome.status, status) << step.command << "\n" << outcome.out;
    for (const std::string& line : step.output) {
      EXPECT_NE(("\n" + outcome.out).find("\n" + line + "\n"), std::string::npos)
          << step.command << "\nlacks: " << line << "\n"
          << outcome.out;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Pages, Manual, ::testing::ValuesIn(pages_with_commands()),
                         [](const auto& given) {
                           std::string name = fs::path(given.param).stem();
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

}  // namespace
}  // namespace bitprobe
