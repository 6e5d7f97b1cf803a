#include "io/text/names.hpp"

#include "parallel/loops.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>

namespace shoal {
namespace {

std::uint64_t hash_of(std::string_view text) { return XXH3_64bits(text.data(), text.size()); }

}  // namespace

// Neighbours in a list are mostly numbers of one form, so their differences are short.
void IdList::serialize(Archive& archive) {
  codes.resize(archive.count(codes.size()));
  const auto put = [&](Range range, VarintWriter& out) {
    Name previous = 0;
    for (std::size_t i = range.begin; i < range.end; ++i)
      out.put(zigzag(static_cast<std::int64_t>(codes[i] - std::exchange(previous, codes[i]))));
  };
  const auto get = [&](Range range, VarintReader& in) {
    Name code = 0;
    for (std::size_t i = range.begin; i < range.end; ++i)
      codes[i] = code += static_cast<Name>(unzigzag(in.get()));
  };
  archive.chunks(codes.size(), kLongestVarint, put, get);
  archive.packed(text_sizes);
  archive(text);
}

std::size_t Names::stored_count() const {
  std::size_t count = 0;
  for (const Shard& shard : *shards_) count += shard.ends.size();
  return count;
}

Array<Name> Names::stored() const {
  Array<Name> all;
  for (std::uint32_t shard = 0; shard < kShards; ++shard) {
    for (std::uint32_t position = 0; position < (*shards_)[shard].ends.size(); ++position)
      all.push_back(kStored | pack(shard, position));
  }
  return all;
}

std::string_view Names::Shard::text(std::uint32_t position) const {
  const std::uint64_t begin = position == 0 ? 0 : ends[position - 1];
  return {bytes.data() + begin, ends[position] - begin};
}

void Names::Shard::rebuild_index() {
  index = PositionIndex(2 * hashes.size());
  for (std::uint32_t position = 0; position < hashes.size(); ++position)
    index.insert(hashes[position], position);
}

Name Names::code(std::string_view text) {
  if (const std::optional<Name> name = inline_code(text)) return *name;
  const std::uint64_t hash = hash_of(text);
  Shard& shard = (*shards_)[hash % kShards];
  const std::scoped_lock lock(shard.mutex);
  if (shard.index.room() <= shard.hashes.size()) shard.rebuild_index();
  // Another text with the same hash is made to look like a different key.
  std::uint32_t position =
      shard.index.find(hash, [&](std::uint32_t at) { return shard.text(at) == text ? hash : ~hash; });
  if (position == kNone) {
    position = static_cast<std::uint32_t>(shard.ends.size());
    shard.bytes.append(text);
    shard.ends.push_back(shard.bytes.size());
    shard.hashes.push_back(hash);
    shard.index.insert(hash, position);
  }
  return kStored | pack(hash % kShards, position);
}

std::string_view Names::stored_text(Name name) const {
  return (*shards_)[high_half(name) % kShards].text(low_half(name));
}

void Names::append_text(std::string& out, Name name) const {
  if (is_stored(name)) {
    out += stored_text(name);
    return;
  }
  const bool plain = is_plain_number(name);
  const fmt::format_int digits(plain ? name : name & ((Name{1} << kLengthShift) - 1));
  if (!plain) {
    if (const Name sign = name >> kSignShift & 3; sign != 0) out += sign == 1 ? '+' : '-';
    out.append(std::max<std::size_t>(name >> kLengthShift & 31, digits.size()) - digits.size(), '0');
  }
  out.append(digits.data(), digits.size());
}

std::string Names::text(Name name) const {
  std::string out;
  append_text(out, name);
  return out;
}

IdList Names::list(const Executor& executor, std::span<const Name> names) const {
  const auto is_text = [](Name name) { return is_stored(name) && name != kNoName; };
  const Array<Name> texts = filter(executor, names, is_text);
  const auto size = [&](std::size_t i) { return static_cast<std::uint32_t>(stored_text(texts[i]).size()); };
  IdList ids{tabulate(executor, names.size(),
                      [&](std::size_t i) { return is_text(names[i]) ? IdList::kText : names[i]; }),
             tabulate(executor, texts.size(), size)};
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
