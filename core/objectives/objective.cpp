#include "core/objectives/objective.hpp"

#include <algorithm>
#include <array>

#include "core/objectives/constant_potts.hpp"
#include "core/objectives/directed_modularity.hpp"
#include "core/objectives/map_equation.hpp"

namespace shoal {
namespace {

struct ObjectiveEntry {
  std::string_view name;
  std::shared_ptr<const Objective> (*make)(double resolution);
};

template <class Kind>
std::shared_ptr<const Objective> with_resolution(double resolution) {
  return std::make_shared<Kind>(resolution);
}

constexpr std::array kObjectives{
    ObjectiveEntry{"modularity", with_resolution<DirectedModularity>},
    ObjectiveEntry{"cpm", with_resolution<ConstantPotts>},
    ObjectiveEntry{"directed", with_resolution<DirectedModularity>},
    ObjectiveEntry{"bipartite", with_resolution<DirectedModularity>},
};

}  // namespace

std::shared_ptr<const Objective> make_objective(const MethodOptions& options) {
  if (options.circles) return std::make_shared<MapEquation>();
  const std::string_view name = options.objective_name();
  if (name == "modularity" && !options.max_size && !options.min_size && !options.fixes_vertices)
    return nullptr;
  return std::ranges::find(kObjectives, name, &ObjectiveEntry::name)->make(options.resolution.value_or(1));
}

std::string objective_names() {
  std::string names;
  for (const ObjectiveEntry& entry : kObjectives) names.append(names.empty() ? "" : ", ").append(entry.name);
  return names;
}

bool is_objective(std::string_view name) {
  return std::ranges::count(kObjectives, name, &ObjectiveEntry::name) > 0;
}

}  // namespace shoal
