#include "parallel/rehearsal.hpp"

#include <algorithm>
#include <ctime>
#include <utility>
#include <vector>

#include "parallel/stages.hpp"

namespace shoal {

double Rehearsal::processor_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

Rehearsal::Rehearsal(int threads, double barrier_seconds, Clock clock)
    : Runtime(threads), barrier_seconds_(barrier_seconds), clock_(clock), since_(clock()) {}

void Rehearsal::catch_up() {
  const double now = clock_();
  const double seconds = now - std::exchange(since_, now);
  so_far_.work += seconds;
  so_far_.serial += seconds;
  so_far_.projected += seconds;
}

WorkAndSpan Rehearsal::take() {
  catch_up();
  return std::exchange(so_far_, {});
}

WorkAndSpan Rehearsal::measure(FunctionRef<void()> part) {
  const WorkAndSpan before = std::exchange(so_far_, {});
  part();
  const WorkAndSpan own = take();
  so_far_ = {before.work + own.work, before.serial, before.loops + own.loops, before.projected};
  return own;
}

void Rehearsal::end_loop(double seconds) {
  ++so_far_.loops;
  so_far_.projected += seconds + barrier_seconds_;
}

void Rehearsal::run(std::size_t tasks, TaskBody body) {
  catch_up();
  std::vector<double> free_at(std::min(tasks, static_cast<std::size_t>(threads())), 0);
  // Tasks with loops of their own compete for the threads. At worst, the others' work holds up the longest.
  double inner_work = 0;
  WorkAndSpan longest;
  for (std::size_t task = 0; task < tasks; ++task) {
    const auto first_free = std::ranges::min_element(free_at);
    const WorkAndSpan own = measure([&] { body(task, static_cast<int>(first_free - free_at.begin())); });
    *first_free += own.projected;
    inner_work += own.work - own.serial;
    if (own.projected > longest.projected) longest = own;
  }
  end_loop(std::ranges::max(free_at) + (inner_work - (longest.work - longest.serial)) / threads());
}

void Rehearsal::flow(Pipeline& pipeline) {
  catch_up();
  const double work_before = so_far_.work;
  // When each item's place in the pipeline is free for another.
  std::vector<double> free_at(Pipeline::kItemsOfThread * static_cast<std::size_t>(threads()), 0);
  double produced = 0;
  double consumed = 0;
  for (std::size_t item = 0;; ++item) {
    double& place = free_at[item % free_at.size()];
    Pipeline::Token token;
    produced = std::max(produced, place) + measure([&] { token = pipeline.produce(); }).projected;
    if (token.is_end()) break;
    const double transformed = produced + measure([&] { pipeline.transform(token); }).projected;
    consumed = std::max(consumed, transformed) + measure([&] { pipeline.consume(token); }).projected;
    place = consumed + measure([&] { pipeline.finish(token); }).projected;
  }
  end_loop(std::max({produced, std::ranges::max(free_at), (so_far_.work - work_before) / threads()}));
}

}  // namespace shoal
