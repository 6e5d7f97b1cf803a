#include <fmt/format.h>
#include <gtest/gtest.h>
#include <sys/stat.h>

#include "core/algorithms/registry.hpp"
#include "core/generators/calls.hpp"
#include "core/generators/random.hpp"
#include "io/bytes/paths.hpp"
#include "run/job.hpp"
#include "run/undo/undo.hpp"
#include "tests/support/files.hpp"
#include "tests/support/model.hpp"

namespace shoal::testing {
namespace {

constexpr std::size_t kRows = 3000;

// Ids are words for some people, and times are whole hours so that cuts fall among ties.
std::string calls(std::size_t from, std::size_t until) {
  const CallModel model({.people = 150, .calls = kRows, .days = 6});
  std::string text = "caller,callee,time,duration\n";
  for (std::size_t i = from; i < until; ++i) {
    const Call call = model.call(i);
    const auto id = [](Vertex person) { return fmt::format("{}{}", person % 3 == 0 ? "p" : "", person); };
    text += fmt::format("{},{},{},{}\n", id(call.caller), id(call.callee), call.second / 3600 * 3600,
                        call.duration / 7.0);
  }
  return text;
}

class Nights : public ::testing::Test {
 protected:
  JobOptions night(const std::string& name, std::vector<Input> inputs, const NamedValues& flags) const {
    JobOptions options{{.inputs = std::move(inputs)}, scratch / name, false, scratch / (name + ".shoal")};
    options.run.method.deterministic = true;
    set_options(options.run, flags);
    return options;
  }

  std::string results(const std::string& name) const {
    return contents(scratch / name / "membership.csv") + contents(scratch / name / "moves.csv") +
           contents(scratch / name / "events.csv");
  }

  void expect_same_wherever_cut(const std::string& name, const NamedValues& flags) const {
    JobOptions whole = night(name + "-whole", {text_input(calls(0, kRows))}, flags);
    whole.state.clear();
    do_job(executor, whole);
    Random random(name.size());
    for (std::size_t from = 0, until = 0; from < kRows; from = until) {
      until = std::min(kRows, from + (random.real() < 0.3 ? random.below(4) : random.below(1200)));
      do_job(executor, night(name, {text_input(calls(from, until))}, flags));
    }
    EXPECT_EQ(results(name), results(name + "-whole")) << name;
  }

