#include "io/results/result_folder.hpp"

#include <fmt/format.h>

#include "io/results/columns.hpp"
#include "io/text/csv.hpp"
#include "io/text/text_file.hpp"

namespace shoal {
namespace {

// Up to here, copying a result file each night costs nothing, and it is replaced in one step.
constexpr std::size_t kMostBytesToCopy = std::size_t{4} << 20;

}  // namespace

Lock lock_result_folder(const std::filesystem::path& folder) {
  std::optional<Lock> lock = Lock::take(File::open_folder(folder), folder / ".lock");
  if (!lock)
    throw OutputError(
        fmt::format("another run is writing to {}; wait for it, or choose another --out", folder.string()));
  return std::move(*lock);
}

ResultFolder::ResultFolder(const Executor& executor, std::filesystem::path folder, Options options)
    : executor_(executor),
      folder_(std::move(folder)),
      guards_ids_(options.guards_ids),
      keeps_drafts_(options.keeps_drafts),
      lists_confirmed_(options.lists_confirmed),
      has_tree_(options.has_tree),
      made_folder_(make_folder(folder_)),
      lock_(lock_result_folder(folder_)),
      profiles_(folder_, options.keeps_drafts),
      moves_(folder_ / "moves.csv"),
      steps_(folder_ / "steps.csv"),
      events_(folder_ / "events.csv"),
      rejected_(folder_ / "rejected.csv"),
      communities_(folder_ / "communities.csv"),
      index_(folder_ / "index.bin"),
      confirmed_(folder_ / "confirmed.csv"),
      membership_(folder_ / "membership.csv"),
      hubs_(folder_ / "hubs.csv"),
      ties_(folder_ / "ties.csv"),
      member_ties_(folder_ / "member_ties.csv"),
      tree_(folder_ / "tree.csv"),
      run_(folder_ / "run.json") {}

ResultFolder::~ResultFolder() {
  profiles_.discard();
  for (DraftFile* file : closing()) file->discard();
  if (keeps_drafts_) return;
  for (DraftFile* file : growing()) file->discard();
  lock_.reset();
  // This takes only an empty folder.
  std::error_code ignored;
  if (made_folder_) std::filesystem::remove(folder_, ignored);
}

bool ResultFolder::holds_results() const {
  std::error_code ignored;
  return profiles_.holds_tables() ||
         std::ranges::any_of(
             std::array{&moves_, &steps_, &events_, &rejected_, &communities_, &index_, &confirmed_,
                        &membership_, &hubs_, &ties_, &member_ties_, &tree_, &run_},
             [&](const DraftFile* file) { return std::filesystem::is_regular_file(file->path(), ignored); });
}

std::map<std::string, Fingerprint> ResultFolder::kept_parts() const {
  std::map<std::string, Fingerprint> parts{{"moves.csv", moves_.kept()},
                                           {"steps.csv", steps_.kept()},
                                           {"events.csv", events_.kept()},
                                           {"rejected.csv", rejected_.kept()},
                                           {"communities.csv", communities_.kept()},
                                           {"index.bin", index_.kept()},
                                           {"confirmed.csv", confirmed_.kept()}};
  for (const char* name :
       {"membership.csv", "hubs.csv", "ties.csv", "member_ties.csv", "tree.csv", "run.json", "report.html"})
    parts[name] = {};
  return parts;
}

bool ResultFolder::is_in_use(const DraftFile* file) const {
  if (file == &index_) return has_index_;
  if (file == &confirmed_) return lists_confirmed_;
  if (file == &tree_) return has_tree_;
  return file != &communities_ || edition_ >= 2;
}

void ResultFolder::start() {
  is_new_ = has_index_ = true;
  edition_ = kEdition;
  profiles_.start();
  for (DraftFile* file : growing()) {
    if (file != &confirmed_) file->start();
  }
  if (lists_confirmed_) start_confirmed();
  moves_.append(kMovesHeader);
  steps_.append(kStepsHeader);
  events_.append(kEventsHeader);
  communities_.append(has_tree_ ? kNestedCommunitiesHeader : kCommunitiesHeader);
  write_index_header({{moves_.size(), events_.size(), communities_.size()}},
                     [&](std::string_view bytes) { index_.append(bytes); });
}

void ResultFolder::start_confirmed() {
  confirmed_.start();
  confirmed_.append(kConfirmedHeader);
}

bool ResultFolder::holds(const Progress& progress, std::uint8_t edition) const {
  const auto& [moves, steps, events, rejected, communities, index, confirmed] = progress;
  // Questions can do without an index, and someone who has dealt with the rejected rows may have deleted
  // them.
  return moves_.holds(moves) && steps_.holds(steps) && events_.holds(events) &&
         (rejected_.holds(rejected) || !std::filesystem::exists(rejected_.path())) &&
         (edition < 2 || communities_.holds(communities)) &&
         (!lists_confirmed_ || confirmed_.holds(confirmed));
}

void ResultFolder::resume(const Progress& progress, std::uint8_t edition) {
  edition_ = edition;
  const std::array files = growing();
  has_index_ = progress[static_cast<std::size_t>(std::ranges::find(files, &index_) - files.begin())].size > 0;
  for (std::size_t i = 0; i < progress.size(); ++i) {
    DraftFile* file = files[i];
    // A state may take up --confirm on any night.
    if (file == &confirmed_ && lists_confirmed_ && progress[i].size == 0) {
      start_confirmed();
      continue;
    }
    if (!is_in_use(file) || file->resume(progress[i], executor_.grain(kMostBytesToCopy))) continue;
    if (file == &index_) {
      has_index_ = false;
    } else if (file == &rejected_ && !std::filesystem::exists(rejected_.path())) {
      rejected_.start();
    } else {
      throw OutputError(
          fmt::format("{} has changed while the input was read; run again", file->path().string()));
    }
  }
}

IndexedRows ResultFolder::add_moves(std::size_t step, std::string_view time, const MembershipChanges& changes,
                                    VertexNames ids) {
  const Array<Membership>& moves = changes.moves;
  return append_lines(executor_, moves_, moves.size(), [&](LineWriter& out, std::size_t i) {
    const auto [v, community] = moves[i];
    out.number(step).vertex(ids, v, guards_ids_).community(community);
    if (edition_ < 2) return;
    const std::span<const Membership> former = changes.former_of(i);
    out.communities(former);
    if (edition_ >= 3) out.verbatim(time);
    out.index_by(key_of_vertex(ids.names, ids.of_slot[v]));
    if (community != kNoCommunity) out.index_by(key_of_community(community));
    for (const Membership& left : former) {
      if (left.community != kNoCommunity) out.index_by(key_of_community(left.community));
    }
  });
}

IndexedRows ResultFolder::add_events(std::size_t step, std::string_view time,
                                     const MembershipChanges& changes) {
  return append_lines(executor_, events_, changes.events.size(), [&](LineWriter& out, std::size_t i) {
    const Event& event = changes.events[i];
    out.number(step)
        .verbatim(name_of(event.kind))
        .community(event.community)
        .community(event.other)
        .number(event.size);
    if (edition_ < 2) return;
    out.verbatim(time).index_by(key_of_community(event.community));
    if (event.other == kNoCommunity) {
      out.verbatim("");
    } else {
      out.number(changes.other_sizes[i]).index_by(key_of_community(event.other));
    }
  });
}

IndexedRows ResultFolder::add_communities(std::size_t step, std::string_view time,
                                          std::span<const ChangedCommunity> changed) {
  return append_lines(executor_, communities_, changed.size(), [&](LineWriter& out, std::size_t i) {
    const auto& [profile, joiners, leavers, parent, level] = changed[i];
    out.number(step).verbatim(time).number(profile.id).number(profile.size).number(joiners).number(leavers);
    out.weight(profile.inner_weight).weight(profile.outer_weight).index_by(key_of_community(profile.id));
    if (!has_tree_) return;
    level == kNone ? out.community(parent).verbatim("") : out.community(parent).number(level);
    if (parent != kNoCommunity) out.index_by(key_of_community(parent));
  });
}

void ResultFolder::add_confirmed(const StepRecord& record, std::string_view time, VertexNames ids) {
  append_lines(executor_, confirmed_, record.confirmed.size(), [&](LineWriter& out, std::size_t i) {
    const ConfirmedRow& row = record.confirmed[i];
    const auto vertex = [&](Vertex v) { v == kNone ? out.verbatim("") : out.vertex(ids, v, guards_ids_); };
    out.number(record.index).verbatim(time).verbatim(name_of(row.kind));
    vertex(row.vertex);
    out.community(row.community);
    if (row.old_number != kNone) {
      vertex(row.old_number);
    } else {
      out.community(row.other);
    }
    std::string evidence;
    append_csv_field(evidence, row.evidence);
    out.verbatim(row.since_text).verbatim(evidence);
  });
}

Array<ChangedCommunity> ResultFolder::changed_communities(const SlotEngine& engine,
                                                          const MembershipChanges& changes,
                                                          bool lists_everyone) const {
  if (lists_everyone) return engine.all_communities();
  if (!ties_at_end_ || has_tree_) return engine.changed_communities(changes);
  const Array<Profile>& all = ties_at_end_->profiles;
  return tabulate(executor_, all.size(), [&](std::size_t i) {
    return ChangedCommunity{all[i], all[i].size, 0};
  });
}

void ResultFolder::add_only_step(const StepRecord& record, const SlotEngine& engine, VertexNames ids) {
  ties_at_end_ = engine.find_ties();
  add_step(record, engine, ids, false);
}

void ResultFolder::add_step(const StepRecord& record, const SlotEngine& engine, VertexNames ids,
                            bool lists_everyone) {
  const Step& step = record.step;
  const MembershipChanges everyone = lists_everyone ? engine.as_arrivals() : MembershipChanges();
  const MembershipChanges& listed = lists_everyone ? everyone : step.changes;
  std::string time;
  append_csv_field(time, record.time);
  ByTable<IndexedRows> rows;
  const auto write_moves = [&] { rows[Growing::kMoves] = add_moves(record.index, time, listed, ids); };
  const auto write_communities = [&] {
    if (edition_ >= 2)
      rows[Growing::kCommunities] =
          add_communities(record.index, time, changed_communities(engine, listed, lists_everyone));
  };
  const auto write_events = [&] {
    rows[Growing::kEvents] = add_events(record.index, time, step.changes);
    if (lists_confirmed_) add_confirmed(record, time, ids);
  };
  // A few lines are written before other threads would have woken up.
  run_together(listed.moves.size() > executor_.grain(kMediumGrain) ? executor_ : executor_.alone(),
               write_communities, write_moves, write_events);
  if (has_index_) write_index_step(executor_, rows, [&](std::string_view bytes) { index_.append(bytes); });
  steps_.append(fmt::format("{},{},{},{},{},{},{:.9f},{},{:.6f},{:d}{}\n", record.index, time, step.vertices,
                            step.edges, step.changed_edges, step.communities, step.modularity,
                            step.changes.moved_vertices(), record.update_seconds, step.abnormal,
                            edition_ >= 2 ? fmt::format(",{:.9f},{:d}", step.quality, record.filling) : ""));
}

void ResultFolder::add_rejected(const Spill& lines) {
  if (lines.size() == 0) return;
  if (rejected_.size() == 0) rejected_.append(kRejectedHeader);
  std::string block(kChunkBytes, 0);
  for (std::uint64_t at = 0; at < lines.size(); at += block.size())
    rejected_.append({block.data(), lines.read_at(at, block)});
}

ResultFolder::Progress ResultFolder::progress() {
  Progress progress{};
  for (std::size_t i = 0; i < progress.size(); ++i) {
    if (is_in_use(growing()[i])) progress[i] = growing()[i]->progress();
  }
  return progress;
}

void ResultFolder::sync() {
  for (DraftFile* file : growing()) {
    if (is_in_use(file)) file->sync();
  }
  if (!is_finished_) return;
  profiles_.sync();
  for (DraftFile* file : {&hubs_, &ties_, &member_ties_, &tree_, &membership_}) {
    if (is_in_use(file)) file->sync();
  }
}

void ResultFolder::sync_names() {
  sync_folder_of(folder_ / "run.json");
  // A link may lead to another folder.
  for (const DraftFile* file : growing()) {
    if (file->path() != folder_ / file->path().filename() && !is_stream(file->path()))
      sync_folder_of(file->path());
  }
}

void ResultFolder::write_membership(const SlotEngine& engine, VertexNames ids, bool levels) {
  const Array<Membership> membership = engine.membership();
  const std::vector<Grouping> finer = levels ? engine.find_levels() : std::vector<Grouping>();
  membership_.start();
  membership_.append("vertex,community");
  for (std::size_t level = 1; level <= finer.size(); ++level)
    membership_.append(fmt::format(",level_{}", level));
  membership_.append("\n");
  append_lines(executor_, membership_, membership.size(), [&](LineWriter& out, std::size_t i) {
    out.vertex(ids, membership[i].vertex, guards_ids_).number(membership[i].community);
    for (const Grouping& level : finer) out.number(level.of[membership[i].vertex]);
  });
  membership_.prepare_to_sync();
}

void ResultFolder::write_tree(std::span<const TreeNode> nodes) {
  tree_.start();
  tree_.append("community,parent,level,size\n");
  append_lines(executor_, tree_, nodes.size(), [&](LineWriter& out, std::size_t i) {
    out.number(nodes[i].community).community(nodes[i].parent).number(nodes[i].level).number(nodes[i].size);
  });
}

void ResultFolder::write_hubs(std::span<const Hub> hubs, VertexNames ids) {
  hubs_.start();
  hubs_.append(edition_ >= 3 ? "community,size,vertex,neighbours,inner_neighbours\n"
                             : "community,size,vertex,neighbours\n");
  append_lines(executor_, hubs_, hubs.size(), [&](LineWriter& out, std::size_t i) {
    prefetch_line(&ids.of_slot[hubs[std::min(i + 16, hubs.size() - 1)].vertex]);
    out.number(hubs[i].community)
        .number(hubs[i].community_size)
        .vertex(ids, hubs[i].vertex, guards_ids_)
        .number(hubs[i].neighbours);
    if (edition_ >= 3) out.number(hubs[i].inner_neighbours);
  });
  hubs_.prepare_to_sync();
}

void ResultFolder::write_ties(const Ties& ties, VertexNames ids) {
  ties_.start();
  ties_.append("community,other,weight\n");
  append_lines(executor_, ties_, ties.between.size(), [&](LineWriter& out, std::size_t i) {
    out.number(ties.between[i].community).community(ties.between[i].other).weight(ties.between[i].weight);
  });
  ties_.prepare_to_sync();
  member_ties_.start();
  member_ties_.append("community,source,target,weight\n");
  append_lines(executor_, member_ties_, ties.within.size(), [&](LineWriter& out, std::size_t i) {
    const MemberTie& tie = ties.within[i];
    out.number(tie.community)
        .vertex(ids, tie.u, guards_ids_)
        .vertex(ids, tie.v, guards_ids_)
        .weight(tie.weight);
  });
}

void ResultFolder::finish(const SlotEngine& engine, VertexNames ids, bool levels, bool lists_rejected) {
  for (DraftFile* file : growing()) file->prepare_to_sync();
  const auto write_drawings = [&] {
    const Ties ties = ties_at_end_ ? std::move(*ties_at_end_) : engine.find_ties();
    run_together(
        executor_, [&] { write_hubs(ties.hubs, ids); }, [&] { write_ties(ties, ids); });
  };
  run_together(
      executor_, [&] { write_membership(engine, ids, levels); }, write_drawings,
      [&] {
        if (has_tree_) write_tree(engine.tree());
      });
  if (lists_rejected && rejected_.size() == 0) rejected_.append(kRejectedHeader);
  lists_rejected_ = rejected_.size() > 0;
  is_finished_ = true;
}

void ResultFolder::write_account(std::string_view run_json) {
  run_.start();
  run_.append(run_json);
  run_.sync();
}

void ResultFolder::publish() {
  profiles_.publish();
  // A report on other results would no longer go with the rest.
  if (is_new_ && !is_stream(folder_ / "report.html")) remove_if_there(behind_links(folder_ / "report.html"));
  if (lists_rejected_) {
    rejected_.publish();
  } else {
    rejected_.discard();
    if (!is_stream(rejected_.path())) remove_if_there(rejected_.path());
  }
  if (!has_index_) {
    index_.remove_drafts();
    if (edition_ >= 2 && !is_stream(index_.path())) remove_if_there(index_.path());
  }
  for (DraftFile* file : {&confirmed_, &tree_}) {
    if (is_in_use(file)) continue;
    file->remove_drafts();
    if (is_new_ && !is_stream(file->path())) remove_if_there(file->path());
  }
  for (DraftFile* file : {&moves_, &events_, &communities_, &index_, &confirmed_, &steps_}) {
    if (is_in_use(file)) file->publish();
  }
  for (DraftFile* file : closing()) {
    if (is_in_use(file)) file->publish();
  }
}

}  // namespace shoal
