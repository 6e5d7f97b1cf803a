// Saving and loading through one description: state is listed once, and the archive either writes it
// or fills it in. Every field has a stated width, so that no layout depends on a compiler.
#pragma once

#include <bit>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/varint.hpp"
#include "parallel/loops.hpp"
#include "shoal/errors.hpp"

namespace shoal {

static_assert(std::endian::native == std::endian::little, "numbers are saved as they lie in memory");

template <class T>
concept FixedWidth = std::same_as<T, char> || std::same_as<T, std::uint8_t> ||
    std::same_as<T, std::int32_t> || std::same_as<T, std::uint32_t> || std::same_as<T, std::int64_t> ||
    std::same_as<T, std::uint64_t> || std::same_as<T, double>;

class Archive {
 public:
  explicit Archive(const Executor& executor) : executor_(executor) {}
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  virtual ~Archive() = default;

  virtual bool is_loading() const = 0;
  const Executor& executor() const { return executor_; }

  // Numbers, flags, texts, lists, and objects that have serialize(Archive&). A list is a 64-bit count
  // and then its elements, and a flag is one byte.
  template <class... Items>
  void operator()(Items&... items) {
    (serialize(items), ...);
  }

  // One byte, for an enumerator up to `last`.
  template <class Enum>
  void choice(Enum& value, Enum last) {
    auto byte = static_cast<std::uint8_t>(value);
    serialize(byte);
    require(byte <= static_cast<std::uint8_t>(last));
    if (is_loading()) value = static_cast<Enum>(byte);
  }

  // A list of records, each as these fields with no padding.
  template <class Record, FixedWidth... Fields>
  void records(Array<Record>& list, Fields Record::*... fields) {
    constexpr std::size_t kWidth = (sizeof(Fields) + ...);
    fit(list, kWidth);
    std::span<Record> items(list);
    const std::size_t most = executor_.grain(kRecordsAtOnce);
    Array<char> bytes;
    for (; !items.empty(); items = items.subspan(bytes.size() / kWidth)) {
      const std::span<Record> part = items.first(std::min(most, items.size()));
      bytes.resize(part.size() * kWidth);
      char* at = bytes.data();
      if (is_loading()) {
        serialize_bytes(bytes);
        for (Record& item : part)
          (std::memcpy(&(item.*fields), std::exchange(at, at + sizeof(Fields)), sizeof(Fields)), ...);
      } else {
        for (Record& item : part)
          (std::memcpy(std::exchange(at, at + sizeof(Fields)), &(item.*fields), sizeof(Fields)), ...);
        serialize_bytes(bytes);
      }
    }
  }

  // A list of whole numbers, or of records of them, each as a varint. kNone takes one byte.
  template <std::integral T>
  void packed(Array<T>& items) {
    fit(items);
    chunks(
        items.size(), kLongestVarint,
        [all = items.data()](Range range, VarintWriter out) {
          for (std::size_t i = range.begin; i < range.end; ++i) out.put(to_code(all[i]));
          return out;
        },
        [all = items.data()](Range range, VarintReader in) {
          for (std::size_t i = range.begin; i < range.end; ++i) from_code(in.get(), all[i]);
          return in;
        });
  }

  template <class Record, std::integral... Fields>
  void packed(Array<Record>& items, Fields Record::*... fields) {
    fit(items, sizeof...(Fields));
    chunks(
        items.size(), sizeof...(Fields) * kLongestVarint,
        [all = items.data(), fields...](Range range, VarintWriter out) {
          for (std::size_t i = range.begin; i < range.end; ++i) (out.put(to_code(all[i].*fields)), ...);
          return out;
        },
        [all = items.data(), fields...](Range range, VarintReader in) {
          for (std::size_t i = range.begin; i < range.end; ++i) (from_code(in.get(), all[i].*fields), ...);
          return in;
        });
  }

  // The same as narrow lists, for long ones whose numbers are of much the same size.
  template <std::integral T>
  void narrow(Array<T>& items) {
    narrow_columns(items, std::identity{});
  }

