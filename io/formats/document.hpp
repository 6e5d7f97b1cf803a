// The nodes and edges of GML, GraphML or GEXF. They may come in any order, and a node's label is of use only
// if no other node has the same. So the whole graph is gathered before any of it becomes rows.
#pragma once

#include <unordered_map>

#include "io/formats/graph_formats.hpp"

namespace shoal {

class Document {
 public:
  // How well an attribute's name fits the weight that is wanted.
  enum class Match : std::uint8_t { kUnfit, kStandIn, kOtherCase, kExact };

  // Names are codes of text(), or kNoName for what is not given.
  struct Weight {
    Name text = kNoName;
    Match match = Match::kUnfit;

    // Of two that fit alike, the later counts.
    void offer(Weight other) {
      if (other.text != kNoName && other.match >= match) *this = other;
    }
  };
  struct Times {
    Name start = kNoName;
    Name end = kNoName;
    bool excludes_start = false;
    bool excludes_end = false;
    // If it has one of its own.
    Name weight = kNoName;
  };
  // Positions among all times. With none, it is always there.
  struct Presence {
    std::size_t first = 0;
    std::size_t count = 0;
  };
  struct Node {
    Name id = kNoName;
    Name label = kNoName;
    Presence presence;
    std::size_t line = 0;
  };
  struct Link {
    Name source = kNoName;
    Name target = kNoName;
    Weight weight;
    Presence presence;
    std::size_t line = 0;
  };

  explicit Document(GraphBuilder& builder) : builder_(builder) {}

  Name code(std::string_view text) { return text.empty() ? kNoName : texts_.code(text); }
  std::string text(Name code) const { return code == kNoName ? "" : texts_.text(code); }

  // With the attribute that --weight names, or else with `weight`.
  Match match_of(std::string_view attribute) const;
  Presence keep(std::span<const Times> times);
  // That of clock times without an offset, in place of --timezone.
  void set_zone(Zone zone) { zone_ = std::move(zone); }

  void add(const Node& node);
  void add(const Link& link);
  std::span<const Node> nodes() const { return nodes_; }

  // With `prefers_labels`, vertices go by their labels if each has one of its own.
  void hand_on(Content content, bool prefers_labels);

 private:
  bool has_distinct_labels();
  void hand_on_intervals();
  Name name_of(Name id, std::size_t line);
  void add_edge(const Link& link, Name weight, GraphBuilder::Interval interval);
  Name weight_of(const Link& link) const;

  GraphBuilder& builder_;
  Names texts_;
  std::vector<Node> nodes_;
  std::unordered_map<Name, std::size_t> node_by_id_;
  Array<Link> links_;
  Array<Times> times_;
  std::optional<Zone> zone_;
  bool has_exact_weights_ = false;
  bool uses_labels_ = false;
};

}  // namespace shoal