  Executor executor{2};
  Scratch scratch;
  NamedValues daily{{"--every", "1d"}};
};

TEST_F(Nights, GiveOneRunsResultForEveryAlgorithm) {
  for (const AlgorithmEntry& entry : algorithm_table()) {
    expect_same_wherever_cut(
        std::string(entry.name),
        {{"--algorithm", std::string(entry.name)}, {"--every", "6h"}, {"--window", "3d"}});
  }
}

TEST_F(Nights, GiveOneRunsResultForEveryKindOfTime) {
  expect_same_wherever_cut("hourly", {{"--every", "1h"}, {"--window", "3d"}, {"--weight", "duration"}});
  expect_same_wherever_cut("decay", {{"--every", "2h"}, {"--half-life", "90min"}});
  expect_same_wherever_cut("by rows", {{"--every", "25rows"}, {"--window", "1000rows"}});
  expect_same_wherever_cut("filtered", {{"--every", "2h"},
                                        {"--window", "2d"},
                                        {"--min-weight", "2"},
                                        {"--max-degree", "12"},
                                        {"--unweighted", "true"}});
}

TEST_F(Nights, GiveOneRunsResultOnALargeGraph) {
  executor = Executor(2, {.grain_divisor = 4096});
  expect_same_wherever_cut("in place", {{"--every", "4h"}, {"--window", "3d"}});
  expect_same_wherever_cut("fading", {{"--every", "8h"}, {"--half-life", "9h"}});
  expect_same_wherever_cut("straddling", {{"--every", "12h"}, {"--window", "30h"}, {"--weight", "duration"}});
}

std::uintmax_t file_number(const std::filesystem::path& path) {
  struct stat status {};
  stat(path.c_str(), &status);
  return status.st_ino;
}

TEST_F(Nights, ChangeLargeFilesInPlaceAndLeaveThemWholeOnFailure) {
  executor = Executor(2, {.grain_divisor = 4096});
  const NamedValues flags{{"--every", "4h"}, {"--window", "3d"}};
  const std::array files{scratch / "night.shoal", scratch / "night" / "moves.csv"};
  do_job(executor, night("whole", {text_input(calls(0, kRows))}, flags));
  do_job(executor, night("night", {text_input(calls(0, 1800))}, flags));
  const std::array numbers{file_number(files[0]), file_number(files[1])};
  do_job(executor, night("night", {text_input(calls(1800, 2000))}, flags));
  EXPECT_EQ(numbers, (std::array{file_number(files[0]), file_number(files[1])}));

  // The new state has been written, and is not yet the one that counts, when the last step is reported.
  const auto root = [&] { return StateFile(executor, files[0]).root(); };
  const std::pair before(root(), results("night"));
  JobListener failing;
  failing.stepped = [](const shoal::Run& run, const StepRecord&) {
    if (run.steps_left() == 0) throw OutputError("no room");
  };
  EXPECT_THROW(do_job(executor, night("night", {text_input(calls(2000, 2500))}, flags), failing),
               OutputError);
  EXPECT_TRUE(std::pair(root(), results("night")) == before);

  // A second name is a backup, and must stay as it is.
  for (const auto& file : files) std::filesystem::create_hard_link(file, file.string() + ".backup");
  const std::string backups = contents(files[0]) + contents(files[1]);
  do_job(executor, night("night", {text_input(calls(2000, 2500))}, flags));
  EXPECT_TRUE(contents(files[0].string() + ".backup") + contents(files[1].string() + ".backup") == backups);
  do_job(executor, night("night", {text_input(calls(2500, kRows))}, flags));
  EXPECT_EQ(results("night"), results("whole"));
}

TEST_F(Nights, CostNoMoreRoomAsIdsComeAndGo) {
  executor = Executor(2, {.grain_divisor = 8192});
  std::vector<std::uintmax_t> sizes;
  for (int day = 0; day < 40; ++day) {
    std::string text = "from,to,time\n";
    for (int call = 0; call < 150; ++call)
      text +=
          fmt::format("day-{0}-{0}-{1},day-{0}-{0}-{2},{3}\n", day, call % 40, call % 37, day * 86400 + call);
    do_job(executor, night("night", {text_input(text)}, {{"--every", "1d"}, {"--window", "3d"}}));
    sizes.push_back(std::filesystem::file_size(scratch / "night.shoal"));
  }
  const std::string saved = contents(scratch / "night.shoal");
  EXPECT_NE(saved.find("day-37-"), std::string::npos);
  // What is kept for an undo is a night older.
  for (int day = 0; day < 34; ++day)
    EXPECT_EQ(saved.find(fmt::format("day-{0}-{0}-", day)), std::string::npos) << day;
  EXPECT_LT(sizes.back(), sizes[10] * 2);
}

TEST_F(Nights, RecogniseInputThatWasTakenIn) {
  do_job(executor, night("whole", {text_input(calls(0, kRows))}, daily));
  do_job(executor, night("again", {text_input(calls(0, 1000))}, daily));
  do_job(executor,
         night("again", {text_input(calls(0, 1000), "renamed"), text_input(calls(0, 1700), "grown")}, daily));
  do_job(executor,
         night("again",
               {text_input(calls(1700, kRows)), text_input(calls(1700, kRows)), text_input(calls(0, 1000))},
               daily));
  EXPECT_EQ(results("again"), results("whole"));
}

// With such small grains, the ledger has marks for only the last rows, and the files are changed in place.
TEST_F(Nights, PassOverOldRowsAndAreTakenBackOnALargeGraph) {
  executor = Executor(2, {.grain_divisor = 4096});
  const NamedValues flags{{"--every", "4h"}, {"--window", "3d"}};
  const auto undo = [&] { return undo_last_run(executor, scratch / "night.shoal", scratch / "night"); };
  do_job(executor, night("whole", {text_input(calls(0, kRows))}, flags));
  do_job(executor, night("night", {text_input(calls(0, 1800))}, flags));
  const std::string before = results("night");
  const std::uintmax_t number = file_number(scratch / "night.shoal");
  for (const bool finishes : {true, false}) {
    JobOptions wrong = night("night", {text_input(calls(2200, kRows))}, flags);
    wrong.save_every_seconds = 0;
    JobListener failing;
    failing.stepped = [&](const shoal::Run& run, const StepRecord&) {
      if (!finishes && run.steps_left() == 2) throw OutputError("no room");
    };
    EXPECT_EQ(error_from<OutputError>([&] { do_job(executor, wrong, failing); }).empty(), finishes);
    EXPECT_EQ(undo(), Undone::kRun);
    EXPECT_TRUE(results("night") == before);
  }
  EXPECT_EQ(file_number(scratch / "night.shoal"), number);
  do_job(executor, night("night", {text_input(calls(333, kRows))}, flags));
  EXPECT_TRUE(results("night") == results("whole"));
}

TEST_F(Nights, CarryOnAfterAStop) {
  executor = eager(3);
  for (const std::string every : {"6h", "100rows"}) {
    do_job(executor, night(every + "-whole", {text_input(calls(0, kRows))}, {{"--every", every}}));
    std::atomic<bool> stop = false;
    JobOptions options = night(every, {text_input(calls(0, kRows))}, {{"--every", every}});
    options.stop = &stop;
    JobListener listener;
    listener.stepped = [&](const shoal::Run&, const StepRecord& record) { stop = record.index % 7 == 3; };
    int stops = 0;
    for (; do_job(executor, options, listener).stopped; ++stops) stop = false;
    EXPECT_GE(stops, 3);
    EXPECT_EQ(results(every), results(every + "-whole")) << every;
  }
}

TEST_F(Nights, CarryOnFromAChangeLogAndFromSnapshots) {
  const auto with_changes = [&](const std::string& name, std::string_view changes) {
    JobOptions options = night(name, {text_input("1 2\n2 3\n4 5\n")}, {});
    options.run.changes = {text_input(changes)};
    do_job(executor, options);
  };
  with_changes("whole", "1 + 3 4\n2 - 1 2\n2 + 9\n4 - 4\n");
  with_changes("cut", "1 + 3 4\n2 - 1 2\n");
  with_changes("cut", "2 + 9\n4 - 4\n");
  EXPECT_EQ(results("cut"), results("whole"));

  const std::vector<Input> days{text_input("1 2\n", "day1"), text_input("2 3\n4 5\n", "day2"),
                                text_input("1 2\n", "day3")};
  for (const auto& [name, count] : {std::pair("all", 3), std::pair("growing", 2), std::pair("growing", 3)}) {
    JobOptions options = night(name, {days.begin(), days.begin() + count}, {});
    options.run.snapshots = true;
    do_job(executor, options);
  }
  EXPECT_EQ(results("growing"), results("all"));
}

TEST_F(Nights, RefuseWhatWouldSpoilTheStateAndLeaveItAlone) {
  do_job(executor, night("night", {text_input(calls(0, 2000))}, daily));
  const std::string saved = contents(scratch / "night.shoal");
  const std::string written = results("night");
  const auto refusal = [&](const std::string& text, const NamedValues& flags) {
    return error_from([&] { do_job(executor, night("night", {text_input(text)}, flags)); });
  };
  EXPECT_NE(refusal(calls(2000, kRows), {{"--every", "2d"}}).find("--every 1d"), std::string::npos);
  const std::string late = calls(5, 6).insert(calls(0, 0).size(), "late");
  EXPECT_NE(refusal(late, daily).find("--accept-late-rows"), std::string::npos);
  EXPECT_NE(refusal(calls(2000, kRows) + "1,2\n", daily).find("input:1002"), std::string::npos);
  EXPECT_EQ(contents(scratch / "night.shoal"), saved);

  for (std::size_t at = 0; at < saved.size(); at += saved.size() / 40) {
    std::string damaged = saved;
    damaged[at] ^= 0x10;
    for (const std::string& bytes : {damaged, saved.substr(0, at)}) {
      write_file(scratch / "night.shoal", bytes);
      EXPECT_NE(refusal(calls(2000, kRows), daily).find("damaged"), std::string::npos) << "at byte " << at;
    }
  }
  write_file(scratch / "night.shoal", std::string(saved).replace(12, 1, "\x04"));
  EXPECT_NE(refusal(calls(2000, kRows), daily).find("newer"), std::string::npos);
  EXPECT_EQ(results("night"), written);

  write_file(scratch / "night.shoal", saved);
  EXPECT_EQ(refusal(late, {{"--every", "1d"}, {"--accept-late-rows", "true"}}), "");
}

}  // namespace
}  // namespace shoal::testing
