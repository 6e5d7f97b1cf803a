// track, detect and score, and what is done with result folders.
#include <nanobind/stl/variant.h>

#include "analysis/history/calendar.hpp"
#include "analysis/history/tree.hpp"
#include "analysis/questions/questions.hpp"
#include "analysis/report/report.hpp"
#include "analysis/score/score.hpp"
#include "python/bindings.hpp"
#include "run/job.hpp"

namespace shoal::python {
namespace {

// A frame as CSV, for what only the reader of tables can do.
struct Text {
  std::string csv;
};

using Source = std::variant<std::string, const Table*, const Text*>;

std::shared_ptr<const Spill> bytes_of(std::string_view text) {
  auto bytes = std::make_shared<Spill>();
  bytes->append(text);
  return bytes;
}
using Communities = std::variant<std::string, GivenColumns>;

std::vector<Input> inputs_of(const std::vector<Source>& sources, const RunOptions& options) {
  std::vector<Input> inputs;
  for (const Source& source : sources) {
    if (const auto* path = std::get_if<std::string>(&source)) {
      inputs.push_back({.name = *path});
      continue;
    }
    if (const auto* const* text = std::get_if<const Text*>(&source)) {
      inputs.push_back({.name = "the data frame", .bytes = bytes_of((*text)->csv)});
      continue;
    }
    inputs.push_back(std::get<const Table*>(source)->input(make_executor(options.machine), options.read));
  }
  return inputs;
}

AssignmentSource source_of(const Communities& communities, const CommunitiesFormat& format) {
  if (const auto* path = std::get_if<std::string>(&communities)) return communities_in(*path, format);
  return python::source_of(std::get<GivenColumns>(communities));
}

std::vector<std::string> table_reader() {
  return nb::cast<std::vector<std::string>>(nb::module_::import_("shoal._options").attr("TABLE_READER"));
}

RunOptions options_from(const NamedValues& values, bool tracks) {
  RunOptions options;
  options.tracks = tracks;
  options.method.algorithm = tracks ? "shoal" : "leiden";
  set_options(options, values);
  derive_options(options);
  options.read.converter = table_reader();
  return options;
}

nb::dict run(bool tracks, const std::vector<Source>& inputs, const std::vector<Source>& changes,
             bool snapshots, const std::optional<Communities>& initial,
             const std::optional<Communities>& fixed, const NamedValues& values, const std::string& out,
             bool overwrite, const std::string& state, bool wants_numbers, const nb::object& progress) {
  JobOptions job{options_from(values, tracks), out, overwrite, state};
  job.run.inputs = inputs_of(inputs, job.run);
  job.run.changes = inputs_of(changes, job.run);
  job.run.snapshots = snapshots;
  const bool takes_top = !job.run.method.circles;
  if (initial) job.run.initial = source_of(*initial, {"", job.run.read.verbatim_ids, false, takes_top});
  if (fixed) job.run.fixed = source_of(*fixed, {"", job.run.read.verbatim_ids, true, takes_top});

  Tables tables;
  std::string account;
  JobListener listener;
  std::atomic<std::size_t> rows = 0;
  std::atomic<std::size_t> steps = 0;
  std::atomic<std::size_t> all_steps = 0;
  listener.reading.advanced = [&](std::size_t read) { rows = read; };
  listener.stepped = [&](const Run& run, const StepRecord& record) {
    tables.add_step(record, run.engine());
    tables.add_changed_communities(record, run.engine().by_slot());
    all_steps = steps + 1 + run.steps_left();
    ++steps;
  };
  listener.finished = [&](const Run& run, const Ending& ending) {
    tables.add_membership(run.engine(), run.options().levels);
    if (run.engine().steps_done() > 1) tables.add_weights_at_end(run.engine().by_slot());
    if (run.options().profiles) tables.add_profiles(run.engine(), run.reader().zone());
    tables.add_hubs(run.engine().by_slot());
    if (run.options().method.is_nested) tables.add_tree(run.engine().by_slot().tree());
    tables.close(run.engine(), wants_numbers);
    account = account_of(run, ending);
  };
  run_interruptibly(
      [&](const std::atomic<bool>* stop) {
        job.stop = stop;
        do_job(make_executor(job.run.machine), job, listener);
      },
      [&] {
        if (!progress.is_none()) progress(rows.load(), steps.load(), all_steps.load());
      },
      job.run.method.time_limit.has_value());
  nb::dict result = tables.to_python();
  result["account"] = account;
  return result;
}

nb::dict score(const Communities& membership, const std::vector<Source>& graph,
               const std::optional<Communities>& truth, const std::string& truth_format, bool directed,
               const NamedValues& values) {
  ScoreRequest request{.graph = options_from(values, false), .directed = directed};
  request.graph.inputs = inputs_of(graph, request.graph);
  request.membership = source_of(membership, {"", request.graph.read.verbatim_ids});
  if (truth) request.truth = source_of(*truth, {truth_format, request.graph.read.verbatim_ids});
  std::vector<Score> scores;
  run_interruptibly([&](const std::atomic<bool>* stop) {
    scores = score_communities(make_executor(request.graph.machine).stoppable(stop), request);
  });
  nb::dict result;
  for (const Score& one : scores)
    result[one.name.c_str()] =
        one.is_count ? nb::cast(static_cast<std::size_t>(one.value)) : nb::cast(one.value);
  return result;
}

// A frame's columns get their roles as a file's would, from its first rows as CSV.
nb::dict choose_columns(const std::string& head, const NamedValues& values, bool is_log) {
  ReadOptions options = options_from(values, false).read;
  options.separator = "comma";
  TextFile file("the data frame", bytes_of(head), "");
  const Layout layout = find_layout(file, options, is_log ? Content::kLog : Content::kGraph);
  nb::dict roles;
  roles["source"] = layout.columns.source;
  roles["target"] = layout.columns.target;
  roles["weight"] = layout.columns.weight == kNoColumn || !layout.shows_weight
                        ? nb::none()
                        : nb::cast(layout.columns.weight);
  roles["time"] = layout.columns.time;
  roles["needs_text"] = layout.ends_edges() || !layout.conditions.empty();
  roles["has_odd_cells"] = layout.needs_parser;
  roles["is_exchange"] = layout.exchange.is_exchange;
  roles["is_personal"] = !layout.owner.empty();
  roles["repeats_add_up"] = layout.repeats_add_up;
  return roles;
}

void report(const std::string& folder, const std::string& page, const std::string& attributes) {
  const AttributeFile file{attributes, table_reader()};
  run_interruptibly([&](const std::atomic<bool>* stop) {
    write_report(make_executor().stoppable(stop), folder, page, file);
  });
}

// Returns the answer as JSON and as text.
std::pair<std::string, std::string> ask(const std::string& folder, std::optional<std::string> vertex,
                                        std::optional<CommunityId> community, bool new_groups,
                                        std::optional<std::string> at, std::optional<std::string> since,
                                        std::optional<std::size_t> top, const std::string& attributes) {
  const Question question{
      std::move(vertex),           community, new_groups, std::move(at), std::move(since), top,
      {attributes, table_reader()}};
  Answer found;
  run_interruptibly([&](const std::atomic<bool>* stop) {
    found = answer(make_executor().stoppable(stop), folder, question);
  });
  return {std::move(found.json), std::move(found.text)};
}

nb::dict tree(const std::string& folder, const std::string& at) {
  Tables tables;
  run_interruptibly([&](const std::atomic<bool>* stop) {
    const History history(make_executor().stoppable(stop), folder);
    tables.add_tree(tree_at(history, position_at(history, at)));
  });
  return tables.to_python();
}

}  // namespace

AssignmentSource source_of(const GivenColumns& columns) {
  return [&columns](Names& names) {
    const auto& [ids, labels, numbers] = columns;
    Assignments given{names_in(Executor(), ids->column(), names), {}, 0};
    for (const std::int64_t label : view(labels)) {
      if (label < 0 || given.vertices[given.labels.size()] == kNoName)
        throw InputError("a vertex or its community is missing; fill it in");
      given.labels.push_back(static_cast<Label>(label));
      given.count = std::max(given.count, given.labels.back() + 1);
    }
    for (const std::int64_t number : view(numbers))
      given.ids.push_back(Assignments::id_from(static_cast<std::uint64_t>(number)));
    return given;
  };
}

void bind_runs(nb::module_& module) {
  using nb::arg;
  nb::class_<Table>(module, "Table")
      .def(nb::init<std::string, Ids, std::size_t, Column<double>, bool, int, Column<std::int64_t>,
                    Column<double>, std::vector<std::string>>());
  nb::class_<Text>(module, "Text").def(nb::init<std::string>());
  module.def("run", run, arg(), arg(), arg(), arg(), arg().none(), arg().none(), arg(), arg(), arg(), arg(),
             arg(), arg().none());
  module.def("score", score, arg(), arg(), arg().none(), arg(), arg(), arg());
  module.def("choose_columns", choose_columns);
  module.def("report", report);
  module.def("tree", tree);
  module.def("ask", ask, arg(), arg().none(), arg().none(), arg(), arg().none(), arg().none(), arg().none(),
             arg());
}

}  // namespace shoal::python
