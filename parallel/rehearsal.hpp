// A runtime that projects a job's time on more cores than there are. The job is cut up as for that many
// threads, and its tasks run one after the other on the caller, each timed by the processor time it takes.
//
// The projected time is then the span of the job: what lies outside loops counts in full, and a loop ends
// when its last thread would, if each task went to the thread that is free first. So a loop takes at least as
// long as its longest task, and gains no more than it has tasks. Each loop also pays for a barrier.
#pragma once

#include "parallel/runtime.hpp"

namespace shoal {

struct WorkAndSpan {
  // Seconds of all threads together, and those of them that lie outside any loop.
  double work = 0;
  double serial = 0;
  std::size_t loops = 0;
  // From start to end.
  double projected = 0;
};

class Rehearsal final : public Runtime {
 public:
  // A source of seconds, which tests replace.
  using Clock = double (*)();
  static double processor_seconds();

  Rehearsal(int threads, double barrier_seconds, Clock clock = processor_seconds);

  void run(std::size_t tasks, TaskBody body) override;
  void flow(Pipeline& pipeline) override;

  // Since it was made, or since the last call.
  WorkAndSpan take();

 private:
  void catch_up();
  // What a part of a loop takes, which is left out of the projection so far.
  WorkAndSpan measure(FunctionRef<void()> part);
  void end_loop(double seconds);

  double barrier_seconds_;
  Clock clock_;
  double since_;
  WorkAndSpan so_far_;
};

}  // namespace shoal
