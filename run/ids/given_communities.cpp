#include "run/ids/given_communities.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"

namespace shoal {
namespace {

Array<std::uint32_t> sizes_of(const Assignments& given) {
  Array<std::uint32_t> sizes(given.count, 0);
  for (const Label label : given.labels) ++sizes[label];
  return sizes;
}

}  // namespace

GivenFacts facts_of(const Executor& executor, const Names& names, const Assignments& given) {
  return {names.list(executor, given.vertices), given.labels.copy(), given.ids.copy()};
}

Assignments assignments_from(const Executor& executor, Names& names, GivenFacts facts) {
  Assignments given{names.code(executor, std::move(facts.vertices)), std::move(facts.labels), 0,
                    std::move(facts.ids)};
  Archive::require(given.vertices.size() == given.labels.size() &&
                   std::ranges::count(given.vertices, kNoName) == 0);
  for (const Label label : given.labels) {
    Archive::require(label < (1U << 31U));
    given.count = std::max(given.count, label + 1);
  }
  return given;
}

GivenStart place_initial(const Executor& executor, const Names& names, const VertexTable& table,
                         const Graph& graph, const Assignments& initial, bool may_overlap,
                         std::size_t& unused) {
  if (initial.vertices.empty()) return {};
  Array<std::uint64_t> entries;
  for (std::size_t i = 0; i < initial.vertices.size(); ++i) {
    if (const Vertex v = table.find(initial.vertices[i]); graph.present(v))
      entries.push_back(pack(v, initial.labels[i]));
  }
  unused = initial.vertices.size() - entries.size();
  if (entries.empty() && graph.vertex_count() > 0) {
    throw InputError(
        fmt::format("no vertex of the initial partition, such as {}, is in the first graph; check --initial",
                    quote(names.text(initial.vertices[0]))));
  }
  Cover members = cover_from(executor, std::move(entries), graph.slots(), initial.count);
  for (Vertex v = 0; v < members.vertices() && !may_overlap; ++v) {
    if (members.of(v).size() > 1) {
      throw InputError(fmt::format("the initial partition puts {} in two communities; keep one",
                                   quote(names.text(table.name_of(v)))));
    }
  }
  return {std::move(members), initial.ids.copy()};
}

Assignments checked_fixed(const Executor& executor, const Names& names, const Assignments& fixed,
                          std::optional<double> max_size) {
  Array<std::size_t> order = tabulate(executor, fixed.vertices.size(), [](std::size_t i) { return i; });
  std::ranges::sort(
      order, [&](std::size_t a, std::size_t b) { return names.less(fixed.vertices[a], fixed.vertices[b]); });
  Assignments checked;
  Array<Label> numbers(fixed.count, kNone);
  for (const std::size_t i : order) {
    const Label label = fixed.labels[i];
    if (numbers[label] == kNone) {
      numbers[label] = checked.count++;
      checked.ids.push_back(label < fixed.ids.size() ? fixed.ids[label] : kNoCommunity);
    }
    if (checked.vertices.empty() || checked.vertices.back() != fixed.vertices[i]) {
      checked.vertices.push_back(fixed.vertices[i]);
      checked.labels.push_back(numbers[label]);
    } else if (checked.labels.back() != numbers[label]) {
      throw InputError(
          fmt::format("--fixed puts {} in two communities; keep one", quote(names.text(fixed.vertices[i]))));
    }
  }
  const Array<std::uint32_t> sizes = sizes_of(checked);
  for (std::size_t i = 0; i < checked.labels.size() && max_size; ++i) {
    if (sizes[checked.labels[i]] <= *max_size) continue;
    throw InputError(
        fmt::format("--fixed puts {} vertices in the community of {}, and --max-size is {}; raise that",
                    sizes[checked.labels[i]], quote(names.text(checked.vertices[i])), *max_size));
  }
  return checked;
}

Array<CommunityId> ids_for_fixed(const Assignments& fixed, const Assignments& initial) {
  CommunityId next = 0;
  for (const Assignments* given : {&fixed, &initial}) {
    for (const CommunityId id : given->ids) next = std::max(next, id == kNoCommunity ? 0 : id + 1);
  }
  Array<CommunityId> ids = fixed.ids.copy();
  for (CommunityId& id : ids) id = id == kNoCommunity ? next++ : id;
  return ids;
}

Array<FixedVertex> place_fixed(const Executor& executor, const VertexTable& table, const Assignments& fixed) {
  const Array<std::uint32_t> seats = sizes_of(fixed);
  return collect<FixedVertex>(executor, fixed.vertices.size(), kLightGrain,
                              [&](Range range, Array<FixedVertex>& out) {
                                for (std::size_t i = range.begin; i < range.end; ++i) {
                                  if (const Vertex v = table.find(fixed.vertices[i]); v != kNone)
                                    out.push_back({v, fixed.labels[i], seats[fixed.labels[i]]});
                                }
                              });
}

}  // namespace shoal
