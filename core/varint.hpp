// Whole numbers in as few bytes as they need: seven bits a byte, lowest first (LEB128). Or a list of them in
// as few bytes as its largest needs, which is a little longer and several times faster to write and read.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

namespace shoal {

inline constexpr std::size_t kLongestVarint = 10;

// Small numbers of either sign stay small.
constexpr std::uint64_t zigzag(std::int64_t number) {
  return static_cast<std::uint64_t>(number) << 1 ^ static_cast<std::uint64_t>(number >> 63);
}
constexpr std::int64_t unzigzag(std::uint64_t code) {
  return static_cast<std::int64_t>(code >> 1 ^ (0 - (code & 1)));
}

// Zeros after a narrow list, so that its last number can be read as a word too.
inline constexpr std::size_t kNarrowPadding = 8;

constexpr std::size_t room_for_narrow(std::size_t count) { return 1 + 8 * count + kNarrowPadding; }

class NarrowList {
 public:
  NarrowList() = default;
  NarrowList(const char* bytes, std::size_t width)
      : bytes_(bytes), width_(width), mask_(width == 0 ? 0 : ~std::uint64_t{0} >> (64 - 8 * width)) {}

  std::size_t width() const { return width_; }

  std::uint64_t operator[](std::size_t i) const {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes_ + i * width_, sizeof(word));
    return word & mask_;
  }

 private:
  const char* bytes_ = nullptr;
  std::size_t width_ = 0;
  std::uint64_t mask_ = 0;
};

// Writes to memory that has room enough.
class VarintWriter {
 public:
  explicit VarintWriter(char* at) : at_(at) {}

  char* end() const { return at_; }

  void put(std::uint64_t number) {
    for (; number >= 0x80; number >>= 7) *at_++ = static_cast<char>(number | 0x80);
    *at_++ = static_cast<char>(number);
  }

  // Eight bytes as they are.
  void put_real(double number) {
    std::memcpy(at_, &number, sizeof(number));
    at_ += sizeof(number);
  }

  // number_at(0), number_at(1), ..., each of which is asked for twice.
  template <class NumberAt>
  void put_narrow(std::size_t count, NumberAt number_at) {
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < count; ++i) bits |= number_at(i);
    const auto width = static_cast<std::size_t>(std::bit_width(bits) + 7) / 8;
    char* at = at_;
    *at++ = static_cast<char>(width);
    for (std::size_t i = 0; i < count; ++i, at += width) {
      const std::uint64_t number = number_at(i);
      std::memcpy(at, &number, sizeof(number));
    }
    std::memset(at, 0, kNarrowPadding);
    at_ = at + kNarrowPadding;
  }

 private:
  char* at_;
};

// Never reads beyond its bytes.
class VarintReader {
 public:
  explicit VarintReader(std::span<const char> bytes) : at_(bytes.data()), end_(at_ + bytes.size()) {}

  // Whether the bytes were all taken, and were enough.
  bool came_out_even() const { return at_ == end_ && !ran_short_; }

  std::uint64_t get() {
    std::uint64_t number = 0;
    for (int shift = 0; shift < 64 && at_ != end_; shift += 7) {
      const auto byte = static_cast<std::uint8_t>(*at_++);
      number |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return number;
    }
    ran_short_ = true;
    return 0;
  }

  double get_real() {
    double number = 0;
    ran_short_ = ran_short_ || static_cast<std::size_t>(end_ - at_) < sizeof(number);
    if (ran_short_) return 0;
    std::memcpy(&number, at_, sizeof(number));
    at_ += sizeof(number);
    return number;
  }

  // All zeros if the bytes are not enough.
  NarrowList get_narrow(std::size_t count) {
    static constexpr std::uint64_t kZeros = 0;
    const std::uint64_t width = get();
    const auto left = static_cast<std::size_t>(end_ - at_);
    ran_short_ = ran_short_ || width > 8 || left < kNarrowPadding ||
                 (width > 0 && count > (left - kNarrowPadding) / width);
    if (ran_short_) return {reinterpret_cast<const char*>(&kZeros), 0};
    return {std::exchange(at_, at_ + count * width + kNarrowPadding), width};
  }

 private:
  const char* at_;
  const char* end_;
  bool ran_short_ = false;
};

}  // namespace shoal
