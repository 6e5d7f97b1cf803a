#include "parallel/topology.hpp"

#include <hwloc.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <stdexcept>
#include <system_error>
#include <thread>
#include <tuple>

#include "parallel/binding.hpp"

namespace shoal {
namespace {

using Machine = std::shared_ptr<hwloc_topology>;

// Null if hwloc cannot tell.
Machine load_machine(const std::string& synthetic) {
  hwloc_topology_t raw = nullptr;
  if (hwloc_topology_init(&raw) != 0) return nullptr;
  Machine machine(raw, hwloc_topology_destroy);
  if (!synthetic.empty() && hwloc_topology_set_synthetic(raw, synthetic.c_str()) != 0) {
    throw std::invalid_argument("'" + synthetic + "' is not an hwloc synthetic topology");
  }
  // Otherwise it visits each processor by binding the calling thread to it.
  hwloc_topology_set_flags(raw, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
  if (hwloc_topology_load(raw) != 0) machine.reset();
  return machine;
}

HwlocSet usable_processors(hwloc_topology_t machine, const std::vector<Place>& places) {
  // With places, the calling thread is bound to one of them, which says nothing about the others.
  Place all;
  for (const Place& place : places) all.insert(all.end(), place.begin(), place.end());
  HwlocSet usable(all);
  // Threads that other libraries started earlier may still be free to run anywhere, so only this one counts.
  if (places.empty() && (hwloc_topology_is_thissystem(machine) == 0 ||
                         hwloc_get_cpubind(machine, usable.get(), HWLOC_CPUBIND_THREAD) != 0))
    hwloc_bitmap_copy(usable.get(), hwloc_topology_get_allowed_cpuset(machine));
  return usable;
}

std::vector<unsigned> order_processors(hwloc_topology_t machine, const std::vector<Place>& places) {
  const HwlocSet usable = usable_processors(machine, places);
  std::vector<std::array<unsigned, 3>> ranked;
  std::map<hwloc_obj_t, unsigned> taken_on_core;
  std::map<std::pair<hwloc_obj_t, unsigned>, unsigned> taken_on_socket;
  for (hwloc_obj_t unit = nullptr;
       (unit = hwloc_get_next_obj_by_type(machine, HWLOC_OBJ_PU, unit)) != nullptr;) {
    if (hwloc_bitmap_isset(usable.get(), unit->os_index) == 0) continue;
    hwloc_obj_t core = hwloc_get_ancestor_obj_by_type(machine, HWLOC_OBJ_CORE, unit);
    const unsigned layer = core == nullptr ? 0 : taken_on_core[core]++;
    ranked.push_back(
        {layer, taken_on_socket[{hwloc_get_ancestor_obj_by_type(machine, HWLOC_OBJ_PACKAGE, unit), layer}]++,
         unit->os_index});
  }
  std::ranges::sort(ranked);
  std::vector<unsigned> processors;
  processors.reserve(ranked.size());
  for (const auto& [layer, turn, processor] : ranked) processors.push_back(processor);
  return processors;
}

Binding::Plan plan_binding(const ThreadRequest& request, int threads, const Topology& topology) {
  Binding::Plan plan{.binds_caller = request.pins, .interleaves = topology.numa_nodes > 1};
  for (int worker = 0; worker < threads; ++worker) {
    if (request.pins && !topology.processors.empty()) {
      plan.places.push_back(
          {topology.processors[static_cast<std::size_t>(worker) % topology.processors.size()]});
    } else if (!topology.settings.places.empty()) {
      plan.places.push_back(topology.settings.place_of(worker, threads));
    }
  }
  return plan;
}

// Where the system allows too few, half of those are left for other uses, with the memory of their stacks.
int threads_to_be_had(int wanted, Binding* binding) {
  // For those that wait for the disk.
  constexpr int kSpare = 2;
  if (wanted == 1) return 1;
  const int made = try_threads(wanted - 1 + kSpare, [&](int worker) {
    const Binding::Stay stay(worker < wanted ? binding : nullptr, worker);
  });
  return made == wanted - 1 + kSpare ? wanted : 1 + std::max(0, made - kSpare) / 2;
}

}  // namespace

Topology discover_topology(const ThreadSettings& settings, const std::string& synthetic) {
  Topology found{.settings = settings};
  auto usable = static_cast<int>(std::thread::hardware_concurrency());
  if (const Machine machine = load_machine(synthetic)) {
    if (synthetic.empty()) found.machine = machine;
    found.processors = order_processors(machine.get(), settings.places);
    usable = static_cast<int>(found.processors.size());
    found.numa_nodes = std::max(1, hwloc_get_nbobjs_by_type(machine.get(), HWLOC_OBJ_NUMANODE));
    const hwloc_obj* cache = hwloc_get_obj_by_type(machine.get(), HWLOC_OBJ_L2CACHE, 0);
    if (cache != nullptr && cache->attr->cache.size > 0) found.tuning.cache_bytes = cache->attr->cache.size;
  }
  if (synthetic.empty()) usable = std::min(usable, container_cpu_limit().value_or(usable));
  found.default_threads = settings.threads.value_or(std::max(1, usable));
  return found;
}

Executor make_executor(const ThreadRequest& request, const Topology& topology) {
  const int wanted = std::min({request.threads > 0 ? request.threads : topology.default_threads,
                               topology.settings.most_threads.value_or(kMostThreads), kMostThreads});
  std::shared_ptr<Binding> binding;
  if (topology.machine)
    binding = std::make_shared<Binding>(topology.machine, wanted, plan_binding(request, wanted, topology));
  const int possible = threads_to_be_had(std::min(wanted, threads_in_address_space()), binding.get());
  std::unique_ptr<Runtime> runtime =
      possible > 1 ? make_runtime(request.runtime, possible, binding) : nullptr;
  // Only now, since a runtime takes the processors of the thread that starts it for those of the process.
  if (request.pins) std::ignore = Binding::Stay(binding.get(), 0);

  std::vector<std::string> warnings;
  const int threads = runtime ? runtime->threads() : 1;
  const std::string shortfall =
      "only " + std::to_string(threads) + " of " + std::to_string(wanted) + " threads ";
  if (possible < wanted) {
    warnings.push_back(shortfall +
                       "could be started; raise the limit on processes or on memory, or ask for fewer");
  } else if (threads < request.threads && threads < wanted) {
    warnings.push_back(shortfall + "can be used, since this process was forked or has a limit on oneTBB");
  }
  if (!binding && (request.pins || !topology.settings.places.empty()))
    warnings.emplace_back(
        "threads could not be bound to their processors, since hwloc does not know this machine");
  return {std::move(runtime), topology.tuning, [warnings, binding] {
            std::vector<std::string> all = warnings;
            if (binding && binding->failure() != 0) {
              all.push_back("threads could not be bound to their processors (" +
                            std::generic_category().message(binding->failure()) +
                            "), and run wherever the system puts them");
            }
            return all;
          }};
}

}  // namespace shoal
