#include "parallel/binding.hpp"

#include <hwloc.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <new>
#include <thread>
#include <utility>

namespace shoal {
namespace {

constexpr int kThreadsNodes = HWLOC_MEMBIND_THREAD | HWLOC_MEMBIND_BYNODESET;

bool are_same(const HwlocSet& a, const HwlocSet& b) { return hwloc_bitmap_isequal(a.get(), b.get()) != 0; }

}  // namespace

HwlocSet::HwlocSet(const Place& place) : bits_(hwloc_bitmap_alloc(), hwloc_bitmap_free) {
  if (!bits_) throw std::bad_alloc();
  for (const unsigned processor : place) hwloc_bitmap_set(get(), processor);
}

Binding::Binding(std::shared_ptr<hwloc_topology> machine, int threads, const Plan& plan)
    : machine_(std::move(machine)),
      binds_caller_(plan.binds_caller),
      interleaves_(plan.interleaves),
      places_(plan.places.begin(), plan.places.end()),
      seats_(static_cast<std::size_t>(threads)) {}

void Binding::enter(int worker) noexcept {
  Seat& seat = seats_[static_cast<std::size_t>(worker)];
  if (seat.depth++ > 0) return;
  if (!places_.empty()) {
    if (worker > 0 || binds_caller_) move_to(seat, places_[static_cast<std::size_t>(worker)]);
  } else if (worker == 0) {
    note_callers_affinity(seat);
  } else {
    seat.followed = callers_affinity_;
    seat.was_moved = seat.followed != nullptr && move_to(seat, *seat.followed);
  }
  seat.was_interleaved = interleaves_ && interleave(seat);
  if (seat.was_moved || seat.was_interleaved) ++to_be_restored_;
}

void Binding::leave(int worker) noexcept {
  Seat& seat = seats_[static_cast<std::size_t>(worker)];
  if (seat.depth == 0 || --seat.depth > 0 || !(seat.was_moved || seat.was_interleaved)) return;
  if (std::exchange(seat.was_moved, false))
    hwloc_set_cpubind(machine_.get(), seat.former.get(), HWLOC_CPUBIND_THREAD);
  if (std::exchange(seat.was_interleaved, false)) {
    hwloc_set_membind(machine_.get(), hwloc_topology_get_complete_nodeset(machine_.get()),
                      HWLOC_MEMBIND_DEFAULT, kThreadsNodes);
  }
  --to_be_restored_;
}

void Binding::catch_up(int worker) noexcept {
  const Seat& seat = seats_[static_cast<std::size_t>(worker)];
  if (worker == 0 || seat.depth != 1 || seat.followed == callers_affinity_) return;
  leave(worker);
  enter(worker);
}

void Binding::wait_until_restored() const {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  while (to_be_restored_ > 0 && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
}

void Binding::note_callers_affinity(Seat& seat) {
  if (hwloc_get_cpubind(machine_.get(), seat.former.get(), HWLOC_CPUBIND_THREAD) != 0) return;
  const auto known = std::ranges::find_if(affinities_, [&](auto& any) { return are_same(any, seat.former); });
  if (known != affinities_.end()) return callers_affinity_.store(&*known);
  try {
    callers_affinity_ = &affinities_.emplace_back(std::exchange(seat.former, HwlocSet()));
  } catch (const std::bad_alloc&) {
    failure_ = ENOMEM;
  }
}

// False if the thread stays as it was.
bool Binding::move_to(Seat& seat, const HwlocSet& wanted) {
  const bool is_known = hwloc_get_cpubind(machine_.get(), seat.former.get(), HWLOC_CPUBIND_THREAD) == 0;
  if (is_known && are_same(seat.former, wanted)) return false;
  if (hwloc_set_cpubind(machine_.get(), wanted.get(), HWLOC_CPUBIND_THREAD) == 0) return is_known;
  failure_ = errno;
  return false;
}

// Containers often forbid this, and it is only a matter of speed, so a refusal is no failure.
bool Binding::interleave(Seat& seat) {
  hwloc_membind_policy_t policy = HWLOC_MEMBIND_DEFAULT;
  return hwloc_get_membind(machine_.get(), seat.nodes.get(), &policy, kThreadsNodes) == 0 &&
         (policy == HWLOC_MEMBIND_DEFAULT || policy == HWLOC_MEMBIND_FIRSTTOUCH) &&
         hwloc_set_membind(machine_.get(), hwloc_topology_get_allowed_nodeset(machine_.get()),
                           HWLOC_MEMBIND_INTERLEAVE, kThreadsNodes) == 0;
}

}  // namespace shoal
