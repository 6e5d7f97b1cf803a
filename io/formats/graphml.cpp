// GraphML: keys that name the attributes, and then nodes and edges with their data. Nested graphs become one.
#include <map>

#include "io/formats/document.hpp"
#include "io/formats/xml.hpp"
#include "io/text/strings.hpp"

namespace shoal {
namespace {

class GraphMlReader {
 public:
  explicit GraphMlReader(GraphBuilder& builder) : file_(builder.file()), document_(builder) {}

  void read() {
    read_xml(file_, {[this](const XmlElement& element) { open(element); },
                     [this](std::string_view name, std::string_view text) { close(name, text); }});
    if (!has_graph_) file_.fail(0, "there is no <graph> in it; export it again, or check --format");
    // igraph numbers its nodes, and keeps their names as an attribute.
    const auto is_numbered = [&](const Document::Node& node) {
      const std::string id = document_.text(node.id);
      return id.starts_with('n') && all_digits(std::string_view(id).substr(1));
    };
    document_.hand_on(Content::kGraph, std::ranges::all_of(document_.nodes(), is_numbered));
  }

 private:
  void open(const XmlElement& element) {
    if (element.name == "key") {
      key_ = element["id"];
      const std::string_view attribute = element["attr.name"].empty() ? element["id"] : element["attr.name"];
      if (element["for"] != "node" && element["for"] != "graph" &&
          document_.match_of(attribute) != Document::Match::kUnfit)
        weight_keys_[key_] = document_.match_of(attribute);
      if (element["for"] == "node" && attribute == "name") name_key_ = key_;
    } else if (element.name == "data") {
      key_ = element["key"];
    } else if (element.name == "node") {
      nodes_.push_back({.id = document_.code(element["id"]), .line = element.line});
    } else if (element.name == "edge") {
      links_.push_back({document_.code(element["source"]),
                        document_.code(element["target"]),
                        default_weight_,
                        {},
                        element.line});
    } else if (element.name == "hyperedge") {
      file_.fail(element.line, "a hyperedge cannot be read; write an edge for each pair in it");
    } else if (element.name == "graph" && nodes_.empty() && links_.empty() &&
               std::exchange(has_graph_, true)) {
      file_.fail(element.line, "a second graph begins here; keep one to a file");
    }
  }

  void close(std::string_view name, std::string_view text) {
    if (name == "default" && weight_keys_.contains(key_)) {
      default_weight_.offer({document_.code(text), weight_keys_[key_]});
    } else if (name == "data" && !links_.empty()) {
      if (weight_keys_.contains(key_)) links_.back().weight.offer({document_.code(text), weight_keys_[key_]});
    } else if (name == "data" && !nodes_.empty() && key_ == name_key_) {
      nodes_.back().label = document_.code(text);
    } else if (name == "node") {
      document_.add(nodes_.back());
      nodes_.pop_back();
    } else if (name == "edge") {
      document_.add(links_.back());
      links_.pop_back();
    }
  }

  TextFile& file_;
  Document document_;
  std::string key_;
  // networkx has a key for each type of value.
  std::map<std::string, Document::Match> weight_keys_;
  std::optional<std::string> name_key_;
  Document::Weight default_weight_;
  bool has_graph_ = false;
  // Those that are open.
  std::vector<Document::Node> nodes_;
  std::vector<Document::Link> links_;
};

}  // namespace

void read_graphml(GraphBuilder& builder) { GraphMlReader(builder).read(); }

}  // namespace shoal
