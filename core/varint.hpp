// Whole numbers in as few bytes as they need: seven bits a byte, lowest first (LEB128).
#pragma once

#include <cstdint>
#include <cstring>
#include <span>

namespace shoal {

inline constexpr std::size_t kLongestVarint = 10;

// Small numbers of either sign stay small.
constexpr std::uint64_t zigzag(std::int64_t number) {
  return static_cast<std::uint64_t>(number) << 1 ^ static_cast<std::uint64_t>(number >> 63);
}
constexpr std::int64_t unzigzag(std::uint64_t code) {
  return static_cast<std::int64_t>(code >> 1 ^ (0 - (code & 1)));
}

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

 private:
  const char* at_;
  const char* end_;
  bool ran_short_ = false;
};

}  // namespace shoal
