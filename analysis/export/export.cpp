#include "analysis/export/export.hpp"

#include "analysis/export/joined.hpp"
#include "analysis/history/calendar.hpp"
#include "analysis/history/lookups.hpp"
#include "analysis/history/roster.hpp"
#include "io/text/csv.hpp"

namespace shoal {
namespace {

class TableWriter {
 public:
  TableWriter(TableFormat format, std::vector<std::string> header, const JoinedAttributes& joined,
              const TextSink& write)
      : format_(format), header_(std::move(header)), joined_(joined), write_(write) {
    for (std::size_t column = 0; column < joined.columns(); ++column) header_.push_back(joined.title(column));
    if (format == TableFormat::kJson) text_ = "[";
    if (is_json()) return;
    for (const std::string& title : header_) add_text(title);
    end_row();
  }

  void add_text(std::string_view text, bool guard = true) {
    begin_field();
    if (is_json()) {
      text_ += as_json(text);
    } else {
      append_csv_field(text_, text, guard);
    }
  }

  // kNoCommunity is none.
  void add_number(std::uint64_t number) {
    begin_field();
    if (number != kNoCommunity || is_json())
      text_ += number == kNoCommunity ? "null" : std::to_string(number);
  }

  // With the attributes of the id at this position.
  void end_row_of(std::size_t id) {
    for (std::size_t column = 0; column < joined_.columns(); ++column) add_text(joined_.value(id, column));
    end_row();
  }

  void finish() { write_(format_ == TableFormat::kJson ? text_ + "\n]\n" : text_); }

 private:
  static std::string as_json(std::string_view text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }
  bool is_json() const { return format_ == TableFormat::kJson || format_ == TableFormat::kJsonLines; }

  void begin_field() {
    if (column_ > 0) text_ += format_ == TableFormat::kTsv ? '\t' : ',';
    if (column_ == 0 && format_ == TableFormat::kJson) text_ += rows_ == 0 ? "\n" : ",\n";
    if (is_json()) text_.append(column_ == 0 ? "{" : "").append(as_json(header_[column_])) += ':';
    ++column_;
  }

  void end_row() {
    if (is_json()) text_ += '}';
    if (format_ != TableFormat::kJson) text_ += '\n';
    column_ = 0;
    ++rows_;
    if (text_.size() > kChunkBytes) write_(std::exchange(text_, {}));
  }

  TableFormat format_;
  std::vector<std::string> header_;
  const JoinedAttributes& joined_;
  const TextSink& write_;
  std::string text_;
  std::size_t column_ = 0;
  std::size_t rows_ = 0;
};

std::size_t position_asked(const History& history, const Export& request) {
  return request.at ? position_at(history, *request.at) : history.last();
}

// A vertex changes town without a move when its leaf goes to another parent, so every step counts.
std::vector<Stay> path_at_level(const History& history, std::span<const Stay> leaves, std::size_t level) {
  require_tree(history);
  std::vector<Stay> path;
  TreeReplay tree(history);
  std::vector<CommunityId> now;
  for (std::size_t position = 0, next = 0; position <= history.last(); ++position) {
    tree.advance();
    if (next < leaves.size() && leaves[next].position == position) now = leaves[next++].communities;
    std::vector<CommunityId> holders = now;
    for (CommunityId& id : holders) id = tree.holder_of(id, level);
    if (path.empty() ? !holders.empty() : holders != path.back().communities)
      path.push_back({position, std::move(holders)});
  }
  return path;
}

}  // namespace

// From the first step on, so that vertices are in the order in which they came.
void export_membership(const Executor& executor, const Export& request, const TextSink& write) {
  History history(executor, request.folder);
  Roster roster(history);
  TreeReplay tree(history);
  if (request.level) require_tree(history);
  for (std::size_t steps = position_asked(history, request) + 1; steps > 0; --steps) {
    roster.advance();
    if (request.level) tree.advance();
  }
  const Array<Vertex> present =
      select(executor, roster.vertex_count(), [&](Vertex v) { return !roster.communities_of(v).empty(); });
  std::vector<std::string> ids(present.size());
  for_each_index(executor, ids.size(), [&](std::size_t i) { ids[i] = roster.id_of(present[i]); });
  const JoinedAttributes joined(executor, request, history.options().read, ids);
  TableWriter table(request.format, {"vertex", "community"}, joined, write);
  for (std::size_t i = 0; i < ids.size(); ++i) {
    for (const CommunityId id : roster.communities_of(present[i])) {
      table.add_text(ids[i], history.guards_ids());
      table.add_number(request.level ? tree.holder_of(id, *request.level) : id);
      table.end_row_of(i);
    }
  }
  table.finish();
}

void export_tree(const Executor& executor, const Export& request, const TextSink& write) {
  const History history(executor, request.folder);
  const Array<TreeNode> nodes = tree_at(history, position_asked(history, request));
  const JoinedAttributes none(executor, Export{}, history.options().read, {});
  TableWriter table(request.format, {"community", "parent", "level", "size"}, none, write);
  for (const TreeNode& node : nodes) {
    for (const std::uint64_t number :
         {node.community, node.parent, std::uint64_t{node.level}, std::uint64_t{node.size}})
      table.add_number(number);
    table.end_row_of(0);
  }
  table.finish();
}

void export_vertex(const Executor& executor, const Export& request, const std::string& id,
                   const TextSink& write) {
  History history(executor, request.folder);
  const std::size_t last = position_asked(history, request);
  const Name vertex = vertex_called(history, id);
  std::vector<Stay> path = path_of(history, vertex);
  if (request.level) path = path_at_level(history, path, *request.level);
  const JoinedAttributes joined(executor, request, history.options().read,
                                std::vector{history.id_of(vertex)});
  TableWriter table(request.format, {"step", "time", "community"}, joined, write);
  for (const auto& [position, communities] : path) {
    if (position > last) break;
    for (const CommunityId community : communities.empty() ? std::vector{kNoCommunity} : communities) {
      table.add_number(history.steps()[position].index);
      table.add_text(history.steps()[position].time);
      table.add_number(community);
      table.end_row_of(0);
    }
  }
  table.finish();
}

}  // namespace shoal
