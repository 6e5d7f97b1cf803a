// Where the threads of a run may run, and where their new memory goes, through hwloc.
//
// A runtime's threads may be the host's too. So they are bound as they come to our work, and put back as they
// leave it, unless the user has asked for places.
#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <vector>

#include "parallel/thread_settings.hpp"

struct hwloc_topology;
struct hwloc_bitmap_s;

namespace shoal {

// Of hardware threads, or of memory nodes.
class HwlocSet {
 public:
  explicit HwlocSet(const Place& place = {});
  hwloc_bitmap_s* get() const { return bits_.get(); }

 private:
  std::unique_ptr<hwloc_bitmap_s, void (*)(hwloc_bitmap_s*)> bits_;
};

class Binding {
 public:
  struct Plan {
    // For each worker. Without any, the others go wherever the caller may run at the time.
    std::vector<Place> places;
    // Otherwise worker 0, who is the caller, stays where it is.
    bool binds_caller = false;
    // Any thread may read any label, so on several memory nodes all arrays are spread over them page by page.
    // A thread that has a memory policy already keeps it.
    bool interleaves = false;
  };

  Binding(std::shared_ptr<hwloc_topology> machine, int threads, const Plan& plan);

  // By the thread that is this worker. Pairs of these may nest.
  void enter(int worker) noexcept;
  void leave(int worker) noexcept;

  // By a worker that may have stayed since the caller's last call.
  void catch_up(int worker) noexcept;

  class Stay {
   public:
    // A null binding is allowed.
    Stay(Binding* binding, int worker) : binding_(binding), worker_(worker) {
      if (binding_ != nullptr) binding_->enter(worker_);
    }
    Stay(const Stay&) = delete;
    Stay& operator=(const Stay&) = delete;
    ~Stay() {
      if (binding_ != nullptr) binding_->leave(worker_);
    }

   private:
    Binding* binding_;
    int worker_;
  };

  // Until the threads that have to be put back have left, which idle ones do at once.
  void wait_until_restored() const;

  // The system's reason, as errno, if a thread could not be bound. Otherwise 0.
  int failure() const { return failure_; }

 private:
  struct alignas(128) Seat {
    HwlocSet former;
    HwlocSet nodes;
    const HwlocSet* followed = nullptr;
    int depth = 0;
    bool was_moved = false;
    bool was_interleaved = false;
  };

  void note_callers_affinity(Seat& seat);
  bool move_to(Seat& seat, const HwlocSet& wanted);
  bool interleave(Seat& seat);

  std::shared_ptr<hwloc_topology> machine_;
  bool binds_caller_;
  bool interleaves_;
  std::vector<HwlocSet> places_;
  std::vector<Seat> seats_;
  // Each affinity that the caller has had. None is changed, since a worker may still be reading it.
  std::deque<HwlocSet> affinities_;
  std::atomic<const HwlocSet*> callers_affinity_ = nullptr;
  std::atomic<int> to_be_restored_ = 0;
  std::atomic<int> failure_ = 0;
};

}  // namespace shoal
