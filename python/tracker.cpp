#include <fmt/format.h>

#include <mutex>

#include "io/text/strings.hpp"
#include "python/bindings.hpp"
#include "run/embedding.hpp"

namespace shoal::python {
namespace {

// Its calls run without the GIL, one at a time. They are not interrupted, since half a step is of no use.
class SharedTracker {
 public:
  SharedTracker(const NamedValues& method, int threads, const std::optional<GivenColumns>& initial,
                bool keeps_initial, const std::optional<GivenColumns>& fixed)
      : embedded_(
            std::make_unique<Embedded>(method, threads,
                                       TrackerStart{initial ? source_of(*initial) : nullptr, keeps_initial,
                                                    fixed ? source_of(*fixed) : nullptr})) {}
  explicit SharedTracker(std::unique_ptr<Embedded> embedded) : embedded_(std::move(embedded)) {}

  // The ids come in pairs, one for each operation.
  nb::dict update(const Ids& ids, const Column<std::int64_t>& operations, const Column<double>& weights) {
    return gather([&](NamedEngine& engine, Tables& tables) {
      const Array<Name> names = names_in(engine.executor(), ids.column(), engine.names());
      if (std::ranges::count(names, kNoName) > 0) throw InputError("an id is missing; fill it in");
      const auto row = [&](std::size_t i) {
        return make_row(static_cast<Op>(operations(i)), names[2 * i], names[2 * i + 1], weights(i));
      };
      // The package marks a string with a letter in front.
      const auto spell = [&](Name name) {
        const std::string text = engine.names().text(name);
        return is_letter(text[0]) ? quote(text.substr(1)) : text;
      };
      add_step(embedded_->update(tabulate(engine.executor(), operations.size(), row), spell), tables);
    });
  }

  std::string objective() const { return std::string(embedded_->options().method.objective_name()); }
  std::vector<std::string> warnings() const { return embedded_->engine().executor().warnings(); }
  bool keeps_sides_apart() const { return embedded_->options().method.bipartite; }

  // `until` has one row, for its time alone.
  nb::dict advance(const Table& rows, const Table* until, const std::string& time_format) {
    return gather([&](NamedEngine& engine, Tables& tables) {
      ReadOptions options = embedded_->options().read;
      options.time_format = time_format;
      options.has_short_steps = true;
      const auto read = [&](const Table& table) {
        Array<InputRow> all;
        table.input(engine.executor(), options).rows(engine.names(), [&](const RowBlock& block) {
          if (!block.bad.empty())
            throw InputError(
                fmt::format("{}, row {}: {}", table.name, block.bad[0].line, block.bad[0].message));
          all.append(block.rows);
        });
        return all;
      };
      const std::optional<Micros> end = until == nullptr ? std::nullopt : std::optional(read(*until)[0].time);
      add_step(embedded_->advance(read(rows), end), tables);
    });
  }

  std::vector<CommunityId> communities_of(const Ids& ids) {
    const nb::gil_scoped_release released;
    const std::scoped_lock lock(mutex_);
    NamedEngine& engine = embedded_->engine();
    const Name name = names_in(engine.executor(), ids.column(), engine.names())[0];
    return name == kNoName ? std::vector<CommunityId>()
                           : engine.by_slot().communities_of(engine.vertices().find(name));
  }

  nb::dict membership() {
    return gather([](const NamedEngine& engine, Tables& tables) { tables.add_membership(engine, false); });
  }

  nb::dict members(CommunityId community) {
    return gather([&](const NamedEngine& engine, Tables& tables) { tables.add_members(engine, community); });
  }

  nb::dict profiles() {
    return gather([&](const NamedEngine& engine, Tables& tables) {
      tables.add_profiles(engine, Zone(embedded_->options().read.timezone));
      tables.add_membership(engine, false);
    });
  }

  nb::dict near(const Ids& ids, bool lists_silent, std::optional<std::size_t> top) {
    return gather([&](NamedEngine& engine, Tables& tables) {
      Array<Name> listed = names_in(engine.executor(), ids.column(), engine.names());
      if (std::ranges::count(listed, kNoName) > 0) throw InputError("an id is missing; fill it in");
      if (lists_silent) listed.append(silent_numbers(engine));
      tables.add_ranking(engine, rank_near(engine, listed, top));
    });
  }

  nb::dict tree() {
    return gather(
        [](const NamedEngine& engine, Tables& tables) { tables.add_tree(engine.by_slot().tree()); });
  }

  void save(const std::string& path) {
    const nb::gil_scoped_release released;
    const std::scoped_lock lock(mutex_);
    embedded_->save(path);
  }

 private:
  void add_step(const StepRecord& record, Tables& tables) {
    tables.add_step(record, embedded_->engine());
    tables.add_dirty(record.step, embedded_->engine().executor());
  }

  template <class Fill>
  nb::dict gather(const Fill& fill) {
    Tables tables;
    {
      const nb::gil_scoped_release released;
      const std::scoped_lock lock(mutex_);
      embedded_->engine().executor().host([&] {
        fill(embedded_->engine(), tables);
        tables.close(embedded_->engine(), true);
      });
    }
    return tables.to_python();
  }

  std::unique_ptr<Embedded> embedded_;
  std::mutex mutex_;
};

}  // namespace

void bind_tracker(nb::module_& module) {
  nb::class_<SharedTracker>(module, "Tracker")
      .def(nb::init<const NamedValues&, int, const std::optional<GivenColumns>&, bool,
                    const std::optional<GivenColumns>&>(),
           nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg().none())
      .def("objective", &SharedTracker::objective)
      .def("warnings", &SharedTracker::warnings)
      .def("keeps_sides_apart", &SharedTracker::keeps_sides_apart)
      .def_static(
          "load",
          [](const std::string& path, int threads, const std::string& runtime) {
            return new SharedTracker(Embedded::load(path, threads, runtime));
          },
          nb::call_guard<nb::gil_scoped_release>())
      .def("update", &SharedTracker::update)
      .def("advance", &SharedTracker::advance, nb::arg(), nb::arg().none(), nb::arg())
      .def("communities_of", &SharedTracker::communities_of)
      .def("membership", &SharedTracker::membership)
      .def("members", &SharedTracker::members)
      .def("profiles", &SharedTracker::profiles)
      .def("near", &SharedTracker::near, nb::arg(), nb::arg(), nb::arg().none())
      .def("tree", &SharedTracker::tree)
      .def("save", &SharedTracker::save);
  for (const auto& [name, op] :
       {std::pair("ADD_WEIGHT", Op::kAddWeight), std::pair("TAKE_WEIGHT", Op::kTakeWeight),
        std::pair("REMOVE_EDGE", Op::kRemoveEdge), std::pair("ADD_VERTEX", Op::kAddVertex),
        std::pair("REMOVE_VERTEX", Op::kRemoveVertex)}) {
    module.attr(name) = static_cast<int>(op);
  }
}

}  // namespace shoal::python
