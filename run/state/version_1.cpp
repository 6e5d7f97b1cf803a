// Format 1 is the fields of that release's classes, one after another with nothing to mark where each
// ends, and then the length and the XXH3-64 of all that. So this file spells every field out, and
// borrows no layout from today's classes.
#include "run/state/version_1.hpp"

#include <algorithm>
#include <array>

#include "core/graph/graph.hpp"

namespace shoal {
namespace {

class Version1 {
 public:
  Version1(const Executor& executor, const File& file, Facts& facts)
      : in_(executor, file, {{0, file.size() - kTrailerBytes}}), facts_(facts) {}

  static constexpr std::uint64_t kTrailerBytes = 16;

  void read() {
    in_.skip(kStateHeaderBytes);
    read_options();
    if (!facts_.is_of_tracker) {
      for (Fingerprint& closed : std::span(facts_.results).first(4)) in_(closed.size, closed.hash);
      in_(facts_.lists_everyone);
    }
    read_ids();
    read_graphs();
    const Label label_space = read_method();
    read_communities(label_space);
    in_(facts_.engine.recent_churn, facts_.engine.modularity);
    facts_.initial.vertices = listed(next<Array<Name>>());
    in_(facts_.initial.labels);
    in_.skip(4);  // the number of those labels
    in_(facts_.closed_steps);
    skip_lists({4});  // slots that may be free by now
    if (!facts_.is_of_tracker) read_feed();
    Archive::require(in_.bytes_left() == 0);
  }

 private:
  // Text ids lay in 256 shards, and a code named the shard and the position in it.
  struct Shard {
    Array<char> bytes;
    Array<std::uint64_t> ends;
  };

  template <class T>
  T next() {
    T value{};
    in_(value);
    return value;
  }

  void skip_lists(std::initializer_list<std::size_t> element_bytes) {
    for (const std::size_t bytes : element_bytes) in_.skip(in_.count(0, bytes) * bytes);
  }

  std::string option(std::string_view flag) const {
    for (const auto& [name, value] : facts_.options) {
      if (name == flag) return value;
    }
    return "";
  }

  void read_options() {
    facts_.options.resize(in_.count(0, 16));
    for (auto& [flag, value] : facts_.options) in_(flag, value);
    facts_.is_of_tracker =
        std::erase_if(facts_.options, [](const auto& pair) { return pair.first == "a Tracker"; }) > 0;
  }

  void read_ids() {
    for (Shard& shard : shards_) {
      in_(shard.bytes, shard.ends);
      Archive::require(std::ranges::is_sorted(shard.ends) &&
                       (shard.ends.empty() ? 0 : shard.ends.back()) == shard.bytes.size());
    }
    facts_.ids = listed(next<Array<Name>>());
    in_(facts_.free_slots);
  }

  IdList listed(Array<Name> codes) const {
    IdList ids{std::move(codes)};
    for (Name& code : ids.codes) {
      if (code >> 62 != 3 || code == kNoName) continue;
      const Shard& shard = shards_[high_half(code) % shards_.size()];
      const std::uint32_t position = low_half(std::exchange(code, IdList::kText));
      Archive::require(position < shard.ends.size());
      const std::uint64_t begin = position == 0 ? 0 : shard.ends[position - 1];
      ids.text_sizes.push_back(static_cast<std::uint32_t>(shard.ends[position] - begin));
      ids.text.append({shard.bytes.data() + begin, ids.text_sizes.back()});
    }
    return ids;
  }

