// Whole numbers as text, eight digits at a time and with no branch on how many there are (after Khuong 2017).
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

namespace shoal {

// More than the longest number, since whole words are written.
inline constexpr std::size_t kRoomForNumber = 24;

// For a value below 10^8. Writes at least `width` digits, from 1 to 8, and returns their end.
[[gnu::always_inline]] inline char* put_short_number(char* at, std::uint64_t value, unsigned width) {
  const std::uint64_t fours = value / 10000 | value % 10000 << 32;
  const std::uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
  const std::uint64_t twos = (fours - 100 * hundreds) << 16 | hundreds;
  const std::uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
  const std::uint64_t digits = (twos - 10 * tens) << 8 | tens;
  const unsigned zeros = std::min(static_cast<unsigned>(std::countr_zero(digits)) / 8, 8 - width);
  const std::uint64_t text = (digits | 0x3030303030303030) >> 8 * zeros;
  std::memcpy(at, &text, sizeof(text));
  return at + 8 - zeros;
}

// With zeros in front up to `width`, which is at most kRoomForNumber.
inline char* put_number(char* at, std::uint64_t value, unsigned width = 1) {
  constexpr std::uint64_t kShort = 100'000'000;
  if (value < kShort && width <= 8) return put_short_number(at, value, width);
  return put_short_number(put_number(at, value / kShort, std::max(width, 9U) - 8), value % kShort, 8);
}

// From 0 to 1, to eight places and without zeros at the end.
inline char* put_share(char* at, double value) {
  constexpr std::int64_t kWhole = 100'000'000;
  const std::int64_t parts = static_cast<std::int64_t>(value * (2 * kWhole) + 1) / 2;
  at[0] = parts >= kWhole ? '1' : '0';
  at[1] = '.';
  put_short_number(at + 2, static_cast<std::uint64_t>(parts % kWhole), 8);
  std::uint64_t text = 0;
  std::memcpy(&text, at + 2, sizeof(text));
  const int places = 8 - std::countl_zero(text ^ 0x3030303030303030) / 8;
  return at + 1 + places + (places > 0 ? 1 : 0);
}

}  // namespace shoal
