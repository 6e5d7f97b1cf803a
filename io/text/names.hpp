// Users' ids as 64-bit codes. Numbers, also with a sign or leading zeros as phone numbers have, are
// their own code, so that reading them touches no shared table. Other text is stored once and
// never moves, so its address is its code. A text that is stored already is found without a lock.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/archive.hpp"
#include "core/types.hpp"
#include "io/text/digits.hpp"
#include "io/text/numbers.hpp"

namespace shoal {

// Below 2^63, a plain number. Above, either spelled digits or stored text.
using Name = std::uint64_t;

inline constexpr Name kNoName = ~Name{0};

// Ids in a form that needs no table.
struct IdList {
  static constexpr Name kText = Name{3} << 62;

  // A number's code, kNoName, or kText for the next of the texts.
  Array<Name> codes;
  Array<std::uint32_t> text_sizes;
  Array<char> text;

  void serialize(Archive& archive);
};

class Names {
 public:
  static constexpr bool is_plain_number(Name name) { return name < kSpelled; }
  static constexpr bool is_stored(Name name) { return name >= kStored; }

  // Of digits: 0 if they are a plain number, and otherwise 1 for a zero in front, 2 for + and 3 for -.
  static constexpr unsigned form_of(Name name) {
    return is_plain_number(name) ? 0 : 1 + static_cast<unsigned>(name >> kSignShift & 3);
  }

  // The code of an id that needs no storing.
  [[gnu::always_inline]] static std::optional<Name> inline_code(std::string_view text) {
    if (text.empty()) return std::nullopt;
    const char first = text[0];
    if (first == '+' || first == '-') text.remove_prefix(1);
    const std::optional<std::uint64_t> value = parse_digits(text);
    if (!value) return std::nullopt;
    const bool is_plain = first > '0' && first <= '9' && is_plain_number(*value);
    if (!is_plain && text.size() > kMostSpelledDigits) return std::nullopt;
    return code_of_digits(first, text.size(), *value);
  }

  // `first` is the id's first character, a sign or a digit. With a sign or a leading zero, 16 digits fit.
  static constexpr Name code_of_digits(char first, std::size_t digits, std::uint64_t value) {
    const Name sign = (first == '+' ? 1U : 0U) + (first == '-' ? 2U : 0U);
    if (sign == 0 && (first != '0' || digits == 1)) return value;
    return kSpelled | sign << kSignShift | Name{digits} << kLengthShift | value;
  }

  // Any number of threads may code ids and look at them, but not while stored() or stored_count() is asked.
  Name code(std::string_view text);
  template <class Integer>
  Name code_of_number(Integer number) {
    return is_plain_number(static_cast<Name>(number)) ? static_cast<Name>(number)
                                                      : code(std::to_string(number));
  }

  // In a two-mode network, where a source and a target may have the same id.
  Name code_on_side(std::string_view text, bool is_source) {
    return code(std::string(is_source ? "left:" : "right:").append(text));
  }

  void append_text(std::string& out, Name name) const;
  std::string text(Name name) const;
  // NOLINTNEXTLINE(readability-convert-member-functions-to-static): a code lasts only as long as its table
  std::string_view stored_text(Name name) const { return entry_of(name).text(); }

  // Writes an id that is not stored, and returns its end.
  static constexpr std::size_t kRoomForDigits = kRoomForNumber + 1;
  static char* put_digits(char* at, Name name) {
    if (is_plain_number(name)) return put_number(at, name);
    const Name sign = name >> kSignShift & 3;
    *at = sign == 1 ? '+' : '-';
    return put_number(at + (sign != 0 ? 1 : 0), name & ((Name{1} << kLengthShift) - 1),
                      std::clamp<unsigned>(name >> kLengthShift & 31, 1, kRoomForNumber));
  }

  std::size_t stored_count() const;
  Array<Name> stored() const;

  // The same in every run, which a stored id's code is not.
  // NOLINTNEXTLINE(readability-convert-member-functions-to-static): a code lasts only as long as its table
  std::uint64_t lasting_hash(Name name) const { return is_stored(name) ? entry_of(name).hash : name; }

  // An order that does not depend on which id was read first.
  bool less(Name a, Name b) const {
    return is_stored(a) && is_stored(b) ? stored_text(a) < stored_text(b) : a < b;
  }

  IdList list(const Executor& executor, Array<Name>&& names) const;
  IdList list(const Executor& executor, std::span<const Name> names) const {
    return list(executor, copy_of(executor, names));
  }

  // The other way. Throws Archive::Unsound.
  Array<Name> code(const Executor& executor, IdList ids);

 private:
  static constexpr Name kSpelled = Name{2} << 62;
  static constexpr Name kStored = Name{3} << 62;
  static constexpr int kSignShift = 59;
  static constexpr int kLengthShift = 54;
  static constexpr std::size_t kMostSpelledDigits = 16;
  static constexpr std::size_t kShards = 256;

  // Its text follows it.
  struct Entry {
    std::uint64_t hash;
    std::uint64_t size;

    std::string_view text() const { return {reinterpret_cast<const char*>(this + 1), size}; }
  };

  // Open addressing. Its size is a power of two, and an empty cell is 0.
  using Cells = std::vector<std::atomic<Name>>;

  // NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): readers must not share a line with the lock
  struct alignas(128) Shard {
    std::atomic<const Cells*> cells = nullptr;
    // The rest is for whoever adds a text, on another cache line.
    alignas(64) std::mutex mutex;
    // With the smaller ones that it has had, in which another thread may still be looking.
    std::vector<std::unique_ptr<Cells>> tables;
    std::vector<Array<Entry>> blocks;
    std::size_t count = 0;

    Name find(std::string_view text, std::uint64_t hash) const;
    Name add(std::string_view text, std::uint64_t hash);
    void grow();
  };

  static const Entry& entry_of(Name name) {
    return *reinterpret_cast<const Entry*>(name & ~kStored);  // NOLINT(performance-no-int-to-ptr)
  }
  static void insert(Cells& cells, Name name);

  std::unique_ptr<std::array<Shard, kShards>> shards_ = std::make_unique<std::array<Shard, kShards>>();
};

}  // namespace shoal