  // Its rows lay end to end, each in no order.
  GraphFacts read_graph() {
    const auto tick_exponent = next<std::int32_t>();
    const auto sizes = next<Array<std::uint32_t>>();
    auto declared = next<Array<std::uint8_t>>();
    const auto kind = static_cast<WeightKind>(next<std::uint8_t>());
    const auto targets = next<Array<Vertex>>();
    const auto small_weights = next<Array<std::uint32_t>>();
    const auto wide_weights = next<Array<double>>();
    Archive::require(std::abs(std::int64_t{tick_exponent}) < 2040 && sizes.size() == declared.size() &&
                     sizes.size() < kNone && kind <= WeightKind::kFractional &&
                     small_weights.size() == (kind == WeightKind::kSmallWhole ? targets.size() : 0) &&
                     wide_weights.size() == (kind > WeightKind::kSmallWhole ? targets.size() : 0));
    const Executor& executor = in_.executor();
    Array<Row> rows(sizes.size());
    const auto place = [&](std::size_t v, std::size_t offset) { rows[v] = {offset, sizes[v], sizes[v]}; };
    Archive::require(scan(
                         executor, sizes.size(), [&](std::size_t v) { return sizes[v]; }, place) ==
                     targets.size());
    ArcStore arcs(kind, targets.size());
    for_each_index(executor, targets.size(), [&](std::size_t arc) {
      double weight = kind == WeightKind::kSmallWhole ? small_weights[arc] : 1;
      if (kind > WeightKind::kSmallWhole) weight = wide_weights[arc];
      Archive::require(targets[arc] < sizes.size() && weight > 0);
      arcs.set(arc, targets[arc], weight);
    });
    Graph graph(executor, std::move(rows), std::move(arcs), TickScale(tick_exponent), std::move(declared));
    graph.sort_rows(executor);
    return graph.facts(executor);
  }

  void skip_graph() {
    in_.skip(4);
    skip_lists({4, 1});
    in_.skip(1);
    skip_lists({4, 4, 8});
  }

  // The graph before the filter, which is empty if there is no filter, and the one that the method saw.
  void read_graphs() {
    facts_.edges = read_graph();
    if (facts_.edges.slots == 0) {
      facts_.edges = read_graph();
    } else {
      skip_graph();
    }
  }

  // Returns how many labels it had, at the least.
  Label read_method() {
    in_(facts_.engine.draws);
    skip_lists({4});  // labels, which come again with their ids
    const auto label_space = next<std::uint32_t>();
    const std::string algorithm = option("--algorithm");
    if (algorithm == "dcdem" || algorithm == "ocdedc") {
      skip_lists({8, 4});  // the cover, which comes again too
      in_.skip(4);
      return label_space;
    }
    if (algorithm == "shoal") skip_default_tracker();
    if (algorithm == "gremod") {
      skip_lists({8, 4});  // volumes and unused labels
      in_.skip(24);        // the sums of modularity
      skip_lists({8, 8});  // the rings of members
    }
    return label_space;
  }

  void skip_default_tracker() {
    in_.skip(8);  // drift
    const auto kept = next<std::uint8_t>();
    Archive::require(kept <= 2);
    if (kept == 1) skip_hierarchy();
    if (kept != 2) return;
    skip_lists({4});  // the sketch
    in_.skip(4);
  }

  void skip_hierarchy() {
    for (std::size_t levels = in_.count(0); levels > 0; --levels) {
      skip_lists({4, 8, 4});  // labels, slack and the active set
      in_.skip(8);
    }
    for (std::size_t nestings = in_.count(0); nestings > 0; --nestings) {
      skip_lists({4, 8, 4, 8, 4, 8});  // groups, their trees, volumes and churn
      in_.skip(8);
    }
    for (std::size_t graphs = in_.count(0); graphs > 0; --graphs) skip_graph();
    skip_lists({8, 4, 4});  // volumes, unused labels and owners
    in_.skip(24);           // the sums of modularity
  }

  Array<CommunityFacts::Entry> read_entries() {
    Array<CommunityFacts::Entry> entries(in_.count(0, 16));
    for (CommunityFacts::Entry& entry : entries) {
      entry.id = next<std::uint64_t>();
      entry.noted_size = high_half(next<std::uint64_t>());
    }
    return entries;
  }

