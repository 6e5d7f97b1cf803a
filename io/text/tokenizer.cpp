#include "io/text/tokenizer.hpp"

#include <bit>
#include <cstring>
#include <utility>

#include "io/text/members.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

// The first separator or byte below `kLimit`, eight bytes at a time. A subtraction borrows only from
// bytes above a true hit, so the lowest hit is exact.
template <unsigned kLimit>
[[gnu::always_inline]] inline const char* find_stop(const char* at, const char* end, char separator) {
  constexpr std::uint64_t kOnes = 0x0101010101010101ULL;
  for (; end - at >= 8; at += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, at, 8);
    const std::uint64_t apart = word ^ (kOnes * static_cast<unsigned char>(separator));
    const std::uint64_t hits =
        (((word - kOnes * kLimit) & ~word) | ((apart - kOnes) & ~apart)) & (kOnes << 7);
    if (hits != 0) return at + std::countr_zero(hits) / 8;
  }
  while (at != end && *at != separator && static_cast<unsigned char>(*at) >= kLimit) ++at;
  return at;
}

[[gnu::always_inline]] inline const char* end_of_field(const char* at, const char* end, char separator) {
  for (;; ++at) {
    at = find_stop<'\r' + 1>(at, end, separator);
    if (at == end || *at == separator || is_line_end(*at) || (separator == kWhitespace && *at == '\t'))
      return at;
  }
}

// The quote that closes the field opened at `open`.
std::size_t closing_quote(std::string_view text, std::size_t open) {
  std::size_t close = text.find('"', open + 1);
  while (close != kNowhere && close + 1 < text.size() && text[close + 1] == '"')
    close = text.find('"', close + 2);
  return close;
}

bool opens_field(std::string_view text, std::size_t quote, char separator) {
  while (quote > 0 && text[quote - 1] != separator && is_blank(text[quote - 1])) --quote;
  return quote == 0 || text[quote - 1] == separator || is_line_end(text[quote - 1]);
}

}  // namespace

bool Tokenizer::next() {
  if (at_ == end_) return false;
  const char* start = at_;
  count_ = 0;
  defect_ = Defect::kSound;
  line_ = next_line_++;
  doubtful_.clear();
  if (!unescaped_.empty()) unescaped_.clear();

  const char* first = at_;
  while (first != end_ && is_blank(*first)) ++first;
  starts_as_comment_ = first != end_ && is_comment_mark(*first);
  if (dialect_.keyed == Dialect::Keyed::kNo || starts_as_comment_) {
    read_fields();
  } else {
    read_keyed();
  }
  record_ = {start, static_cast<std::size_t>(at_ - start)};
  if (at_ != end_ && *at_++ == '\r' && at_ != end_ && *at_ == '\n') ++at_;
  return true;
}

bool Tokenizer::is_empty() const {
  return std::ranges::all_of(fields(), [](std::string_view field) { return field.empty(); });
}

bool Tokenizer::make_room() {
  if (count_ == most_fields_) {
    defect_ = Defect::kTooManyFields;
    return false;
  }
  fields_.resize(std::min(2 * count_ + 8, most_fields_));
  return true;
}

void Tokenizer::read_keyed() {
  const std::string_view line = rest().substr(0, rest().find_first_of("\r\n"));
  const bool is_json = dialect_.keyed == Dialect::Keyed::kJson;
  const std::string_view members = is_json ? trim(line) : line.substr(std::min(line.find('{'), line.size()));
  if (!is_json) {
    const char* end = std::exchange(end_, members.data());
    read_fields();
    end_ = end;
    while (count_ > 2 && fields_[count_ - 1].empty()) --count_;
  }
  at_ = line.data() + line.size();
  if (members.empty()) return;
  const std::vector<std::string>& keys = *dialect_.keys;
  const std::size_t first = count_;
  for (std::size_t i = 0; i < keys.size(); ++i) add("");
  const auto keep = [&](std::string_view key, std::string_view value) {
    const auto at = first + static_cast<std::size_t>(std::ranges::find(keys, key) - keys.begin());
    if (at < count_) fields_[at] = unescaped_.emplace_back(value);
  };
  if (is_json ? read_json_members(members, keep) : first == 2 && read_python_members(members, keep)) return;
  defect_ = Defect::kBadMembers;
  count_ = 0;
  add(line);
}

