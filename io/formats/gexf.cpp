// Gephi's GEXF, versions 1.1 to 1.3. A node or an edge has its times as attributes, or as spells within it.
#include <fmt/format.h>

#include <map>
#include <utility>

#include "io/formats/document.hpp"
#include "io/formats/xml.hpp"
#include "io/text/strings.hpp"
#include "io/time/spells.hpp"
#include "shoal/errors.hpp"

namespace shoal {
namespace {

class GexfReader {
 public:
  GexfReader(GraphBuilder& builder, Content content)
      : builder_(builder), document_(builder), content_(content) {}

  void read() {
    read_xml(builder_.file(), {[this](const XmlElement& element) { open(element); },
                               [this](std::string_view name, std::string_view text) { close(name, text); }});
    if (!has_graph_) builder_.file().fail(0, "there is no <graph> in it; export it again, or check --format");
    if (has_changing_weight_ && content_ == Content::kGraph)
      builder_.notes().emplace_back("some weights change over time, and each edge has its last");
    document_.hand_on(content_, false);
  }

 private:
  using Times = Document::Times;
  using Match = Document::Match;

  // A node or an edge that has yet to close.
  struct Item {
    Document::Link link;
    // As its own attributes have them, and as spells, which count if there are any.
    Times outline;
    std::vector<Times> spells;
    std::vector<Times> weighted_spells;
  };

  // An open bound has an attribute of its own, which some programs set to "true" instead.
  Times times_of(const XmlElement& element) {
    const auto bound = [&](std::string_view plain, std::string_view open) {
      for (const std::string_view attribute : {plain, open, std::string_view("timestamp")}) {
        const std::string_view time = element[attribute];
        if (!time.empty() && time != "false" && lower_case(time).find("inf") == std::string::npos)
          return std::pair(document_.code(time), !element[open].empty() && element[open] != "false");
      }
      return std::pair(kNoName, false);
    };
    const auto [start, excludes_start] = bound("start", "startopen");
    const auto [end, excludes_end] = bound("end", "endopen");
    return {start, end, excludes_start, excludes_end};
  }

  void open_item(const XmlElement& element, Name source, Name target) {
    Item& item = items_.emplace_back(
        Item{{source, target, default_weight_, {}, element.line}, times_of(element), {}, {}});
    // Version 1.3 may list the spells in one attribute.
    for (const bool are_moments : {true, false}) {
      for (const SpellText& spell :
           parse_spells(element[are_moments ? "timestamps" : "intervals"], are_moments))
        item.spells.push_back({document_.code(spell.start), document_.code(spell.end), spell.excludes_start,
                               spell.excludes_end});
    }
  }

  void open_graph(const XmlElement& element) {
    if (std::exchange(has_graph_, true))
      builder_.file().fail(element.line, "a second graph begins here; keep one to a file");
    if (element["timezone"].empty() || content_ != Content::kLog) return;
    try {
      document_.set_zone(Zone(std::string(element["timezone"])));
    } catch (const OptionError&) {
      builder_.file().fail(
          element.line,
          fmt::format("the timezone {} is not known; mend it, or take it out and give --timezone",
                      quote(element["timezone"])));
    }
  }

  void take_weight(const XmlElement& element, Match match) {
    Item& edge = items_.back();
    // A column of the user's that is called Weight gives way to the edge's own.
    if (match < edge.link.weight.match) return;
    if (match > edge.link.weight.match) edge.weighted_spells.clear();
    edge.link.weight.offer({document_.code(element["value"]), match});
    Times times = times_of(element);
    times.weight = edge.link.weight.text;
    if (times.start != kNoName || times.end != kNoName) edge.weighted_spells.push_back(times);
    has_changing_weight_ = has_changing_weight_ || edge.weighted_spells.size() > 1;
  }

  void open(const XmlElement& element) {
    if (element.name == "graph") {
      open_graph(element);
    } else if (element.name == "attributes") {
      is_of_edges_ = element["class"] == "edge";
    } else if (element.name == "attribute") {
      declared_ = is_of_edges_
                      ? std::max(document_.match_of(element["title"]), document_.match_of(element["id"]))
                      : Match::kUnfit;
      if (declared_ != Match::kUnfit) weight_keys_[std::string(element["id"])] = declared_;
    } else if (element.name == "node") {
      open_item(element, document_.code(element["id"]), kNoName);
    } else if (element.name == "edge") {
      open_item(element, document_.code(element["source"]), document_.code(element["target"]));
      if (const Match own = document_.match_of("weight"); own != Match::kUnfit)
        items_.back().link.weight.offer({document_.code(element["weight"]), own});
    } else if (!items_.empty() && (element.name == "spell" || element.name == "slice")) {
      items_.back().spells.push_back(times_of(element));
    } else if (!items_.empty() && items_.back().link.target != kNoName && element.name == "attvalue") {
      const auto key = weight_keys_.find(element["for"]);
      const Match match = key == weight_keys_.end() ? document_.match_of(element["for"]) : key->second;
      if (match != Match::kUnfit) take_weight(element, match);
    }
  }

  void close(std::string_view name, std::string_view text) {
    if (name == "default" && declared_ != Match::kUnfit)
      default_weight_.offer({document_.code(text), declared_});
    if (name != "node" && name != "edge") return;
    Item item = std::move(items_.back());
    items_.pop_back();
    if (item.weighted_spells.size() > 1) item.spells = std::move(item.weighted_spells);
    if (item.spells.empty() && (item.outline.start != kNoName || item.outline.end != kNoName))
      item.spells = {item.outline};
    if (content_ == Content::kLog) item.link.presence = document_.keep(item.spells);
    if (name == "edge") return document_.add(item.link);
    document_.add(Document::Node{item.link.source, kNoName, item.link.presence, item.link.line});
  }

  GraphBuilder& builder_;
  Document document_;
  Content content_;
  bool has_graph_ = false;
  bool is_of_edges_ = false;
  bool has_changing_weight_ = false;
  // Of the attribute that was declared last.
  Match declared_ = Match::kUnfit;
  std::map<std::string, Match, std::less<>> weight_keys_;
  Document::Weight default_weight_;
  std::vector<Item> items_;
};

}  // namespace

void read_gexf(GraphBuilder& builder, Content content) { GexfReader(builder, content).read(); }

}  // namespace shoal
