// The Graph Modelling Language: keys with values, where a value may be a list in brackets of more of the
// same.
#include <fmt/format.h>

#include "io/formats/document.hpp"
#include "io/text/entities.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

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
      const std::string text = without_entities(word_);
      if (text != word_ && word_.find("&#") == std::string::npos && (key_ == "label" || key_ == "name"))
        builder_.corrections().emplace("an entity such as &euml; is its letter");
      word_.clear();
      take_value(text);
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
    const bool stands_in = key == "value" && builder_.options().weight.empty();
    const Document::Match match = stands_in ? Document::Match::kStandIn : document_.match_of(key);
    if (match != Document::Match::kUnfit) link_.weight.offer({document_.code(value), match});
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
