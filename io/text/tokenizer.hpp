// Cuts text into records and fields, with any line end.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace shoal {

// As a separator, any run of spaces and tabs. A quoted field then cannot span lines.
inline constexpr char kWhitespace = ' ';

constexpr bool is_comment_mark(char c) { return c == '#' || c == '%'; }

enum class Defect : std::uint8_t {
  kSound,
  kInnerQuote,    // not doubled, in a field whose end can be told
  kStrayQuote,    // within one line
  kRunawayQuote,  // has swallowed other lines, so nothing after it can be trusted
  kBadMembers,    // of a keyed record
  kTooManyFields
};

// By default, that of RFC 4180.
struct Dialect {
  // Each line is a JSON object, or two ends and then a Python dict as networkx writes it.
  enum class Keyed : std::uint8_t { kNo, kJson, kPython };

  Dialect(char between) : separator(between) {}

  char separator;
  char quote = '"';
  // Within quotes, a backslash makes the next character plain.
  bool has_backslashes = false;
  Keyed keyed = Keyed::kNo;
  // Those whose values become fields, in this order.
  std::shared_ptr<const std::vector<std::string>> keys;

  bool is_standard() const { return quote == '"' && !has_backslashes && keyed == Keyed::kNo; }
  bool lets_fields_span_lines() const { return separator != kWhitespace && is_standard(); }
};

class Tokenizer {
 public:
  Tokenizer(std::string_view text, Dialect dialect, std::size_t most_fields = SIZE_MAX)
      : at_(text.data()),
        end_(text.data() + text.size()),
        dialect_(std::move(dialect)),
        most_fields_(most_fields) {}

  // Moves to the next record; false at the end. One that starts with a comment mark ends with its line.
  bool next();

  // Without their quotes and the blanks around them. They last until the next call of next().
  std::span<const std::string_view> fields() const { return {fields_.data(), count_}; }
  std::string_view record() const { return record_; }
  Defect defect() const { return defect_; }
  // The fields that have Defect::kInnerQuote.
  std::span<const std::size_t> doubtful_fields() const { return doubtful_; }
  bool starts_as_comment() const { return starts_as_comment_; }

  // No field, or none with anything in it.
  bool is_empty() const;

  // Counted from 0: where the record starts, and where the next one will.
  std::size_t line() const { return line_; }
  std::size_t next_line() const { return next_line_; }
  const char* position() const { return at_; }

  // For a reader that takes some whole lines by itself.
  std::string_view rest() const { return {at_, static_cast<std::size_t>(end_ - at_)}; }
  void skip(std::size_t bytes, std::size_t lines) {
    at_ += bytes;
    next_line_ += lines;
  }

 private:
  void read_fields() { dialect_.separator == kWhitespace ? read_spaced() : read_separated(); }
  void read_keyed();
  void read_separated();
  void read_spaced();
  std::string_view read_quoted();
  const char* end_of_inner_quotes() const;
  void add(std::string_view field) {
    if (count_ < fields_.size() || make_room()) fields_[count_++] = field;
  }
  bool make_room();

  const char* at_;
  const char* end_;
  Dialect dialect_;
  std::size_t most_fields_;
  std::vector<std::string_view> fields_;
  std::size_t count_ = 0;
  std::deque<std::string> unescaped_;
  std::vector<std::size_t> doubtful_;
  std::string_view record_;
  Defect defect_ = Defect::kSound;
  bool starts_as_comment_ = false;
  std::size_t line_ = 0;
  std::size_t next_line_ = 0;
};

// The length of the longest run of whole records that `text` starts with, given that more may follow.
std::size_t whole_records(std::string_view text, const Dialect& dialect);

}  // namespace shoal
