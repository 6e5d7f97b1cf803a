#include "io/results/step_index.hpp"

#include <gtest/gtest.h>

#include "core/generators/random.hpp"

namespace shoal::testing {
namespace {

TEST(StepIndex, FindsWhatASearchOfAllEntriesFinds) {
  const Executor executor(2);
  Random random(1);
  File file = File::open_temporary();
  const TextSink write = [&](std::string_view bytes) { file.append(bytes); };
  write_index_header({{10, 20, 30}}, write);
  // From no entry, through one bucket, to so many that they are not read all at once.
  const std::array<std::size_t, 4> counts{0, 50, 1000, 20000};
  std::vector<ByTable<IndexedRows>> steps(counts.size());
  std::uint64_t end = 10;
  for (std::size_t step = 0; step < counts.size(); ++step) {
    for (std::size_t row = 0; row < counts[step]; ++row)
      steps[step][Growing::kMoves].entries.push_back(key_of_community(random.below(1 + counts[step] / 5)) +
                                                     row);
    steps[step][Growing::kMoves].end = end += counts[step];
    steps[step][Growing::kEvents].end = 20;
    steps[step][Growing::kCommunities].end = 30;
    write_index_step(executor, steps[step], write);
  }
  const std::optional<StepIndex> index = StepIndex::open(std::move(file), counts.size(), {{end, 20, 30}});
  ASSERT_TRUE(index);
  for (std::size_t step = 0; step < counts.size(); ++step) {
    for (CommunityId id = 0; id < 30; ++id) {
      const RowKey key = key_of_community(id);
      Array<std::uint64_t> expected;
      for (const std::uint64_t entry : steps[step][Growing::kMoves].entries) {
        if ((entry & ~kRowOffsetMask) == key)
          expected.push_back(index->start(Growing::kMoves, step) + entry - key);
      }
      EXPECT_EQ(index->find(Growing::kMoves, step, {&key, 1}), expected);
    }
  }
}

}  // namespace
}  // namespace shoal::testing
