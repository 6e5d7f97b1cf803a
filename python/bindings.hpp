// What the parts of the extension module share. The Python side of each is in shoal/_core.pyi.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <atomic>
#include <functional>

#include "io/input/memory_table.hpp"
#include "run/people/people.hpp"
#include "run/run.hpp"

namespace shoal::python {

namespace nb = nanobind;

template <class T>
using Column = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> view(const Column<T>& column) {
  return {column.data(), column.size()};
}

// Hands the memory over without a copy.
template <class T>
nb::object to_numpy(Array<T> items) {
  items.reserve(1);
  auto* kept = new Array<T>(std::move(items));
  const nb::capsule owner(kept, [](void* pointer) noexcept { delete static_cast<Array<T>*>(pointer); });
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(kept->data(), {kept->size()}, owner));
}

struct Ids {
  Column<std::int64_t> values;
  std::optional<std::vector<std::string>> texts;

  IdColumn column() const { return {view(values), texts ? &*texts : nullptr}; }
};

// Edges in memory.
struct Table {
  std::string name;
  Ids ids;
  std::size_t rows;
  Column<double> weights;
  bool repeats_add_up;
  int time_kind;
  Column<std::int64_t> whole_times;
  Column<double> fractional_times;
  std::vector<std::string> time_texts;

  // The table must outlive it.
  Input input(const Executor& executor, const ReadOptions& options) const {
    return input_of(
        executor,
        {ids.column(), rows, view(weights), repeats_add_up, static_cast<MemoryTable::Times>(time_kind),
         view(whole_times), view(fractional_times), &time_texts},
        options, name);
  }
};

// Vertices, their labels from 0, and for each label the whole number that it stands for, or -1.
using GivenColumns = std::tuple<const Ids*, Column<std::int64_t>, Column<std::int64_t>>;

// The columns must outlive it.
AssignmentSource source_of(const GivenColumns& columns);

// Gathers results without the GIL, and then turns them into arrays.
class Tables {
 public:
  void add_step(const StepRecord& record, const NamedEngine& engine);
  // The rows of communities.csv for the step just added, and the weights of all communities at the end.
  void add_changed_communities(const StepRecord& record, const SlotEngine& engine);
  void add_weights_at_end(const SlotEngine& engine);
  void add_hubs(const SlotEngine& engine);
  void add_membership(const NamedEngine& engine, bool levels);
  // For the rows of add_membership().
  void add_profiles(const NamedEngine& engine, const Zone& zone);
  // As a membership, which the nearest of each and then the unknown ids follow.
  void add_ranking(const NamedEngine& engine, const Ranking& ranking);
  // As a membership, with this community for all.
  void add_members(const NamedEngine& engine, CommunityId community);
  void add_tree(std::span<const TreeNode> nodes);
  // What the step has made stale.
  void add_dirty(const Step& step, const Executor& executor);

  // Turns the ids into numbers if that is wanted and possible, and otherwise into positions among texts.
  void close(const NamedEngine& engine, bool wants_numbers);

  nb::dict to_python();

 private:
  void add_confirmed(const StepRecord& record, const NamedEngine& engine);
  void add_vertices(const NamedEngine& engine, const Array<Membership>& members);

  std::vector<std::string> times_;
  Array<std::int64_t> steps_;
  Array<double> measures_;
  Array<std::int64_t> events_;
  Array<std::int64_t> move_steps_;
  // Each move's former communities, and how many it has.
  Array<std::int64_t> previous_;
  Array<std::int64_t> previous_counts_;
  Array<std::int64_t> changed_;
  Array<double> changed_weights_;
  // In a tree, the parent and level of each of those.
  Array<std::int64_t> changed_places_;
  Array<std::int64_t> tree_;
  Array<CommunityId> dirty_;
  Array<CommunityId> ended_;
  // Each is a row of the membership, the size of its community, and its neighbours in all and inside.
  Array<std::int64_t> hubs_;
  Array<std::int64_t> living_;
  Array<double> living_weights_;
  // Each is a step, a kind, a community and another. The ids are those that it has, the new before the old.
  Array<std::int64_t> confirmed_;
  std::vector<std::string> confirmed_since_;
  std::vector<std::string> evidence_;
  // The whole numbers and the fractions of each profile or exposure. Times are positions among `stamps_`.
  Array<std::int64_t> person_counts_;
  Array<double> person_measures_;
  std::vector<std::string> stamps_;
  // The moves, the membership, and once it is closed the further ids.
  Array<Name> names_;
  Array<Name> further_names_;
  Array<std::int64_t> communities_;
  Array<std::int64_t> vertices_;
  std::optional<std::vector<std::string>> texts_;
  std::vector<Array<Label>> levels_;
};

// Runs `work` without the GIL, while this thread watches for Ctrl-C. It calls `tick` with the GIL, many times
// a second and at the end, and stops the work if that throws. With `keeps_early_end`, work that ends well
// in spite of Ctrl-C counts as done.
void run_interruptibly(
    const std::function<void(const std::atomic<bool>* stop)>& work, const std::function<void()>& tick = [] {},
    bool keeps_early_end = false);

// Messages name options as Python writes them: time_format, and not --time-format.
std::string in_python_terms(std::string message);

void bind_clusters(nb::module_& module);
void bind_runs(nb::module_& module);
void bind_tracker(nb::module_& module);

}  // namespace shoal::python
