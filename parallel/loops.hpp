// Parallel loops, sums, scans and filters. Each gives the same result at any thread count.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

#include "parallel/array.hpp"
#include "parallel/executor.hpp"

namespace shoal {

// Items in a task, by what an item costs: a few instructions, a few cache misses, or a row's scan.
inline constexpr std::size_t kLightGrain = 16384;
inline constexpr std::size_t kMediumGrain = 1024;
inline constexpr std::size_t kHeavyGrain = 64;

// For items of which any one may be heavy: a few are a task each.
constexpr std::size_t uneven_grain(std::size_t size) {
  return std::clamp<std::size_t>(size / 256, 1, kHeavyGrain);
}

// A grain that suits a few threads would leave most of many without a task. This is for loops whose result
// does not depend on where they are cut.
inline constexpr int kManyThreads = 8;
inline std::size_t finer_grain(const Executor& executor, std::size_t size, std::size_t grain) {
  if (executor.threads() < kManyThreads || size <= grain) return grain;
  return std::clamp(size / (4 * static_cast<std::size_t>(executor.threads())), (grain + 7) / 8, grain);
}

struct Range {
  std::size_t begin;
  std::size_t end;
  std::size_t index;
  int worker;
};

inline std::size_t range_count(const Executor& executor, std::size_t size, std::size_t grain) {
  return (size + executor.grain(grain) - 1) / executor.grain(grain);
}

void for_each_range(const Executor& executor, std::size_t size, std::size_t grain,
                    FunctionRef<void(Range)> body);

// Gives each huge page of fresh memory to one thread to fault in. Threads that take turns within a page would
// each have the system clear one, and all but one would be thrown away.
void take_pages(const Executor& executor, std::span<char> bytes);

// The sum of count(range) over the ranges of kLightGrain before each one, followed by the sum of all.
Array<std::size_t> range_offsets(const Executor& executor, std::size_t size,
                                 FunctionRef<std::size_t(Range)> count);

// Runs different jobs side by side, each of which may have loops of its own. The longest should come first.
template <class... Jobs>
void run_together(const Executor& executor, const Jobs&... jobs) {
  const std::array<FunctionRef<void()>, sizeof...(Jobs)> all{jobs...};
  executor.run(all.size(), [&](std::size_t job, int /*worker*/) { all[job](); });
}

// The index has the type of `size`.
template <class Index, class Body>
void for_each_index(const Executor& executor, Index size, std::size_t grain, const Body& body) {
  for_each_range(executor, size, finer_grain(executor, size, grain), [&](Range range) {
    for (std::size_t i = range.begin; i < range.end; ++i) body(static_cast<Index>(i));
  });
}

template <class Index, class Body>
void for_each_index(const Executor& executor, Index size, const Body& body) {
  for_each_index(executor, size, kLightGrain, body);
}

// Makes an array longer, for a loop that is about to fill the new part.
template <class T>
void grow_to_be_filled(const Executor& executor, Array<T>& items, std::size_t size) {
  const std::size_t first = items.size();
  items.resize(size);
  take_pages(executor, {reinterpret_cast<char*>(items.data() + first), (size - first) * sizeof(T)});
}

template <class T>
Array<T> to_be_filled(const Executor& executor, std::size_t size) {
  Array<T> items;
  grow_to_be_filled(executor, items, size);
  return items;
}

// The array of make(0), make(1), ...
template <class Index, class Make>
auto tabulate(const Executor& executor, Index size, const Make& make) {
  auto items = to_be_filled<decltype(make(size))>(executor, size);
  for_each_index(executor, size, [&](Index i) { items[i] = make(i); });
  return items;
}

template <class T>
Array<T> filled(const Executor& executor, std::size_t size, T value) {
  return tabulate(executor, size, [value](std::size_t) { return value; });
}

template <class List>
auto copy_of(const Executor& executor, const List& items) {
  return tabulate(executor, items.size(), [from = items.data()](std::size_t i) { return from[i]; });
}

// Folds term(0), term(1), ... with `combine`, for which T{} must be neutral.
template <class Index, class Term, class Combine>
auto reduce(const Executor& executor, Index size, std::size_t grain, const Term& term,
            const Combine& combine) {
  using T = decltype(term(size));
  // Most loops have one range, and so need no memory.
  T first{};
  Array<T> later(std::max<std::size_t>(1, range_count(executor, size, grain)) - 1);
  for_each_range(executor, size, grain, [&](Range range) {
    T part{};
    for (std::size_t i = range.begin; i < range.end; ++i) part = combine(part, term(static_cast<Index>(i)));
    (range.index == 0 ? first : later[range.index - 1]) = part;
  });
  return std::accumulate(later.begin(), later.end(), first, combine);
}

template <class Index, class Term>
auto sum(const Executor& executor, Index size, const Term& term) {
  return reduce(executor, size, kLightGrain, term, std::plus<>{});
}

// Calls place(i, sum of the amounts before i) for each i, and returns the sum of all.
template <class Index, class Amount, class Place>
std::size_t scan(const Executor& executor, Index size, const Amount& amount, const Place& place) {
  if (size == 0) return 0;
  const Array<std::size_t> starts = range_offsets(executor, size, [&](Range range) {
    std::size_t part = 0;
    for (std::size_t i = range.begin; i < range.end; ++i) part += amount(static_cast<Index>(i));
    return part;
  });
  for_each_range(executor, size, kLightGrain, [&](Range range) {
    std::size_t before = starts[range.index];
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const std::size_t own = amount(static_cast<Index>(i));
      place(static_cast<Index>(i), before);
      before += own;
    }
  });
  return starts.back();
}

