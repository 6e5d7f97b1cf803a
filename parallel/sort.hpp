// A stable parallel radix sort on 64-bit keys, most significant digit first. The first pass reads
// from a function instead of an array and the later ones work in cache, so it needs one buffer only.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "parallel/loops.hpp"
#include "parallel/prefetch.hpp"

namespace shoal {
namespace sort_detail {

constexpr int kWidestDigit = 11;
constexpr std::size_t kInsertionLimit = 20;

// The highest bits in which some keys differ, enough of them to leave few items in a bucket.
class Digit {
 public:
  Digit(std::uint64_t differing_bits, std::size_t size) {
    const int width = static_cast<int>(std::bit_width(differing_bits));
    const int bits = std::min({width, static_cast<int>(std::bit_width(size)), kWidestDigit});
    shift_ = width - bits;
    buckets_ = std::size_t{1} << bits;
  }
  std::size_t buckets() const { return buckets_; }
  bool is_last() const { return shift_ == 0; }
  std::size_t of(std::uint64_t key) const { return (key >> shift_) & (buckets_ - 1); }

 private:
  int shift_;
  std::size_t buckets_;
};

template <class T, class Key>
void insertion_sort(std::span<T> items, const Key& key) {
  for (std::size_t i = 1; i < items.size(); ++i) {
    const T item = items[i];
    std::size_t at = i;
    for (; at > 0 && key(item) < key(items[at - 1]); --at) items[at] = items[at - 1];
    items[at] = item;
  }
}

template <class T, class Key>
void sort_in_cache(std::span<T> items, Array<T>& scratch, const Key& key) {
  if (items.size() <= kInsertionLimit) return insertion_sort(items, key);
  std::uint64_t differing = 0;
  for (const T& item : items) differing |= key(item) ^ key(items[0]);
  if (differing == 0) return;

  const Digit digit(differing, items.size());
  std::array<std::size_t, (1U << kWidestDigit) + 1> next;
  std::fill_n(next.begin(), digit.buckets() + 1, 0);
  for (const T& item : items) ++next[digit.of(key(item)) + 1];
  std::partial_sum(next.begin(), next.begin() + digit.buckets(), next.begin());
  scratch.clear();
  scratch.append(items);
  for (const T& item : scratch) items[next[digit.of(key(item))]++] = item;
  if (digit.is_last()) return;

  // Small buckets are left to one insertion pass over the whole, which has fewer branches to miss.
  for (std::size_t bucket = 0, begin = 0; bucket < digit.buckets(); begin = next[bucket++]) {
    const std::size_t size = next[bucket] - begin;
    if (size > kInsertionLimit) sort_in_cache(items.subspan(begin, size), scratch, key);
  }
  insertion_sort(items, key);
}

template <class T>
struct ItemOf {
  const T* items;
  T operator()(std::size_t i) const { return items[i]; }
};

// Counts, or places, the items from `begin` up to `end`, with a cursor for each bucket.
using BlockPass = FunctionRef<void(std::size_t begin, std::size_t end, std::span<std::size_t> cursors)>;

// Returns where each bucket starts, or nothing if the digit is the last.
Array<std::size_t> count_and_place(const Executor& executor, std::size_t size, Digit digit, BlockPass count,
                                   BlockPass place);

// Deals item(0), item(1), ... into `out` by their leading digit, on all threads. Returns where each
// bucket starts, or nothing if that has sorted them.
template <class T, class Item, class Key>
Array<std::size_t> deal(const Executor& executor, std::span<T> out, const Item& item, const Key& key) {
  const std::uint64_t first_key = key(item(0));
  const auto difference = [&](std::size_t i) -> std::uint64_t { return key(item(i)) ^ first_key; };
  const Digit digit(reduce(executor, out.size(), kLightGrain, difference, std::bit_or<>{}),
                    out.size() / 1024 + 2);
  return count_and_place(
      executor, out.size(), digit,
      [&item, &key, digit](std::size_t begin, std::size_t end, std::span<std::size_t> counts) {
        for (std::size_t i = begin; i < end; ++i) ++counts[digit.of(key(item(i)))];
      },
      [&item, &key, digit, out](std::size_t begin, std::size_t end, std::span<std::size_t> cursors) {
        for (std::size_t i = begin; i < end; ++i) {
          const T made = item(i);
          prefetch_next_line(&(out[cursors[digit.of(key(made))]++] = made));
        }
      });
}

// A bucket that would keep one thread busy while the others wait is dealt again by all of them.
template <class T, class Key>
void sort_buckets(const Executor& executor, std::span<T> items, const Array<std::size_t>& starts,
                  std::size_t most, const Key& key) {
  const auto part = [&](std::size_t bucket) {
    return items.subspan(starts[bucket], starts[bucket + 1] - starts[bucket]);
  };
  const std::size_t buckets = starts.empty() ? 0 : starts.size() - 1;
  PerWorker<Array<T>> scratch(executor);
  executor.run(buckets, [&](std::size_t bucket, int worker) {
    if (part(bucket).size() <= most) sort_in_cache(part(bucket), scratch[worker], key);
  });
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    const std::span<T> large = part(bucket);
    if (large.size() <= most) continue;
    Array<T> copy;
    append(executor, copy, large);
    const Array<std::size_t> inner = deal(executor, large, ItemOf<T>{copy.data()}, key);
    copy = {};
    sort_buckets(executor, large, inner, most, key);
  }
}

}  // namespace sort_detail