void Tokenizer::read_separated() {
  const char separator = dialect_.separator;
  for (;; ++at_) {
    while (at_ != end_ && *at_ != separator && is_blank(*at_)) ++at_;
    const bool quoted = at_ != end_ && *at_ == dialect_.quote;
    const std::size_t line_before = next_line_;
    const char* open = at_;
    const std::string_view inside = quoted ? read_quoted() : std::string_view();
    const char* start = std::exchange(at_, end_of_field(at_, end_, separator));
    const std::string_view bare = trim({start, static_cast<std::size_t>(at_ - start)});
    if (!quoted || bare.empty()) {
      add(quoted ? inside : bare);
    } else if (next_line_ != line_before) {
      defect_ = std::max(defect_, Defect::kRunawayQuote);
      add(inside);
    } else {
      at_ = end_of_inner_quotes();
      defect_ = std::max(defect_, Defect::kInnerQuote);
      doubtful_.push_back(count_);
      add({open, static_cast<std::size_t>(at_ - open)});
    }
    if (at_ == end_ || *at_ != separator) return;
  }
}

// As in ""Lee, Ann" <101>", the field goes on to a quote that is the last thing before a separator. If there
// is none before the next quoted field, as after "Ann" <101>, it ends here.
const char* Tokenizer::end_of_inner_quotes() const {
  const char* close = at_;
  while (close[-1] != dialect_.quote) {
    if (close == end_ || *close != dialect_.separator) return at_;
    const char* next = end_of_field(close + 1, end_, dialect_.separator);
    if (next != close + 1 && close[1] == dialect_.quote) return at_;
    close = next;
  }
  return close;
}

void Tokenizer::read_spaced() {
  for (;;) {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    if (at_ == end_ || is_line_end(*at_)) return;
    if (*at_ == dialect_.quote) {
      add(read_quoted());
      if (at_ != end_ && !is_blank(*at_) && !is_line_end(*at_)) defect_ = Defect::kStrayQuote;
    } else {
      const char* start = std::exchange(at_, end_of_field(at_, end_, kWhitespace));
      add({start, static_cast<std::size_t>(at_ - start)});
    }
  }
}

std::string_view Tokenizer::read_quoted() {
  const bool one_line = !dialect_.lets_fields_span_lines() || starts_as_comment_;
  const char quote = dialect_.quote;
  const char escape = dialect_.has_backslashes ? '\\' : quote;
  const char* start = ++at_;
  bool escaped = false;
  for (; at_ != end_ && !(one_line && is_line_end(*at_)); ++at_) {
    if (*at_ == '\n' || (*at_ == '\r' && (at_ + 1 == end_ || at_[1] != '\n'))) ++next_line_;
    if (*at_ != quote && *at_ != escape) continue;
    if (at_ + 1 != end_ && (at_[1] == quote || at_[1] == *at_)) {
      escaped = true;
      ++at_;
      continue;
    }
    if (*at_ != quote) continue;
    const std::string_view inside(start, static_cast<std::size_t>(at_++ - start));
    if (!escaped) return inside;
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t i = 0; i < inside.size(); ++i) {
      const bool may_escape = (inside[i] == quote || inside[i] == escape) && i + 1 < inside.size();
      i += may_escape && (inside[i + 1] == quote || inside[i + 1] == inside[i]) ? 1 : 0;
      plain += inside[i];
    }
    return plain;
  }
  defect_ = one_line ? Defect::kStrayQuote : Defect::kRunawayQuote;
  return {start, static_cast<std::size_t>(at_ - start)};
}

std::size_t whole_records(std::string_view text, const Dialect& dialect) {
  // A last carriage return may be half of a line end.
  if (text.ends_with('\r')) text.remove_suffix(1);
  // With npos, this comes to 0.
  const auto past_last_line = [&](std::size_t from, std::size_t until) {
    const std::size_t length = text.substr(from, until - from).find_last_of("\r\n") + 1;
    return length == 0 ? 0 : from + length;
  };
  if (!dialect.lets_fields_span_lines()) return past_last_line(0, text.size());

  std::size_t whole = 0;
  std::size_t outside = 0;
  for (std::size_t open = text.find('"'); open != kNowhere; open = text.find('"', outside)) {
    whole = std::max(whole, past_last_line(outside, open));
    std::size_t close = open;
    if (is_comment_mark(text[text.find_first_not_of(" \t", whole)])) {
      close = std::min(text.find_first_of("\r\n", open), text.size()) - 1;
    } else if (opens_field(text, open, dialect.separator)) {
      close = closing_quote(text, open);
    }
    if (close == kNowhere) return whole;
    outside = close + 1;
  }
  return std::max(whole, past_last_line(outside, text.size()));
}

}  // namespace shoal
