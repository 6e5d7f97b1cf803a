// The Graph Modelling Language: keys with values, where a value may be a list in brackets of more of the
// same.
#include <fmt/format.h>

#include <charconv>

#include "io/formats/document.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

void append_utf8(std::string& out, std::uint32_t point) {
  const int following = (point >= 0x80 ? 1 : 0) + (point >= 0x800 ? 1 : 0) + (point >= 0x10000 ? 1 : 0);
  out += static_cast<char>((following == 0 ? 0 : 0xFF80U >> following) | point >> (6 * following));
  for (int i = following; i-- > 0;) out += static_cast<char>(0x80 | (point >> (6 * i) & 0x3F));
}

// As in "&amp;", "&#233;" and "&#xE9;". Zero for anything else.
std::uint32_t character_called(std::string_view name) {
  for (const auto& [known, c] :
       {std::pair("amp", '&'), {"quot", '"'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}}) {
    if (name == known) return static_cast<std::uint32_t>(c);
  }
  if (!name.starts_with('#')) return 0;
  const bool is_hex = name.starts_with("#x");
  std::uint32_t point = 0;
  const char* end = name.data() + name.size();
  return std::from_chars(name.data() + (is_hex ? 2 : 1), end, point, is_hex ? 16 : 10).ptr == end &&
                 point <= 0x10FFFF
             ? point
             : 0;
}

std::string without_entities(std::string_view text) {
  constexpr std::size_t kLongestEntity = 10;
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t length =
        text[at] == '&' ? text.substr(at, kLongestEntity).find(';') : std::string_view::npos;
    const std::uint32_t point =
        length == std::string_view::npos ? 0 : character_called(text.substr(at + 1, length - 1));
    if (point == 0) {
      plain += text[at];
    } else {
      append_utf8(plain, point);
      at += length;
    }
  }
  return plain;
}

class GmlReader {
 public:
  explicit GmlReader(GraphBuilder& builder) : builder_(builder), document_(builder) {}

  void read() {
    std::string block(std::size_t{1} << 16, 0);
    while (const std::size_t got = builder_.file().read(block)) {
      for (const char c : std::string_view(block).substr(0, got)) take(c);
    }
    take('\n');
    if (place_ == Place::kString || depth_ > 0 || !has_graph_)
      fail("the file ends before its graph does; copy or export it again");
    document_.hand_on(Content::kGraph, true);
  }

 private:
  enum class Place : std::uint8_t { kWords, kString, kComment };
  enum class Item : std::uint8_t { kOther, kNode, kEdge };

  [[noreturn]] void fail(std::string_view message) const { builder_.file().fail(line_, message); }

  void take(char c) {
    if (place_ == Place::kComment) {
      place_ = is_line_end(c) ? Place::kWords : place_;
    } else if (place_ == Place::kString && c == '"') {
      take_value(without_entities(std::exchange(word_, {})));
      place_ = Place::kWords;
    } else if (place_ == Place::kString || !(contains(" \t\r\n[]\"", c) || (c == '#' && word_.empty()))) {
      word_ += c;
      if (word_.size() > kLongestRecord) builder_.file().fail_overlong(line_);
    } else {
      end_word();
      if (c == '[') open_list();
      if (c == ']') close_list();
      if (c == '"') place_ = Place::kString;
      if (c == '#') place_ = Place::kComment;
    }
    line_ += c == '\n' ? 1 : 0;
  }

  void end_word() {
    if (word_.empty()) return;
    if (key_.empty()) return key_.swap(word_);
    take_value(std::exchange(word_, {}));
  }

  std::string take_key() {
    if (key_.empty()) fail("a value has no key before it; mend it, or check --format");
    return std::exchange(key_, {});
  }

  void take_value(const std::string& value) {
    const std::string key = take_key();
    if (depth_ != 2) return;
    if (item_ == Item::kNode && key == "id") node_.id = document_.code(value);
    if (item_ == Item::kNode && (key == "label" || (key == "name" && node_.label == kNoName)))
      node_.label = document_.code(value);
    if (item_ != Item::kEdge) return;
    if (key == "source") link_.source = document_.code(value);
    if (key == "target") link_.target = document_.code(value);
    // Newman's files have their weights under this key.
    const bool stands_in = key == "value" && link_.weight == kNoName && builder_.options().weight.empty();
    if (document_.is_weight(key) || stands_in) link_.weight = document_.code(value);
  }

  void open_list() {
    const std::string key = take_key();
    if (++depth_ == 1) {
      is_in_graph_ = key == "graph";
      if (is_in_graph_ && std::exchange(has_graph_, true))
        fail("a second graph begins here; keep one to a file");
    }
    if (depth_ != 2 || !is_in_graph_) return;
    item_ = key == "node" ? Item::kNode : (key == "edge" ? Item::kEdge : Item::kOther);
    node_ = {.line = line_};
    link_ = {.line = line_};
  }

  void close_list() {
    if (depth_ == 0 || !key_.empty())
      fail("this bracket closes nothing, or a key before it has no value; mend it");
    if (depth_-- != 2) return;
    if (item_ == Item::kNode) document_.add(node_);
    if (item_ == Item::kEdge) document_.add(link_);
    item_ = Item::kOther;
  }

  GraphBuilder& builder_;
  Document document_;
  Place place_ = Place::kWords;
  std::string word_;
  std::string key_;
  std::size_t line_ = 1;
  std::size_t depth_ = 0;
  bool has_graph_ = false;
  bool is_in_graph_ = false;
  Item item_ = Item::kOther;
  Document::Node node_;
  Document::Link link_;
};

}  // namespace

void read_gml(GraphBuilder& builder) { GmlReader(builder).read(); }

}  // namespace shoal
