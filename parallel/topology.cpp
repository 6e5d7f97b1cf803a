#include "parallel/topology.hpp"

#include <hwloc.h>
#include <omp.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <map>
#include <memory>
#include <stdexcept>
#include <thread>

namespace shoal {
namespace {

using Machine = std::unique_ptr<hwloc_topology, void (*)(hwloc_topology_t)>;
using Bitmap = std::unique_ptr<hwloc_bitmap_s, void (*)(hwloc_bitmap_t)>;

// Null if hwloc cannot tell.
Machine load_machine(const std::string& synthetic) {
  hwloc_topology_t raw = nullptr;
  if (hwloc_topology_init(&raw) != 0) return {nullptr, hwloc_topology_destroy};
  Machine machine(raw, hwloc_topology_destroy);
  if (!synthetic.empty() && hwloc_topology_set_synthetic(raw, synthetic.c_str()) != 0) {
    throw std::invalid_argument("'" + synthetic + "' is not an hwloc synthetic topology");
  }
  // Otherwise it visits each processor by binding the calling thread to it.
  hwloc_topology_set_flags(raw, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
  if (hwloc_topology_load(raw) != 0) machine.reset();
  return machine;
}

std::vector<unsigned> order_processors(hwloc_topology_t machine) {
  const Bitmap usable(hwloc_bitmap_dup(hwloc_topology_get_allowed_cpuset(machine)), hwloc_bitmap_free);
  if (!usable) throw std::bad_alloc();
  if (hwloc_topology_is_thissystem(machine) != 0) hwloc_get_cpubind(machine, usable.get(), 0);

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

// Version 2 has "quota period" in one file, and version 1 a file for each. No limit is "max" or -1.
std::optional<int> limit_in(const std::filesystem::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return std::nullopt;
  return static_cast<int>(std::min(std::ceil(quota / period), 1e6));
}

}  // namespace

std::optional<int> container_cpu_limit(const std::filesystem::path& root) {
  std::optional<int> tightest;
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find("cpu:") == std::string::npos && line.find("cpu,") == std::string::npos)
      continue;
    const std::filesystem::path mount = root / (unified ? "sys/fs/cgroup" : "sys/fs/cgroup/cpu");
    for (auto group = std::filesystem::path(line.substr(line.rfind(':') + 1)).relative_path();;
         group = group.parent_path()) {
      if (const std::optional<int> limit = limit_in(mount / group))
        tightest = std::min(*limit, tightest.value_or(*limit));
      if (group.empty()) break;
    }
  }
  return tightest;
}

Topology discover_topology(const std::string& synthetic) {
  Topology found;
  found.usable_threads = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));

  const Machine machine = load_machine(synthetic);
  hwloc_topology_t raw = machine.get();
  if (raw == nullptr) return found;

  found.processors = order_processors(raw);
  found.usable_threads = std::max(1, static_cast<int>(found.processors.size()));
  if (synthetic.empty())
    found.usable_threads =
        std::min(found.usable_threads, container_cpu_limit().value_or(found.usable_threads));
  found.numa_nodes = std::max(1, hwloc_get_nbobjs_by_type(raw, HWLOC_OBJ_NUMANODE));
  const hwloc_obj* cache = hwloc_get_obj_by_type(raw, HWLOC_OBJ_L2CACHE, 0);
  if (cache != nullptr && cache->attr->cache.size > 0) found.tuning.cache_bytes = cache->attr->cache.size;
  return found;
}

Executor make_executor(int threads) {
  const Topology topology = discover_topology();
  return {threads > 0 ? threads : topology.usable_threads, topology.tuning};
}

void pin_team(const Topology& topology, int threads) {
  const Machine machine = load_machine("");
  if (!machine || topology.processors.empty()) return;
#pragma omp parallel num_threads(threads) default(none) shared(machine, topology)
  {
    const auto worker = static_cast<std::size_t>(omp_get_thread_num());
    const hwloc_obj* unit =
        hwloc_get_pu_obj_by_os_index(machine.get(), topology.processors[worker % topology.processors.size()]);
    if (unit != nullptr) hwloc_set_cpubind(machine.get(), unit->cpuset, HWLOC_CPUBIND_THREAD);
    if (topology.numa_nodes > 1) {
      hwloc_set_membind(machine.get(), hwloc_topology_get_allowed_nodeset(machine.get()),
                        HWLOC_MEMBIND_INTERLEAVE, HWLOC_MEMBIND_THREAD | HWLOC_MEMBIND_BYNODESET);
    }
  }
}

}  // namespace shoal
