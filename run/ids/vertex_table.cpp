#include "run/ids/vertex_table.hpp"

#include <fmt/format.h>

#include <functional>

#include "core/phase.hpp"
#include "parallel/sort.hpp"

namespace shoal {
namespace {

// Labels need room above the vertices.
constexpr std::size_t kMostVertices = std::size_t{1} << 31;

// Puts those of `ids` for which is_wanted(position) holds into `index`, and returns how many it did not have.
template <class IsWanted>
std::size_t insert_all(const Executor& executor, SlotIndex& index, std::span<const Name> ids,
                       const IsWanted& is_wanted) {
  return sum(executor, ids.size(), [&](std::size_t i) -> std::size_t {
    if (i + 16 < ids.size() && is_wanted(i + 16)) index.prefetch(ids[i + 16]);
    return is_wanted(i) && index.insert(ids[i]) ? 1 : 0;
  });
}

// Stored ids come last. They are sorted by their first eight bytes, and then within each tie.
void sort_by_id(const Executor& executor, const Names& names, Array<Name>& ids) {
  sort_numbers(executor, ids);
  const std::span<Name> stored(std::ranges::partition_point(ids, std::not_fn(Names::is_stored)), ids.end());
  struct Headed {
    std::uint64_t head;
    Name name;
  };
  Array<Headed> headed = tabulate(executor, stored.size(), [&](std::size_t i) {
    std::uint64_t head = 0;
    names.stored_text(stored[i]).copy(reinterpret_cast<char*>(&head), sizeof(head));
    return Headed{__builtin_bswap64(head), stored[i]};
  });
  sort_by_key(executor, headed, [](const Headed& id) { return id.head; });
  for_each_index(executor, stored.size(), [&](std::size_t i) { stored[i] = headed[i].name; });
  const auto ties = run_starts(executor, headed.size(), [&](std::size_t i) { return headed[i].head; });
  for_each_index(executor, ties.size() - 1, kMediumGrain, [&](std::size_t tie) {
    std::ranges::sort(stored.subspan(ties[tie], ties[tie + 1] - ties[tie]),
                      [&](Name a, Name b) { return names.less(a, b); });
  });
}

Array<Name> find_newcomers(const Executor& executor, const Names& names, std::span<const Name> ids,
                           const Array<Vertex>& slots, std::size_t unknown) {
  // Block by block, so that the set is sized by the ids that differ and not by their mentions.
  const std::size_t most = executor.grain(std::size_t{1} << 20);
  SlotIndex seen(executor, 0);
  for (std::size_t begin = 0, distinct = 0; begin < ids.size(); begin += most) {
    const std::span<const Name> block = ids.subspan(begin, std::min(most, ids.size() - begin));
    if (const std::size_t needed = std::min(unknown, distinct + block.size()); needed > seen.room()) {
      const Array<Name> held = seen.names(executor);
      seen = SlotIndex(executor, std::min(unknown, needed + needed / 2));
      insert_all(executor, seen, held, [](std::size_t) { return true; });
    }
    distinct += insert_all(executor, seen, block, [&](std::size_t i) { return slots[begin + i] == kNone; });
  }
  Array<Name> newcomers = std::exchange(seen, SlotIndex(executor, 0)).names(executor);
  sort_by_id(executor, names, newcomers);
  return newcomers;
}

}  // namespace

// Fills in the slots that are kNone where it can, and returns how many are left.
std::size_t VertexTable::look_up(const Executor& executor, std::span<const Name> ids,
                                 Array<Vertex>& slots) const {
  std::size_t unknown = 0;
  for_each_range(executor, ids.size(), 2 * kMediumGrain, [&](Range range) {
    std::size_t own = 0;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      if (i + 24 < range.end && slots[i + 24] == kNone) prefetch(ids[i + 24]);
      if (slots[i] == kNone) slots[i] = find(ids[i]);
      own += slots[i] == kNone ? 1 : 0;
    }
    atomics::add(unknown, own);
  });
  return unknown;
}