  // A partition and then a cover, of which the method left one empty.
  void read_communities(Label label_space) {
    CommunityFacts& communities = facts_.engine.communities;
    const auto labels = next<Array<std::uint32_t>>();
    communities.entries = read_entries();
    in_(communities.next_id);
    in_.skip(8);  // how many are living
    for (const std::uint32_t label : labels) {
      communities.membership_counts.push_back(label == kNone ? 0 : 1);
      if (label == kNone) continue;
      communities.memberships.push_back(label);
      label_space = std::max(label_space, label + 1);
    }
    // The list never shrank, and most methods count on having no label to spare.
    communities.entries.resize(std::min<std::size_t>(communities.entries.size(), label_space));

    const auto starts = next<Array<std::uint64_t>>();
    CommunityFacts overlapping{.memberships = next<Array<std::uint32_t>>()};
    in_.skip(4);  // the number of labels
    overlapping.entries = read_entries();
    in_(overlapping.next_id);
    for (std::size_t v = 1; v < starts.size(); ++v)
      overlapping.membership_counts.push_back(static_cast<std::uint32_t>(starts[v] - starts[v - 1]));
    if (overlapping.next_id > 0) communities = std::move(overlapping);
  }

  void read_feed() {
    if (!option("--snapshots").empty()) {
      facts_.inputs.resize(in_.count(0, 24));
      for (KnownInput& input : facts_.inputs) in_(input.name, input.fingerprint.size, input.fingerprint.hash);
      return;
    }
    read_timeline();
    if (!option("--every").empty()) return read_window();
    // The base graph's files had no names.
    std::vector<KnownInput> base(in_.count(0, 16), {.is_base = true});
    for (KnownInput& input : base) in_(input.fingerprint.size, input.fingerprint.hash);
    facts_.inputs.insert(facts_.inputs.begin(), base.begin(), base.end());
  }

  void read_timeline() {
    struct SavedRow {
      std::int64_t time;
      std::uint64_t source;
      std::uint64_t target;
      double weight;
      // From the lowest bit: 40 for the line, 21 for the file and 3 for the operation.
      std::uint64_t origin;
    };
    Array<SavedRow> rows;
    in_.records(rows, &SavedRow::time, &SavedRow::source, &SavedRow::target, &SavedRow::weight,
                &SavedRow::origin);
    TimelineFacts& timeline = facts_.timeline;
    Array<Name> ends;
    for (const SavedRow& row : rows) {
      timeline.rows.push_back(
          make_row(static_cast<Op>(row.origin >> 61), 0, 0, row.weight, row.time, row.origin));
      ends.push_back(row.source);
      ends.push_back(row.target);
    }
    timeline.ends = listed(std::move(ends));
    in_(timeline.pulled_until, timeline.closed_until);
    facts_.inputs.resize(in_.count(0, 25));
    for (KnownInput& input : facts_.inputs)
      in_(input.fingerprint.size, input.fingerprint.hash, input.name, input.finished);
    in_.choice(facts_.habits.date_order, DateOrder::kMonthFirst);
    // That release took no number for a year, a month or a spreadsheet's day.
    facts_.habits.number_kind = NumberKind::kCounts;
  }

  void read_window() {
    WindowFacts& window = facts_.window;
    for (std::size_t blocks = in_.count(0, 8); blocks > 0; --blocks) {
      Array<Contact> contacts;
      in_.records(contacts, &Contact::u, &Contact::v, &Contact::time, &Contact::weight);
      Archive::require(
          !contacts.empty() && std::ranges::is_sorted(contacts, {}, &Contact::time) &&
          contacts[0].time >= kEarliestTime && contacts.back().time <= 2 * kLatestTime &&
          std::ranges::all_of(contacts, [](const Contact& contact) { return contact.weight > 0; }));
      window.cohorts.push_back(std::make_shared<Cohort>(in_.executor(), contacts));
    }
    window.expired = next<std::uint64_t>();
    in_.skip(8);  // how many have not expired
    in_(window.fractional, window.has_origin, window.origin, window.halvings);
  }

  ByteReader in_;
  Facts& facts_;
  std::array<Shard, 256> shards_;
};

}  // namespace

void read_version_1(const Executor& executor, const File& file, Facts& facts) {
  Version1(executor, file, facts).read();
}

bool is_intact_version_1(const Executor& executor, const File& file) {
  const std::uint64_t length = file.size() - Version1::kTrailerBytes;
  Fingerprint written;
  ByteReader(executor, file, {{length, Version1::kTrailerBytes}})(written.size, written.hash);
  return written == ByteReader(executor, file, {{0, length}}).fingerprint();
}

}  // namespace shoal
