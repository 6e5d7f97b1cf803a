#include "io/text/names.hpp"

#include "parallel/loops.hpp"

#include <xxhash.h>

#include <algorithm>

namespace shoal {
namespace {

std::uint64_t hash_of(std::string_view text) { return XXH3_64bits(text.data(), text.size()); }

}  // namespace

// Neighbours in a list are mostly numbers of one form, so their differences are short.
void IdList::serialize(Archive& archive) {
  archive.fit(codes);
  const auto put = [&](Range range, VarintWriter out) {
    Name previous = 0;
    for (std::size_t i = range.begin; i < range.end; ++i)
      out.put(zigzag(static_cast<std::int64_t>(codes[i] - std::exchange(previous, codes[i]))));
    return out;
  };
  const auto get = [&](Range range, VarintReader in) {
    Name code = 0;
    for (std::size_t i = range.begin; i < range.end; ++i)
      codes[i] = code += static_cast<Name>(unzigzag(in.get()));
    return in;
  };
  archive.chunks(codes.size(), kLongestVarint, put, get);
  archive.packed(text_sizes);
  archive(text);
}

std::size_t Names::stored_count() const {
  std::size_t count = 0;
  for (const Shard& shard : *shards_) count += shard.count;
  return count;
}

Array<Name> Names::stored() const {
  Array<Name> all;
  for (const Shard& shard : *shards_) {
    if (shard.tables.empty()) continue;
    for (const Name name : *shard.tables.back()) {
      if (name != 0) all.push_back(name);
    }
  }
  return all;
}

// 0 if it has no such text.
Name Names::Shard::find(std::string_view text, std::uint64_t hash) const {
  const Cells* table = cells.load(std::memory_order_acquire);
  if (table == nullptr) return 0;
  for (std::size_t at = hash / kShards;; ++at) {
    const Name name = (*table)[at & (table->size() - 1)].load(std::memory_order_acquire);
    if (name == 0 || (entry_of(name).hash == hash && entry_of(name).text() == text)) return name;
  }
}

void Names::insert(Cells& cells, Name name) {
  std::size_t at = entry_of(name).hash / kShards;
  while (cells[at & (cells.size() - 1)].load(std::memory_order_relaxed) != 0) ++at;
  cells[at & (cells.size() - 1)].store(name, std::memory_order_release);
}

void Names::Shard::grow() {
  auto larger = std::make_unique<Cells>(tables.empty() ? 8 : 2 * tables.back()->size());
  if (!tables.empty()) {
    for (const Name name : *tables.back()) {
      if (name != 0) insert(*larger, name);
    }
  }
  tables.push_back(std::move(larger));
  cells.store(tables.back().get(), std::memory_order_release);
}

Name Names::Shard::add(std::string_view text, std::uint64_t hash) {
  if (tables.empty() || 2 * count >= tables.back()->size()) grow();
  const std::size_t room = 1 + (text.size() + sizeof(Entry) - 1) / sizeof(Entry);
  if (blocks.empty() || blocks.back().size() + room > blocks.back().capacity()) {
    Array<Entry> block;
    block.reserve(room + 8 + count / 2);
    blocks.push_back(std::move(block));
  }
  Entry* entry = blocks.back().end();
  blocks.back().resize(blocks.back().size() + room);
  *entry = {hash, text.size()};
  std::ranges::copy(text, reinterpret_cast<char*>(entry + 1));
  const Name name = kStored | reinterpret_cast<std::uintptr_t>(entry);
  insert(*tables.back(), name);
  ++count;
  return name;
}

Name Names::code(std::string_view text) {
  if (const std::optional<Name> name = inline_code(text)) return *name;
  const std::uint64_t hash = hash_of(text);
  Shard& shard = (*shards_)[hash % kShards];
  if (const Name known = shard.find(text, hash); known != 0) return known;
  const std::scoped_lock lock(shard.mutex);
  const Name added_meanwhile = shard.find(text, hash);
  return added_meanwhile != 0 ? added_meanwhile : shard.add(text, hash);
}

void Names::append_text(std::string& out, Name name) const {
  if (is_stored(name)) {
    out += stored_text(name);
    return;
  }
  std::array<char, kRoomForDigits> digits{};
  out.append(digits.data(), put_digits(digits.data(), name));
}

std::string Names::text(Name name) const {
  std::string out;
  append_text(out, name);
  return out;
}

IdList Names::list(const Executor& executor, Array<Name>&& names) const {
  const Array<Name> texts =
      collect<Name>(executor, names.size(), kLightGrain, [&](Range range, Array<Name>& out) {
        for (Name& name : std::span(names).subspan(range.begin, range.end - range.begin)) {
          if (is_stored(name) && name != kNoName) out.push_back(std::exchange(name, IdList::kText));
        }
      });
  const auto size = [&](std::size_t i) { return static_cast<std::uint32_t>(stored_text(texts[i]).size()); };
  IdList ids{std::move(names), tabulate(executor, texts.size(), size)};
  ids.text = collect<char>(executor, texts.size(), kLightGrain, [&](Range range, Array<char>& out) {
    for (std::size_t i = range.begin; i < range.end; ++i) out.append(stored_text(texts[i]));
  });
  return ids;
}

Array<Name> Names::code(const Executor& executor, IdList ids) {
  const Array<std::size_t> texts = select(executor, ids.codes.size(), [&](std::size_t i) {
    return is_stored(ids.codes[i]) && ids.codes[i] != kNoName;
  });
  Archive::require(texts.size() == ids.text_sizes.size());
  scan(
      executor, texts.size(), [&](std::size_t i) { return ids.text_sizes[i]; },
      [&](std::size_t i, std::size_t start) {
        Archive::require(start + ids.text_sizes[i] <= ids.text.size());
        ids.codes[texts[i]] = code({ids.text.data() + start, ids.text_sizes[i]});
      });
  return std::move(ids.codes);
}

}  // namespace shoal