// On this thread, by an unsigned key.
using sort_detail::sort_in_cache;

// Whether key(0), key(1), ... never fall.
template <class Key>
bool is_ascending(const Executor& executor, std::size_t size, const Key& key) {
  return sum(executor, size,
             [&](std::size_t i) -> std::size_t { return i > 0 && key(i) < key(i - 1) ? 1 : 0; }) == 0;
}

// item(0), item(1), ... in ascending order of key(item). `item` is called up to three times an index.
template <class Item, class Key>
auto sorted(const Executor& executor, std::size_t size, const Item& item, const Key& key) {
  using T = decltype(item(size));
  Array<T> items = to_be_filled<T>(executor, size);
  const std::span<T> all(items);
  if (size <= executor.grain(2 * kMediumGrain)) {
    Array<T> scratch;
    for (std::size_t i = 0; i < size; ++i) items[i] = item(i);
    sort_detail::sort_in_cache(all, scratch, key);
  } else {
    const std::size_t most =
        std::max(executor.grain(kLightGrain), size / 4 / static_cast<std::size_t>(executor.threads()));
    sort_detail::sort_buckets(executor, all, sort_detail::deal(executor, all, item, key), most, key);
  }
  return items;
}

template <class T, class Key>
void sort_by_key(const Executor& executor, Array<T>& items, const Key& key) {
  if (items.size() < 2) return;
  items = sorted(executor, items.size(), sort_detail::ItemOf<T>{items.data()}, key);
}

// Two lists that ascend by `key`, as one. Of equal items, those of the first come first.
template <class T, class Key, class MakeFirst, class MakeSecond>
auto merged(const Executor& executor, std::span<const T> first, std::span<const T> second, const Key& key,
            MakeFirst make_first, MakeSecond make_second) {
  auto items = to_be_filled<decltype(make_first(first[0]))>(executor, first.size() + second.size());
  for_each_range(executor, items.size(), kLightGrain, [=, &items, &key](Range range) {
    // How many of the first list come before the range (Odeh et al. 2012).
    std::size_t a = range.begin - std::min(range.begin, second.size());
    for (std::size_t high = std::min(range.begin, first.size()); a < high;) {
      const std::size_t middle = a + (high - a) / 2;
      if (key(first[middle]) <= key(second[range.begin - middle - 1])) {
        a = middle + 1;
      } else {
        high = middle;
      }
    }
    MakeFirst of_first = make_first;
    MakeSecond of_second = make_second;
    for (std::size_t at = range.begin; at < range.end; ++at) {
      const bool takes_first =
          at - a == second.size() || (a < first.size() && key(first[a]) <= key(second[at - a]));
      items[at] = takes_first ? of_first(first[a]) : of_second(second[at - a]);
      a += takes_first ? 1 : 0;
    }
  });
  return items;
}

void sort_numbers(const Executor& executor, Array<std::uint64_t>& items);

// Makes a list of numbers ascending and free of repeats.
void sort_unique(const Executor& executor, Array<std::uint32_t>& items);
void sort_unique(const Executor& executor, Array<std::uint64_t>& items);

}  // namespace shoal
