#include "io/bytes/draft_file.hpp"

#include <gtest/gtest.h>

#include "io/bytes/paths.hpp"
#include "tests/support/files.hpp"

namespace shoal::testing {
namespace {

// Each has run twice: the first run has published, and the second has died after its state was saved.
class DraftAfterACrash : public ::testing::Test {
 protected:
  void SetUp() override {
    DraftFile first(path);
    first.start();
    first.append(closed);
    const Fingerprint after_first = first.progress();
    first.append("provisional\n");
    first.sync();
    first.publish();

    DraftFile second(path);
    ASSERT_TRUE(second.resume(after_first, 10));
    second.append("second\n");
    saved = second.progress();
    second.append("provisional again\n");
    second.sync();
  }

  void expect_to_carry_on() const {
    DraftFile third(path);
    ASSERT_TRUE(third.resume(saved, 10));
    third.append("third\n");
    third.sync();
    third.publish();
    EXPECT_TRUE(contents(path) == closed + "second\nthird\n");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path.parent_path()), {}), 1);
  }

  Scratch scratch;
  std::filesystem::path path = scratch / "moves.csv";
  std::string closed = std::string(1'500'000, 'x') + "\n";
  Fingerprint saved;
};

TEST_F(DraftAfterACrash, HasLeftTheFinishedFileAlone) {
  EXPECT_TRUE(contents(path) == closed + "provisional\n");
  expect_to_carry_on();
}

TEST_F(DraftAfterACrash, CompletesATailThatWasHalfWritten) {
  write_file(path, closed + "sec");
  expect_to_carry_on();
}

TEST_F(DraftAfterACrash, RefusesAFileThatHasChanged) {
  for (const std::string& other :
       {closed.substr(1), closed.substr(0, 1'000'000) + std::string(600'000, 'y')}) {
    write_file(path, other);
    EXPECT_FALSE(DraftFile(path).resume(saved, 10));
  }
}

TEST(DraftFile, IsWholeOrGoneThoughItIsSyncedAsItGrows) {
  const Scratch scratch;
  std::string text;
  DraftFile kept(scratch / "kept.csv");
  DraftFile dropped(scratch / "dropped.csv");
  kept.start();
  dropped.start();
  for (char letter = 'a'; letter < 'g'; ++letter) {
    const std::string part(2'500'000, letter);
    text += part;
    kept.append(part);
    dropped.append(part);
  }
  dropped.discard();
  EXPECT_EQ(kept.progress().size, text.size());
  kept.sync();
  kept.publish();
  EXPECT_TRUE(contents(scratch / "kept.csv") == text);
  EXPECT_FALSE(std::filesystem::exists(draft_path(scratch / "dropped.csv")));
}

TEST(DraftFile, KnowsTheHashOfAWholeFileAsFormat1HasIt) {
  const Scratch scratch;
  const std::string text(1'500'000, 'x');
  write_file(scratch / "moves.csv", text + "provisional");
  EXPECT_TRUE(
      DraftFile(scratch / "moves.csv").resume({text.size(), XXH3_64bits(text.data(), text.size())}, 10));
}

}  // namespace
}  // namespace shoal::testing
