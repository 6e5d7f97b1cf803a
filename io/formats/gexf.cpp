// Gephi's GEXF, versions 1.1 to 1.3. A node or an edge has its times as attributes, or as spells within it.
#include "io/formats/document.hpp"
#include "io/formats/xml.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

class GexfReader {
 public:
  GexfReader(GraphBuilder& builder, Content content)
      : builder_(builder), document_(builder), content_(content) {}

  void read() {
    read_xml(builder_.file(), {[this](const XmlElement& element) { open(element); },
                               [this](std::string_view name, std::string_view /*text*/) { close(name); }});
    if (!has_graph_) builder_.file().fail(0, "there is no <graph> in it; export it again, or check --format");
    if (has_changing_weight_ && content_ == Content::kGraph)
      builder_.notes().emplace_back("some weights change over time, and each edge has its last");
    document_.hand_on(content_, false);
  }

 private:
  using Spell = Document::Spell;

  Spell spell_of(const XmlElement& element) {
    const auto first_of = [&](std::string_view plain, std::string_view open) {
      for (const std::string_view attribute : {plain, open, std::string_view("timestamp")}) {
        const std::string_view time = element[attribute];
        if (!time.empty() && lower_case(time).find("inf") == std::string::npos) return document_.code(time);
      }
      return kNoName;
    };
    const Name end = first_of("end", "endopen");
    return {first_of("start", "startopen"), end, end != kNoName && !element["endopen"].empty()};
  }

  // Version 1.3 may list them in one attribute, as in <[2001, 2003]; [2005, 2006)> or <[2001, 2004]>.
  void take_listed_spells(const XmlElement& element) {
    const auto bare = [&](std::string text) {
      std::erase_if(text, [](char c) { return contains("<>[]()", c); });
      return lower_case(text).find("inf") == std::string::npos ? document_.code(trim(text)) : kNoName;
    };
    for (const std::string& time : split(element["timestamps"], ',')) {
      if (const Name at = bare(time); at != kNoName) spells_.push_back({at, at});
    }
    for (const std::string& interval : split(element["intervals"], ';')) {
      const std::vector<std::string> ends = split(interval, ',');
      if (ends.size() == 2)
        spells_.push_back({bare(ends[0]), bare(ends[1]), contains(ends[1], ')') && bare(ends[1]) != kNoName});
    }
  }

  void open(const XmlElement& element) {
    if (element.name == "graph") {
      if (std::exchange(has_graph_, true))
        builder_.file().fail(element.line, "a second graph begins here; keep one to a file");
    } else if (element.name == "attributes") {
      is_of_edges_ = element["class"] == "edge";
    } else if (element.name == "attribute" && is_of_edges_ && document_.is_weight(element["title"])) {
      weight_key_ = element["id"];
    } else if (element.name == "node") {
      document_.add(Document::Node{document_.code(element["id"]), kNoName, spell_of(element), element.line});
    } else if (element.name == "edge") {
      link_ = Document::Link{document_.code(element["source"]), document_.code(element["target"]),
                             document_.is_weight("weight") ? document_.code(element["weight"]) : kNoName,
                             spell_of(element), element.line};
      spells_.clear();
      weighted_spells_.clear();
      take_listed_spells(element);
    } else if (link_ && (element.name == "spell" || element.name == "slice")) {
      spells_.push_back(spell_of(element));
    } else if (link_ && element.name == "attvalue" && element["for"] == weight_key_) {
      link_->weight = document_.code(element["value"]);
      const Spell spell = spell_of(element);
      if (spell.start != kNoName || spell.end != kNoName) weighted_spells_.emplace_back(spell, link_->weight);
      has_changing_weight_ = has_changing_weight_ || weighted_spells_.size() > 1;
    }
  }

  void close(std::string_view name) {
    if (name != "edge" || !link_) return;
    Document::Link link = *std::exchange(link_, std::nullopt);
    if (weighted_spells_.size() < 2) {
      weighted_spells_.clear();
      for (const Spell& spell : spells_) weighted_spells_.emplace_back(spell, link.weight);
    }
    if (content_ == Content::kGraph || weighted_spells_.empty()) return document_.add(link);
    for (const auto& [spell, weight] : weighted_spells_)
      document_.add(Document::Link{link.source, link.target, weight, spell, link.line});
  }

  GraphBuilder& builder_;
  Document document_;
  Content content_;
  bool has_graph_ = false;
  bool is_of_edges_ = false;
  bool has_changing_weight_ = false;
  std::string weight_key_ = "weight";
  // The edge that is open, and its times.
  std::optional<Document::Link> link_;
  std::vector<Spell> spells_;
  std::vector<std::pair<Spell, Name>> weighted_spells_;
};

}  // namespace

void read_gexf(GraphBuilder& builder, Content content) { GexfReader(builder, content).read(); }

}  // namespace shoal
