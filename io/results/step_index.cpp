#include "io/results/step_index.hpp"

#include <bit>

#include "parallel/sort.hpp"

namespace shoal {
namespace {

// "SHOALIX1"
constexpr std::uint64_t kIndexMagic = 0x3158494C414F4853;
constexpr std::size_t kWord = sizeof(std::uint64_t);
constexpr std::size_t kHeaderWords = 1 + kGrowingTables.size();
constexpr std::size_t kTrailerWords = 2 * kGrowingTables.size();
constexpr std::size_t kEntriesInBucket = 128;
// A call to read costs as much as this many entries more in one.
constexpr std::size_t kEntriesPerCall = 1000;

// Entries lie in buckets, by the leading bits of their keys.
class Buckets {
 public:
  explicit Buckets(std::uint64_t entries)
      : bits_(std::min(64 - kRowOffsetBits, static_cast<int>(std::bit_width(entries / kEntriesInBucket)))) {}

  std::size_t of(std::uint64_t entry) const {
    return entry >> kRowOffsetBits >> (64 - kRowOffsetBits - bits_);
  }
  // The start of each and the end of the last, unless there is only one.
  std::size_t bounds() const { return bits_ == 0 ? 0 : (std::size_t{1} << bits_) + 1; }

 private:
  int bits_;
};

void write_words(const TextSink& write, std::span<const std::uint64_t> words) {
  write({reinterpret_cast<const char*>(words.data()), words.size_bytes()});
}

}  // namespace

void write_index_header(const ByTable<std::uint64_t>& starts, const TextSink& write) {
  write_words(write, {&kIndexMagic, 1});
  write_words(write, starts.items);
}

void write_index_step(const Executor& executor, const ByTable<IndexedRows>& step, const TextSink& write) {
  Array<std::uint64_t> trailer;
  for (const auto& [end, unsorted] : step.items) {
    const Buckets buckets(unsorted.size());
    const auto bucket_of = [buckets](std::uint64_t entry) -> std::uint64_t { return buckets.of(entry); };
    const auto entries = sorted(
        executor, unsorted.size(), [all = unsorted.data()](std::size_t i) { return all[i]; }, bucket_of);
    write_words(write, tabulate(executor, buckets.bounds(), [&](std::size_t bucket) {
                  return static_cast<std::uint64_t>(std::ranges::lower_bound(entries, bucket, {}, bucket_of) -
                                                    entries.begin());
                }));
    write_words(write, entries);
    trailer.push_back(end);
    trailer.push_back(entries.size());
  }
  write_words(write, trailer);
}

Array<std::uint64_t> StepIndex::read_words(std::uint64_t offset, std::size_t count) const {
  Array<std::uint64_t> words(count);
  const std::size_t got =
      file_.read_at(offset, {reinterpret_cast<char*>(words.data()), count * kWord}) / kWord;
  std::fill(words.begin() + got, words.end(), 0);
  return words;
}

// A step's trailer tells its size, so they are found from the last to the first.
std::optional<StepIndex> StepIndex::open(File file, std::size_t steps, const ByTable<std::uint64_t>& sizes) {
  StepIndex index;
  index.file_ = std::move(file);
  const Array<std::uint64_t> header = index.read_words(0, kHeaderWords);
  if (header[0] != kIndexMagic) return std::nullopt;
  index.starts_.resize(steps + 1);
  index.parts_.resize(steps);
  std::copy(header.begin() + 1, header.end(), index.starts_[0].items.begin());
  std::uint64_t words = index.file_.size() / kWord;
  for (std::size_t position = steps; position-- > 0;) {
    if (words < kHeaderWords + kTrailerWords) return std::nullopt;
    words -= kTrailerWords;
    const Array<std::uint64_t> trailer = index.read_words(words * kWord, kTrailerWords);
    for (std::size_t table = kGrowingTables.size(); table-- > 0;) {
      const std::uint64_t entries = trailer[2 * table + 1];
      if (entries > words || Buckets(entries).bounds() > words - entries) return std::nullopt;
      words -= entries + Buckets(entries).bounds();
      index.parts_[position].items[table] = {words * kWord, entries};
      index.starts_[position + 1].items[table] = trailer[2 * table];
    }
  }
  const auto ascends = [&](Growing table) {
    return std::ranges::is_sorted(index.starts_, {}, [&](const auto& starts) { return starts[table]; });
  };
  if (words != kHeaderWords || index.starts_.back() != sizes || !std::ranges::all_of(kGrowingTables, ascends))
    return std::nullopt;
  return index;
}

Array<std::uint64_t> StepIndex::find(Growing table, std::size_t position,
                                     std::span<const RowKey> keys) const {
  const Part part = parts_[position][table];
  if (part.entries == 0 || keys.empty()) return {};
  const Buckets buckets(part.entries);
  const bool reads_all = part.entries <= 2 * keys.size() * kEntriesPerCall;
  Array<std::uint64_t> held =
      reads_all ? read_words(part.offset, buckets.bounds() + part.entries) : Array<std::uint64_t>();
  const auto words_at = [&](std::size_t first, std::size_t count) {
    if (!reads_all && count > 0) held = read_words(part.offset + first * kWord, count);
    return std::span<const std::uint64_t>(held).subspan(reads_all ? first : 0, count);
  };
  Array<std::uint64_t> starts;
  // Or many small steps would each cost as much as there are keys.
  const bool has_fewer_entries = part.entries < keys.size();
  for (const std::uint64_t entry : words_at(buckets.bounds(), has_fewer_entries ? part.entries : 0)) {
    if (std::ranges::binary_search(keys, entry & ~kRowOffsetMask))
      starts.push_back(start(table, position) + (entry & kRowOffsetMask));
  }
  for (const RowKey key : keys.first(has_fewer_entries ? 0 : keys.size())) {
    std::array<std::uint64_t, 2> bounds{0, part.entries};
    if (buckets.bounds() > 0) std::ranges::copy(words_at(buckets.of(key), 2), bounds.begin());
    if (bounds[0] >= bounds[1] || bounds[1] > part.entries) continue;
    for (const std::uint64_t entry : words_at(buckets.bounds() + bounds[0], bounds[1] - bounds[0])) {
      if ((entry & ~kRowOffsetMask) == key)
        starts.push_back(start(table, position) + (entry & kRowOffsetMask));
    }
  }
  std::ranges::sort(starts);
  starts.resize(static_cast<std::size_t>(std::unique(starts.begin(), starts.end()) - starts.begin()));
  return starts;
}

}  // namespace shoal
