// The nodes and edges of GML, GraphML or GEXF. They may come in any order, and a node's label is of use only
// if no other node has the same. So the whole graph is gathered before any of it becomes rows.
#pragma once

#include <unordered_map>

#include "io/formats/graph_formats.hpp"

namespace shoal {

class Document {
 public:
  // Codes of text(), or kNoName for what is not given.
  struct Spell {
    Name start = kNoName;
    Name end = kNoName;
    bool excludes_end = false;
  };
  struct Node {
    Name id = kNoName;
    Name label = kNoName;
    Spell spell;
    std::size_t line = 0;
  };
  struct Link {
    Name source = kNoName;
    Name target = kNoName;
    Name weight = kNoName;
    Spell spell;
    std::size_t line = 0;
  };

  explicit Document(GraphBuilder& builder) : builder_(builder) {}

  Name code(std::string_view text) { return text.empty() ? kNoName : texts_.code(text); }
  std::string text(Name code) const { return code == kNoName ? "" : texts_.text(code); }

  // The attribute that --weight names, or else `weight` in any case.
  bool is_weight(std::string_view attribute) const;

  void add(const Node& node);
  void add(const Link& link);
  std::span<const Node> nodes() const { return nodes_; }

  // With `prefers_labels`, vertices go by their labels if each has one of its own.
  void hand_on(Content content, bool prefers_labels);

 private:
  bool has_distinct_labels();
  void hand_on_intervals();
  Name name_of(Name id, std::size_t line);
  void add_edge(const Link& link, GraphBuilder::Interval interval);

  GraphBuilder& builder_;
  Names texts_;
  std::vector<Node> nodes_;
  std::unordered_map<Name, std::size_t> node_by_id_;
  Array<Link> links_;
  bool uses_labels_ = false;
};

}  // namespace shoal
