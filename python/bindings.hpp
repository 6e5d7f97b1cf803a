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

// Vertices, their labels from 0, and for each label the whole number that it stands for, or -1.
using GivenColumns = std::tuple<const Ids*, Column<std::int64_t>, Column<std::int64_t>>;

// The columns must outlive it.
AssignmentSource source_of(const GivenColumns& columns);

// Gathers results without the GIL, and then turns them into arrays.
class Tables {
 public:
  void add_step(const StepRecord& record, const NamedEngine& engine);
  void add_membership(const NamedEngine& engine, bool levels);

  // Turns the ids into numbers if that is wanted and possible, and otherwise into positions among texts.
  void close(const NamedEngine& engine, bool wants_numbers);

  nb::dict to_python();

 private:
  void add_vertices(const NamedEngine& engine, const Array<Membership>& members);

  std::vector<std::string> times_;
  Array<std::int64_t> steps_;
  Array<double> measures_;
  Array<std::int64_t> events_;
  Array<std::int64_t> move_steps_;
  // The moves, and then the membership.
  Array<Name> names_;
  Array<std::int64_t> communities_;
  Array<std::int64_t> vertices_;
  std::optional<std::vector<std::string>> texts_;
  std::vector<Array<Label>> levels_;
};

// Runs `work` without the GIL, while this thread watches for Ctrl-C.
void run_interruptibly(const std::function<void(const std::atomic<bool>* stop)>& work);

void bind_runs(nb::module_& module);
void bind_tracker(nb::module_& module);

}  // namespace shoal::python
