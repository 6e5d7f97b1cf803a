// Shoal finds the communities of a changing network and follows them through time.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "shoal/errors.hpp"
#include "shoal/results.hpp"

namespace shoal {

SHOAL_API std::string_view version();

struct Options {
  // Any name that `shoal track --algorithm` takes.
  std::string algorithm = "shoal";
  // 0 for OMP_NUM_THREADS, or all the processors that the calling thread may use.
  int threads = 0;
  std::uint64_t seed = 1;
  // The same results at any number of threads.
  bool deterministic = false;
  // The algorithm's own, named and written as on the command line: {{"objective", "cpm"}, {"resolution",
  // "0.1"}}. A switch has the value "true", as in {{"circles", "true"}}. For advance(), also "window" and
  // "half-life", as in {{"window", "7d"}}, and the "timezone" of their days. The threads are oneTBB's,
  // or with {{"runtime", "openmp"}} OpenMP's.
  std::map<std::string, std::string> parameters = {};
  // Where the first step starts from, or with `keep_initial` its result. The communities keep these ids.
  std::vector<Assignment> initial = {};
  bool keep_initial = false;
  // These vertices are in these communities whenever they are present.
  std::vector<Assignment> fixed = {};
};

// One change to the graph. An edge points from `u` to `v` if the objective is "directed" or "bipartite", and
// has no direction otherwise. A vertex is present while it has an edge or is declared.
struct Edit {
  enum class Kind : std::uint8_t { kAddWeight, kTakeWeight, kRemoveEdge, kAddVertex, kRemoveVertex };

  Kind kind;
  VertexId u;
  VertexId v;
  double weight;

  // Makes the edge, or adds to its weight.
  static Edit add_edge(VertexId u, VertexId v, double weight = 1) { return {Kind::kAddWeight, u, v, weight}; }
  // The edge must weigh at least that much, and goes when nothing is left.
  static Edit take_weight(VertexId u, VertexId v, double weight) { return {Kind::kTakeWeight, u, v, weight}; }
  // The edge must exist.
  static Edit remove_edge(VertexId u, VertexId v) { return {Kind::kRemoveEdge, u, v, 0}; }
  static Edit add_vertex(VertexId u) { return {Kind::kAddVertex, u, u, 0}; }
  // With its edges.
  static Edit remove_vertex(VertexId u) { return {Kind::kRemoveVertex, u, u, 0}; }
};

using Time = std::chrono::sys_time<std::chrono::microseconds>;

// A call, a message or any other contact. Its weight adds to the edge's, until the row ages.
struct TimedRow {
  VertexId u;
  VertexId v;
  Time time;
  double weight = 1;
};

// A change that the order of the contacts has shown to be no chance.
struct ConfirmedChange {
  ChangeKind kind;
  // Who has moved, the new number, or the silent one.
  std::optional<VertexId> vertex;
  // Of a renumbered vertex.
  std::optional<VertexId> old_number;
  // The vertex's new or last one, the whole of a merge, or one part of a split.
  CommunityId community;
  // The one that was left, the one that ended in a merge, or the other part of a split. Else kNoCommunity.
  CommunityId other;
  // The start of the day on which it most likely happened.
  Time since;
  // In words, for a person to check against the log.
  std::string evidence;
};

// The number of a step that update() took, or a time for advance(). Nothing if it was before a state of Shoal
// 1.1 or older was loaded.
using StepOrTime = std::variant<std::monostate, std::size_t, Time>;

// A row of profiles.csv.
struct VertexProfile {
  CommunityId community;
  std::size_t size;
  std::size_t contacts;
  double weight;
  double inner_share;
  std::size_t rank;
  MemberRole role;
  // kNoCommunity if there is none.
  CommunityId second_community;
  StepOrTime joined;
  StepOrTime last_seen;
  double strength;
};

// A row of `shoal near`.
struct Exposure {
  VertexId vertex;
  double exposure;
  std::size_t listed_contacts;
  std::size_t listed_in_community;
  CommunityId community;
  std::optional<VertexId> nearest;
};

struct Nearness {
  // The most exposed first.
  std::vector<Exposure> ranking;
  // Listed ids that are not in the network.
  std::vector<VertexId> unknown;
};

// One thread at a time may use a tracker, and any number of trackers may work at once.
class SHOAL_API Tracker {
 public:
  // Throws OptionError, or InputError if `fixed` contradicts itself or the largest size.
  explicit Tracker(const Options& options = {});
  Tracker(Tracker&& other) noexcept;
  Tracker& operator=(Tracker&& other) noexcept;
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;
  ~Tracker();

  // Makes the edits in order, as one step. The first step finds the communities, and later ones update
  // them. After a BatchError nothing has changed; after any other error the tracker is of no use.
  StepResult update(std::span<const Edit> edits);

  // The same with timed rows, in any order, which a tracker with a window or a half-life needs. The step ends
  // at `until`, which must be after all of them, or else just after the latest. Rows that are too old by then
  // leave. A row from before the last step's end counts as of that moment.
  StepResult advance(std::span<const TimedRow> rows, std::optional<Time> until = std::nullopt);

  // What the last advance() has confirmed, with the parameter {"confirm", "true"}. Empty after load().
  std::vector<ConfirmedChange> confirmed() const;

  std::vector<Assignment> membership() const;

  // None for an absent vertex, and more than one only where communities overlap.
  std::vector<CommunityId> communities_of(VertexId vertex) const;

  // Of a community at any level, in no order. None if there is no such community.
  std::vector<VertexId> members(CommunityId community) const;

  // By level, then by id. With the parameter {"nested", "true"}, membership() and the moves have its leaves.
  // Without, all communities are at level 0.
  std::vector<TreeNode> tree() const;

  // Nothing for an absent vertex. Throws OptionError where communities overlap, as near() does.
  std::optional<VertexProfile> profile(VertexId vertex) const;

  // Everyone else by their exposure to these, or the first `top` of them.
  Nearness near(std::span<const VertexId> listed, std::optional<std::size_t> top = std::nullopt) const;

  // The numbers that are confirmed as silent, and have no successor. Throws OptionError without "confirm".
  std::vector<VertexId> silent() const;

  // A sentence for each wish about threads that could not be met: too few were made, or they were not bound.
  std::vector<std::string> warnings() const;

  // Replaces the file in one step. Throws OutputError.
  void save(const std::filesystem::path& path) const;

  // Throws InputError for a file that is damaged or from a newer version.
  static Tracker load(const std::filesystem::path& path, int threads = 0);
  // The same on the runtime "tbb" or "openmp".
  static Tracker load(const std::filesystem::path& path, int threads, std::string_view runtime);

 private:
  struct State;
  explicit Tracker(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace shoal
