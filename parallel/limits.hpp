// How much of the machine this process may use: the limits of its container, which are those of its
// control groups, and its own.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

#include "parallel/function_ref.hpp"

namespace shoal {

inline constexpr int kMostThreads = 4096;

// In both, `root` is for tests. This is the CPUs' worth of time, rounded up.
std::optional<int> container_cpu_limit(const std::filesystem::path& root = "/");
std::optional<std::size_t> container_memory_limit(const std::filesystem::path& root = "/");

// The least of the machine's memory, the container's limit and the limit on the address space.
std::size_t usable_memory();

// As many as take half of a limit on the address space. The C library reserves a heap for each.
int threads_in_address_space();

// Starts that many threads, which all live at once, and calls visit(number from 1) on each. Returns how many
// the system allowed. Both runtimes end the process when they cannot start a thread, so this is tried first.
int try_threads(int count, FunctionRef<void(int)> visit);

// The memory that the system could not take back from this process without swapping.
std::size_t held_memory();

}  // namespace shoal
