// The Python objects that hierarchical_leiden takes and gives. In Python, going through them would take
// longer than finding the clusters.
#include <fmt/format.h>

#include <cmath>
#include <unordered_map>

#include "python/bindings.hpp"

namespace shoal::python {
namespace {

// Returns each end's position among the distinct ids, the weights, and those ids.
nb::tuple code_edges(const nb::list& edges) {
  Array<std::int64_t> ends;
  Array<double> weights;
  const nb::dict positions;
  nb::list nodes;
  const auto position_of = [&](nb::handle node) {
    if (PyObject* known = PyDict_GetItemWithError(positions.ptr(), node.ptr()))
      return PyLong_AsLongLong(known);
    if (PyErr_Occurred() != nullptr) throw nb::python_error();
    if (node.is_none()) throw InputError(fmt::format("edges[{}] lacks an id; fill it in", weights.size()));
    positions[node] = nodes.size();
    nodes.append(node);
    return static_cast<long long>(nodes.size() - 1);
  };
  for (std::size_t row = 0; row < edges.size(); ++row) {
    const nb::object fields = nb::steal(PySequence_Tuple(nb::object(edges[row]).ptr()));
    const bool has_three = fields.is_valid() && PyTuple_GET_SIZE(fields.ptr()) == 3;
    const double weight = has_three ? PyFloat_AsDouble(PyTuple_GET_ITEM(fields.ptr(), 2)) : 0;
    if (!has_three || PyErr_Occurred() != nullptr) {
      PyErr_Clear();
      throw InputError(fmt::format("edges[{}] is {}; give each as source, target and weight", row,
                                   nb::repr(edges[row]).c_str()));
    }
    if (!std::isfinite(weight) || weight < 0)
      throw InputError(
          fmt::format("edges[{}] has the weight {}; give one that is finite, and not negative", row, weight));
    for (const int end : {0, 1}) ends.push_back(position_of(PyTuple_GET_ITEM(fields.ptr(), end)));
    weights.push_back(weight);
  }
  return nb::make_tuple(to_numpy(std::move(ends)), to_numpy(std::move(weights)), nodes);
}

// `type` is a named tuple. A row that can be in no cycle is hidden from the collector, which would otherwise
// go through all of them several times.
nb::object make_named_tuple(nb::handle type, const std::array<nb::handle, 5>& fields) {
  auto* own = reinterpret_cast<PyTypeObject*>(type.ptr());
  nb::object row = nb::steal(own->tp_alloc(own, std::ssize(fields)));
  if (!row.is_valid()) throw nb::python_error();
  for (std::size_t at = 0; at < fields.size(); ++at)
    PyTuple_SET_ITEM(row.ptr(), at, fields[at].inc_ref().ptr());
  if (PyObject_IS_GC(fields[0].ptr()) == 0) PyObject_GC_UnTrack(row.ptr());
  return row;
}

// By level, and then by node. `tree` has four numbers for each community, as in tree.csv.
nb::list cluster_rows(nb::handle type, const nb::list& nodes, const Column<std::int64_t>& leaves,
                      const Column<std::int64_t>& tree) {
  struct Cluster {
    nb::object id;
    const Cluster* parent;
    std::size_t level;
  };
  std::unordered_map<std::int64_t, Cluster> clusters;
  std::vector<std::vector<std::pair<std::size_t, const Cluster*>>> by_level;
  for (std::size_t at = 0; at < tree.size(); at += 4) {
    const auto level = static_cast<std::size_t>(tree(at + 2));
    clusters[tree(at)] = {nb::int_(tree(at)), level == 0 ? nullptr : &clusters.at(tree(at + 1)), level};
    by_level.resize(level + 1);
  }
  std::vector<const Cluster*> leaf_of(leaves.size());
  for (std::size_t node = 0; node < leaves.size(); ++node) {
    leaf_of[node] = &clusters.at(leaves(node));
    for (const Cluster* cluster = leaf_of[node]; cluster != nullptr; cluster = cluster->parent)
      by_level[cluster->level].emplace_back(node, cluster);
  }
  nb::list rows;
  for (std::size_t level = 0; level < by_level.size(); ++level) {
    const nb::int_ number(level);
    for (const auto& [node, cluster] : by_level[level]) {
      rows.append(make_named_tuple(
          type, {nb::object(nodes[node]), cluster->id, level == 0 ? Py_None : cluster->parent->id.ptr(),
                 number, cluster == leaf_of[node] ? Py_True : Py_False}));
    }
  }
  return rows;
}

}  // namespace

void bind_clusters(nb::module_& module) {
  module.def("code_edges", code_edges);
  module.def("cluster_rows", cluster_rows);
}

}  // namespace shoal::python