// The parts end to end, with change(part, item) in place of each item.
template <class Part, class Change>
auto join(const Executor& executor, std::span<Part> parts, const Change& change) {
  std::vector<std::size_t> starts(parts.size() + 1);
  for (std::size_t i = 0; i < parts.size(); ++i) starts[i + 1] = starts[i] + parts[i].size();
  auto joined = to_be_filled<typename Part::value_type>(executor, starts.back());
  const std::size_t parts_per_task = 1 + parts.size() * kLightGrain / (joined.size() + 1);
  for_each_index(executor, parts.size(), parts_per_task, [&](std::size_t i) {
    std::transform(parts[i].begin(), parts[i].end(), joined.begin() + starts[i],
                   [&](const auto& item) { return change(i, item); });
  });
  return joined;
}

template <class T>
Array<T> join(const Executor& executor, std::vector<Array<T>> parts) {
  if (parts.size() < 2) return parts.empty() ? Array<T>() : std::move(parts[0]);
  return join(executor, std::span(parts), [](std::size_t /*part*/, const T& item) { return item; });
}

// The lists that list_of(scratch) gives for the workers, end to end. They are left empty.
template <class Scratch, class ListOf>
auto join(const Executor& executor, PerWorker<Scratch>& workers, const ListOf& list_of) {
  std::vector<std::remove_reference_t<std::invoke_result_t<ListOf, Scratch&>>> parts;
  workers.for_each([&](Scratch& scratch) {
    if (auto& list = std::invoke(list_of, scratch); !list.empty()) parts.push_back(std::move(list));
  });
  return join(executor, std::move(parts));
}

// What emit(range, out) appends for each range, joined in the order of the ranges.
template <class T>
Array<T> collect(const Executor& executor, std::size_t size, std::size_t grain,
                 FunctionRef<void(Range, Array<T>&)> emit) {
  if (size <= executor.grain(grain)) {
    Array<T> only;
    for_each_range(executor, size, grain, [&](Range range) { emit(range, only); });
    return only;
  }
  std::vector<Array<T>> parts(range_count(executor, size, grain));
  for_each_range(executor, size, grain, [&](Range range) {
    Array<T> part;
    emit(range, part);
    parts[range.index] = std::move(part);
  });
  return join(executor, std::move(parts));
}

// The indices that pass `keep`, ascending. `keep` is asked twice, which saves a copy of the result.
template <class Index, class Keep>
Array<Index> select(const Executor& executor, Index size, const Keep& keep) {
  if (size == 0) return {};
  const Array<std::size_t> starts = range_offsets(executor, size, [&](Range range) {
    std::size_t kept = 0;
    for (std::size_t i = range.begin; i < range.end; ++i) kept += keep(static_cast<Index>(i)) ? 1 : 0;
    return kept;
  });
  Array<Index> chosen = to_be_filled<Index>(executor, starts.back());
  for_each_range(executor, size, kLightGrain, [&](Range range) {
    const std::size_t last = starts[range.index + 1];
    for (std::size_t i = range.begin, at = starts[range.index]; at < last; ++i) {
      chosen[at] = static_cast<Index>(i);
      at += keep(static_cast<Index>(i)) ? 1 : 0;
    }
  });
  return chosen;
}

// The items that pass `keep`, in their order.
template <class T, class Keep>
Array<T> filter(const Executor& executor, std::span<const T> items, const Keep& keep) {
  return collect<T>(executor, items.size(), finer_grain(executor, items.size(), kMediumGrain),
                    [&](Range range, Array<T>& out) {
                      for (const T& item : items.subspan(range.begin, range.end - range.begin)) {
                        if (keep(item)) out.push_back(item);
                      }
                    });
}

template <class T>
void append(const Executor& executor, Array<T>& items, std::type_identity_t<std::span<const T>> more) {
  const std::size_t first = items.size();
  items.resize(first + more.size());
  for_each_index(executor, more.size(), [&](std::size_t i) { items[first + i] = more[i]; });
}

// Makes the array at least that long, with `value` in the new places.
template <class T>
void extend(const Executor& executor, Array<T>& items, std::size_t size, std::type_identity_t<T> value) {
  const std::size_t first = items.size();
  if (size <= first) return;
  items.resize(size);
  for_each_index(executor, size - first, [&](std::size_t i) { items[first + i] = value; });
}

// Where each run of equal keys starts, followed by `size`.
template <class Key>
Array<std::size_t> run_starts(const Executor& executor, std::size_t size, const Key& key) {
  return select(executor, size + 1,
                [&](std::size_t i) { return i == 0 || i == size || key(i) != key(i - 1); });
}

}  // namespace shoal
