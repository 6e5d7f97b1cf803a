// Reading a number whose end is not known beforehand. These look at up to 17 bytes, which must all be there.
#pragma once

#include <array>

#include "io/text/names.hpp"

namespace shoal {

struct Digits {
  std::uint64_t value;
  std::size_t length;  // 0 for none, and also for 16 or more
};

[[gnu::always_inline]] inline Digits digits_in_word(const char* at) {
  const std::uint64_t word = digit_values(at);
  const auto length = static_cast<std::size_t>(std::countr_zero(non_digits(word))) / 8;
  return {length == 0 ? 0 : eight_digits(word << (64 - 8 * length)), length};
}

[[gnu::always_inline]] inline Digits leading_digits(const char* at) {
  constexpr std::array<std::uint64_t, 8> kPowers{1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
  const Digits head = digits_in_word(at);
  if (head.length < 8) return head;
  const Digits tail = digits_in_word(at + 8);
  return tail.length == 8 ? Digits{}
                          : Digits{head.value * kPowers[tail.length] + tail.value, 8 + tail.length};
}

// Returns where the id ends, or null if it is no number.
[[gnu::always_inline]] inline const char* read_number_id(const char* at, Name& name) {
  const char sign = *at;
  at += sign == '+' || sign == '-' ? 1 : 0;
  const Digits digits = leading_digits(at);
  name = Names::code_of_digits(sign, digits.length, digits.value);
  return digits.length == 0 ? nullptr : at + digits.length;
}

}  // namespace shoal