  template <class Record, class... Fields>
  void narrow_columns(Array<Record>& items, Fields... fields) {
    std::uint64_t size = items.size();
    serialize(size);
    // A chunk of zeros takes next to no room.
    require(!is_loading() || size / kItemsInChunk <= bytes_left() / kNarrowPadding);
    if (is_loading()) items = to_be_filled<Record>(executor_, size);
    const auto write = [&](Range range, VarintWriter out) {
      const Record* own = items.data() + range.begin;
      (out.put_narrow(range.end - range.begin,
                      [own, fields](std::size_t i) { return to_code(std::invoke(fields, own[i])); }),
       ...);
      return out;
    };
    const auto read = [&](Range range, VarintReader in) {
      const auto read_column = [&, own = items.data() + range.begin](auto field) {
        const NarrowList codes = in.get_narrow(range.end - range.begin);
        for (std::size_t i = 0; i < range.end - range.begin; ++i)
          from_code(codes[i], std::invoke(field, own[i]));
      };
      (read_column(fields), ...);
      return in;
    };
    chunks(items.size(), sizeof...(Fields) * room_for_narrow(1), write, read);
  }

  // Items that take at most `most_bytes` each, in chunks that all threads write or read. Each chunk is a list
  // of bytes. The writer or reader is passed and returned by value, which keeps it in registers.
  void chunks(std::size_t size, std::size_t most_bytes, FunctionRef<VarintWriter(Range, VarintWriter)> write,
              FunctionRef<VarintReader(Range, VarintReader)> read);

  // A list of lists of bytes, which all threads read. Saving does not copy them, so they must outlive the
  // archive.
  void lasting_chunks(std::vector<Array<char>>& chunks) {
    fit(chunks, sizeof(std::uint64_t));
    serialize_chunks(chunks, false);
  }

  // Passes the number of things to come, each at least `least_bytes` long, and returns it.
  std::size_t count(std::size_t current, std::size_t least_bytes = 1) {
    std::uint64_t size = current;
    serialize(size);
    require(!is_loading() || size <= bytes_left() / least_bytes);
    return size;
  }

  // Passes a list's count. Saving changes nothing, so other threads may read meanwhile.
  template <class List>
  void fit(List& list, std::size_t least_bytes = 1) {
    if (const std::size_t size = count(list.size(), least_bytes); is_loading()) list.resize(size);
  }

  class Unsound : public InputError {
   public:
    Unsound() : InputError("the saved values do not fit together") {}
  };

  static void require(bool sound) {
    if (!sound) [[unlikely]]
      refuse();
  }

 private:
  [[noreturn, gnu::noinline]] static void refuse() { throw Unsound(); }

  // This is part of the format.
  static constexpr std::size_t kItemsInChunk = 16384;
  // Few enough to stay in cache.
  static constexpr std::size_t kRecordsAtOnce = 16384;

  template <std::integral T>
  static std::uint64_t to_code(T number) {
    if constexpr (std::is_signed_v<T>) return zigzag(number);
    return static_cast<std::make_unsigned_t<T>>(number + 1);
  }

  template <std::integral T>
  static void from_code(std::uint64_t code, T& number) {
    number = static_cast<T>(std::is_signed_v<T> ? static_cast<std::uint64_t>(unzigzag(code)) : code - 1);
  }

  virtual void serialize_bytes(std::span<char> bytes) = 0;
  // Each as a list of bytes. With `may_take`, saving leaves them empty.
  virtual void serialize_chunks(std::span<Array<char>> chunks, bool may_take) = 0;
  virtual std::uint64_t bytes_left() const = 0;

  template <FixedWidth T>
  void serialize(T& number) {
    serialize_bytes({reinterpret_cast<char*>(&number), sizeof(T)});
  }

  template <class T>
  auto serialize(T& item) -> decltype(item.serialize(*this)) {
    item.serialize(*this);
  }

  void serialize(bool& flag) { choice(flag, true); }

  template <FixedWidth T>
  void serialize(Array<T>& items) {
    fit(items, sizeof(T));
    serialize_bytes({reinterpret_cast<char*>(items.data()), items.size() * sizeof(T)});
  }

  void serialize(std::string& text) {
    fit(text);
    serialize_bytes(text);
  }

  template <class T>
  void serialize(std::vector<T>& items) {
    fit(items, sizeof(std::uint64_t));
    for (T& item : items) serialize(item);
  }

  Executor executor_;
};

using Serialize = std::function<void(Archive&)>;

}  // namespace shoal
