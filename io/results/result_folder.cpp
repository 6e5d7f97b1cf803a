#include "io/results/result_folder.hpp"

#include <fmt/format.h>

#include "core/metrics/hubs.hpp"
#include "io/text/csv.hpp"
#include "io/text/text_file.hpp"

namespace shoal {
namespace {

constexpr std::string_view kRejectedHeader = "file,line,cause,detail,row\n";

// Up to here, copying a result file each night costs nothing, and it is replaced in one step.
constexpr std::size_t kMostBytesToCopy = std::size_t{4} << 20;

void append_number(std::string& out, std::uint64_t number) {
  const fmt::format_int digits(number);
  out.append(digits.data(), digits.size());
}

void append_community(std::string& out, CommunityId id) {
  out += ',';
  if (id != kNoCommunity) append_number(out, id);
}

}  // namespace

File lock_result_folder(const std::filesystem::path& folder) {
  File lock = File::open_folder(folder);
  if (!lock.try_lock())
    throw OutputError(
        fmt::format("another run is writing to {}; wait for it, or choose another --out", folder.string()));
  return lock;
}

ResultFolder::ResultFolder(const Executor& executor, std::filesystem::path folder, bool guards_ids,
                           bool keeps_drafts)
    : executor_(executor),
      folder_(std::move(folder)),
      guards_ids_(guards_ids),
      keeps_drafts_(keeps_drafts),
      made_folder_(make_folder(folder_)),
      lock_(lock_result_folder(folder_)),
      moves_(folder_ / "moves.csv"),
      steps_(folder_ / "steps.csv"),
      events_(folder_ / "events.csv"),
      rejected_(folder_ / "rejected.csv"),
      membership_(folder_ / "membership.csv"),
      hubs_(folder_ / "hubs.csv"),
      run_(folder_ / "run.json") {}

ResultFolder::~ResultFolder() {
  for (DraftFile* file : {&membership_, &hubs_, &run_}) file->discard();
  if (keeps_drafts_) return;
  for (DraftFile* file : growing()) file->discard();
  // This takes only an empty folder.
  std::error_code ignored;
  if (made_folder_) std::filesystem::remove(folder_, ignored);
}

bool ResultFolder::holds_results() const {
  std::error_code ignored;
  return std::ranges::any_of(
      std::array{&moves_, &steps_, &events_, &rejected_, &membership_, &hubs_, &run_},
      [&](const DraftFile* file) { return std::filesystem::is_regular_file(file->path(), ignored); });
}

std::map<std::string, Fingerprint> ResultFolder::kept_parts() const {
  return {{"moves.csv", moves_.kept()},
          {"steps.csv", steps_.kept()},
          {"events.csv", events_.kept()},
          {"rejected.csv", rejected_.kept()},
          {"membership.csv", {}},
          {"hubs.csv", {}},
          {"run.json", {}},
          {"report.html", {}}};
}

void ResultFolder::start() {
  is_new_ = true;
  for (DraftFile* file : growing()) file->start();
  moves_.append("step,vertex,community\n");
  steps_.append(
      "step,time,vertices,edges,changes,communities,modularity,moved,update_seconds,abnormal,quality\n");
  events_.append("step,event,community,other,size\n");
}

bool ResultFolder::resume(const Progress& progress, std::uint8_t edition) {
  for (std::size_t i = 0; i < progress.size(); ++i) {
    if (growing()[i]->resume(progress[i], executor_.grain(kMostBytesToCopy))) continue;
    // Someone who has dealt with the rejected rows may have deleted them.
    if (growing()[i] != &rejected_ || std::filesystem::exists(rejected_.path())) return false;
    rejected_.start();
  }
  edition_ = edition;
  return true;
}

// Formats on all threads, a round at a time so that the text is never all in memory.
template <class Line>
void ResultFolder::add_lines(DraftFile& file, std::size_t count, const Line& line) {
  const std::size_t round = 8 * executor_.grain(kLightGrain) * static_cast<std::size_t>(executor_.threads());
  for (std::size_t first = 0; first < count; first += round) {
    const std::size_t size = std::min(round, count - first);
    std::vector<std::string> parts(range_count(executor_, size, kLightGrain));
    for_each_range(executor_, size, kLightGrain, [&](Range range) {
      std::string text;
      for (std::size_t i = range.begin; i < range.end; ++i) {
        line(text, first + i);
        text += '\n';
      }
      parts[range.index] = std::move(text);
    });
    for (const std::string& part : parts) file.append(part);
  }
}

void ResultFolder::append_vertex(std::string& out, VertexNames ids, Vertex v) const {
  const Name name = ids.of_slot[v];
  if (Names::is_stored(name)) {
    append_csv_field(out, ids.names.stored_text(name), guards_ids_);
  } else {
    ids.names.append_text(out, name);
  }
}

void ResultFolder::add_step(const StepRecord& record, const Engine& engine, VertexNames ids,
                            bool lists_everyone) {
  const Step& step = record.step;
  const Array<Membership> everyone = lists_everyone ? engine.membership() : Array<Membership>();
  const Array<Membership>& moves = lists_everyone ? everyone : step.changes.moves;
  const std::string prefix = fmt::format("{},", record.index);
  add_lines(moves_, moves.size(), [&](std::string& out, std::size_t i) {
    out += prefix;
    append_vertex(out, ids, moves[i].vertex);
    append_community(out, moves[i].community);
  });
  add_lines(events_, step.changes.events.size(), [&](std::string& out, std::size_t i) {
    const Event& event = step.changes.events[i];
    out.append(prefix).append(name_of(event.kind));
    append_community(out, event.community);
    append_community(out, event.other);
    out += ',';
    append_number(out, event.size);
  });
  std::string line = prefix;
  append_csv_field(line, record.time);
  steps_.append(fmt::format("{},{},{},{},{},{:.9f},{},{:.6f},{:d}{}\n", line, step.vertices, step.edges,
                            step.changed_edges, step.communities, step.modularity,
                            step.changes.moved_vertices(), record.update_seconds, step.abnormal,
                            edition_ >= 2 ? fmt::format(",{:.9f}", step.quality) : ""));
}

void ResultFolder::add_rejected(const Spill& lines) {
  if (lines.size() == 0) return;
  if (rejected_.size() == 0) rejected_.append(kRejectedHeader);
  std::string block(kChunkBytes, 0);
  for (std::uint64_t at = 0; at < lines.size(); at += block.size())
    rejected_.append({block.data(), lines.read_at(at, block)});
}

ResultFolder::Progress ResultFolder::sync() {
  return {moves_.sync(), steps_.sync(), events_.sync(), rejected_.sync()};
}

void ResultFolder::finish(const Engine& engine, VertexNames ids, bool levels, bool lists_rejected) {
  const Array<Membership> membership = engine.membership();
  const std::vector<Grouping> finer = levels ? engine.find_levels() : std::vector<Grouping>();
  membership_.start();
  membership_.append("vertex,community");
  for (std::size_t level = 1; level <= finer.size(); ++level)
    membership_.append(fmt::format(",level_{}", level));
  membership_.append("\n");
  add_lines(membership_, membership.size(), [&](std::string& out, std::size_t i) {
    append_vertex(out, ids, membership[i].vertex);
    append_community(out, membership[i].community);
    for (const Grouping& level : finer) append_community(out, level.of[membership[i].vertex]);
  });

  const Array<Hub> hubs = find_hubs(executor_, engine.graph(), membership);
  hubs_.start();
  hubs_.append("community,size,vertex,neighbours\n");
  add_lines(hubs_, hubs.size(), [&](std::string& out, std::size_t i) {
    out += fmt::format("{},{},", hubs[i].community, hubs[i].community_size);
    append_vertex(out, ids, hubs[i].vertex);
    out += fmt::format(",{}", hubs[i].neighbours);
  });

  if (lists_rejected && rejected_.size() == 0) rejected_.append(kRejectedHeader);
  lists_rejected_ = rejected_.size() > 0;
  sync();
  membership_.sync();
  hubs_.sync();
}

void ResultFolder::write_account(std::string_view run_json) {
  run_.start();
  run_.append(run_json);
  run_.sync();
}

void ResultFolder::publish() {
  // A report on other results would no longer go with the rest.
  if (is_new_ && !is_stream(folder_ / "report.html")) remove_if_there(behind_links(folder_ / "report.html"));
  if (lists_rejected_) {
    rejected_.publish();
  } else {
    rejected_.discard();
    if (!is_stream(rejected_.path())) remove_if_there(rejected_.path());
  }
  for (DraftFile* file : {&moves_, &events_, &steps_, &membership_, &hubs_, &run_}) file->publish();
}

}  // namespace shoal
