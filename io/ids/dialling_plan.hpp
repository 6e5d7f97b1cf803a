// How each country's phone numbers are dialled, by the metadata and the rules of libphonenumber.
#pragma once

#include <string>

#include "io/ids/digit_pattern.hpp"

namespace shoal {

// Digits after a +: a calling code, and then the national number without any prefix.
struct PhoneNumber {
  // A number may have 17 digits and a code 3, and a plan may put some in front.
  static constexpr std::size_t kMostGiven = 24;

  std::array<char, kMostGiven + 12> room;
  std::size_t size = 0;

  std::string_view digits() const { return {room.data(), size}; }
  void append(std::string_view more) { size += more.copy(room.data() + size, room.size() - size); }
};

class DiallingPlan {
 public:
  // By a calling code such as 49, or a region such as DE. A code that no country has gets the most common
  // plan. Nothing if it is neither.
  static std::optional<DiallingPlan> of(std::string_view country);

  // The digits that follow a +.
  static PhoneNumber international(std::string_view digits);
  // Whether its country could have such a number.
  static bool is_possible(std::string_view international_digits);

  // Digits as they are dialled or written in this country. Nothing for an extension or a service number.
  std::optional<PhoneNumber> dialled(std::string_view digits) const;
  const std::string& calling_code() const { return code_; }

  struct Metadata;
  explicit DiallingPlan(const Metadata& metadata);

 private:
  static const DiallingPlan* for_front_of(std::string_view digits);
  PhoneNumber without_prefix(std::string_view national) const;
  PhoneNumber as_national(std::string_view national) const;
  bool begins_with_own_code(std::string_view digits) const;
  bool has_length(std::size_t digits) const { return digits < 32 && (lengths_ >> digits & 1) != 0; }
  bool is_too_long(std::size_t digits) const { return digits >= 32 || lengths_ >> digits == 0; }

  std::string code_;
  std::size_t shortest_;
  // A bit for each length of a whole national number.
  std::uint32_t lengths_;
  DigitPattern numbers_;
  DigitPattern exit_code_;
  DigitPattern national_prefix_;
  // Some prefixes are not taken off, but replaced: by these digits and then this group of theirs.
  std::string_view replacement_;
  std::size_t replacing_group_;
  // The kinds that can have more than ten digits, and are often written without a prefix.
  DigitPattern long_numbers_;
};

// Shorter numbers are extensions and service numbers, unless the country's own are that short.
inline constexpr std::size_t kShortestPhoneNumber = 7;

}  // namespace shoal
