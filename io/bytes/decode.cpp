#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <utility>

#include "io/bytes/stream.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

using namespace std::string_view_literals;

class DecodedStream final : public Stream {
 public:
  DecodedStream(StreamPtr encoded, std::string name, std::string encoding)
      : encoded_(std::move(encoded)),
        name_(std::move(name)),
        encoding_(std::move(encoding)),
        converter_(iconv_open("UTF-8", encoding_.c_str())) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
      throw OptionError(fmt::format("there is no encoding '{}'; `iconv --list` shows the names", encoding_));
    }
  }
  ~DecodedStream() override { iconv_close(converter_); }

 private:
  static constexpr std::size_t kBlock = std::size_t{1} << 16;

  // Some code pages hold a letter back in case an accent follows, and give it up at the end.
  static constexpr std::size_t kHeldBack = 64;

  std::size_t produce(std::span<char> buffer) override {
    while (taken_ == text_.size()) {
      if (!convert_block()) return 0;
    }
    const std::size_t got = text_.copy(buffer.data(), buffer.size(), taken_);
    taken_ += got;
    return got;
  }

  bool convert_block() {
    std::string block(encoded_->peek(kBlock));
    if (block.empty() && std::exchange(is_flushed_, true)) return false;
    text_.resize(4 * block.size() + kHeldBack);
    taken_ = 0;
    char* in = block.empty() ? nullptr : block.data();
    char* out = text_.data();
    std::size_t in_left = block.size();
    std::size_t out_left = text_.size();
    const bool stopped = iconv(converter_, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
    const bool invalid = stopped && (errno == EILSEQ || in_left == block.size());
    text_.resize(text_.size() - out_left);
    line_ += static_cast<std::size_t>(std::ranges::count(text_, '\n'));
    if (invalid) {
      throw InputError(fmt::format("{}:{}: the text is not valid {}; name its encoding with --encoding",
                                   name_, line_, encoding_));
    }
    encoded_->skip(block.size() - in_left);
    return true;
  }

  StreamPtr encoded_;
  std::string name_;
  std::string encoding_;
  iconv_t converter_;
  std::string text_;
  std::size_t taken_ = 0;
  std::size_t line_ = 1;
  bool is_flushed_ = false;
};

struct Mark {
  std::string_view bytes;
  std::string_view encoding;
};

// UTF-32LE comes before UTF-16LE, whose mark it starts with.
constexpr std::array kMarks{Mark{"\xEF\xBB\xBF"sv, "UTF-8"}, Mark{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                            Mark{"\0\0\xFE\xFF"sv, "UTF-32BE"}, Mark{"\xFF\xFE"sv, "UTF-16LE"},
                            Mark{"\xFE\xFF"sv, "UTF-16BE"}};

// In UTF-16, digits and separators have a zero in every other byte.
std::string_view unmarked_encoding(std::string_view head) {
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == 0 ? 1 : 0;
  if (zeros[1] > head.size() / 8 && zeros[0] < zeros[1] / 4 + 1) return "UTF-16LE";
  if (zeros[0] > head.size() / 8 && zeros[1] < zeros[0] / 4 + 1) return "UTF-16BE";
  return "UTF-8";
}

// As in <?xml version="1.0" encoding="windows-1252"?>. The declaration is legible, so it is not in UTF-16.
std::string_view declared_encoding(std::string_view head) {
  const std::string_view declaration = head.substr(0, head.find("?>"));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return "UTF-8";
  const std::string_view name =
      declaration.substr(open + 1, declaration.find(head[open], open + 1) - open - 1);
  return name.empty() || name.starts_with("UTF") || name.starts_with("utf") ? "UTF-8" : name;
}

}  // namespace

StreamPtr decode(StreamPtr encoded, const std::string& name, const std::string& encoding,
                 Wrapping& wrapping) {
  const std::string_view head = encoded->peek(1024);
  wrapping.encoding = encoding;
  if (encoding.empty())
    wrapping.encoding = head.starts_with("<?xml") ? declared_encoding(head) : unmarked_encoding(head);
  const auto* mark =
      std::ranges::find_if(kMarks, [&](const Mark& any) { return head.starts_with(any.bytes); });
  if (mark != kMarks.end()) {
    wrapping.encoding = mark->encoding;
    encoded->skip(mark->bytes.size());
  }
  if (wrapping.encoding == "UTF-8") return encoded;
  return std::make_unique<DecodedStream>(std::move(encoded), name, wrapping.encoding);
}

}  // namespace shoal