Array<Vertex> VertexTable::admit(const Executor& executor, const Names& names, std::span<const Name> ids,
                                 Array<Vertex>& fresh) {
  const auto phase = executor.enter(Phase::kIds);
  Array<Vertex> slots = filled(executor, ids.size(), kNone);
  const std::size_t unknown = names_.empty() ? ids.size() : look_up(executor, ids, slots);
  if (unknown == 0) return slots;

  const Array<Name> newcomers = find_newcomers(executor, names, ids, slots, unknown);
  const std::size_t reused = std::min(free_.size(), newcomers.size());
  const std::size_t appended_from = names_.size();
  if (appended_from + newcomers.size() - reused > kMostVertices) {
    throw InputError(fmt::format(
        "the graph has more than the limit of {} vertices; use --window to keep fewer", kMostVertices));
  }
  names_.resize(appended_from + newcomers.size() - reused);
  hashed_ +=
      static_cast<std::size_t>(newcomers.end() - std::ranges::partition_point(newcomers, [&](Name name) {
                                 return name < direct_.size();
                               }));
  const bool fits = hashed_ <= index_.room();
  const std::size_t first = fresh.size();
  fresh.resize(first + newcomers.size());
  for_each_index(executor, newcomers.size(), kMediumGrain, [&](std::size_t i) {
    const auto slot =
        i < reused ? free_[free_.size() - 1 - i] : static_cast<Vertex>(appended_from + i - reused);
    fresh[first + i] = slot;
    names_[slot] = newcomers[i];
    if (fits) enter(slot);
  });
  free_.resize(free_.size() - reused);
  if (!fits) rebuild_index(executor);
  look_up(executor, ids, slots);
  return slots;
}

void VertexTable::enter(Vertex v) {
  if (names_[v] < direct_.size()) {
    direct_[names_[v]] = v;
  } else {
    index_.insert(names_[v], v);
  }
}

void VertexTable::release(const Executor& executor, std::span<const Vertex> slots) {
  const auto hashed = collect<Name>(executor, slots.size(), kMediumGrain, [&](Range range, Array<Name>& out) {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      if (i + 16 < range.end) prefetch_line(&names_[slots[i + 16]]);
      const Name name = std::exchange(names_[slots[i]], kNoName);
      if (name < direct_.size()) {
        direct_[name] = kNone;
      } else {
        out.push_back(name);
      }
    }
  });
  index_.erase(executor, hashed);
  hashed_ -= hashed.size();
  append(executor, free_, slots);
}

void VertexTable::rebuild_index(const Executor& executor) {
  const auto count_from = [&](std::size_t least) {
    return sum(executor, slots(),
               [&](Vertex v) -> std::size_t { return names_[v] >= least && names_[v] != kNoName ? 1 : 0; });
  };
  const std::size_t reach = 2 * names_.size();
  direct_ = filled(executor, 2 * count_from(reach) < names_.size() ? reach : 0, kNone);
  hashed_ = count_from(direct_.size());
  // The spare room pays for the next rebuilding.
  index_ = SlotIndex(executor, hashed_ + (direct_.empty() ? names_.size() / 4 : names_.size() / 16));
  for_each_index(executor, slots(), [&](Vertex v) {
    if (v + 16 < slots() && direct_.empty()) index_.prefetch(names_[v + 16]);
    if (names_[v] != kNoName) enter(v);
  });
}

VertexTable::VertexTable(const Executor& executor, Array<Name> names, Array<Vertex> free_slots)
    : names_(std::move(names)), free_(std::move(free_slots)) {
  Array<Vertex> ascending = free_.copy();
  sort_unique(executor, ascending);
  Archive::require(names_.size() <= kMostVertices && ascending.size() == free_.size() &&
                   ascending == select(executor, slots(), [&](Vertex v) { return names_[v] == kNoName; }));
  rebuild_index(executor);
}

}  // namespace shoal
