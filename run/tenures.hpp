// When each vertex came to its community, and when it last had a row.
#pragma once

#include "core/archive.hpp"
#include "core/graph/batch.hpp"
#include "core/membership.hpp"
#include "io/table/rows.hpp"
#include "io/time/stamps.hpp"

namespace shoal {

class Tenures {
 public:
  // kNoStamp if it was before these were kept.
  Stamp joined(Vertex v) const { return v < slots_.size() ? slots_[v].joined : kNoStamp; }
  Stamp last_seen(Vertex v) const { return v < slots_.size() ? slots_[v].last_seen : kNoStamp; }
  std::size_t slots() const { return slots_.size(); }
  StampTexts texts(const Executor& executor, Zone zone) const;

  // Before any of those below is told of a new slot.
  void grow(const Executor& executor, Vertex slots) { extend(executor, slots_, slots, {}); }

  // Any number of threads may tell of rows. Times come in no order, and steps in turn.
  void note_row(Vertex v, Stamp stamp);
  void prefetch(Vertex v) const { prefetch_line(&slots_[v]); }

  void note_moves(const Executor& executor, std::span<const Membership> moves, Stamp stamp);
  void name_step(std::size_t step, std::string name);
  // For slots that go to other ids.
  void forget(const Executor& executor, std::span<const Vertex> slots);

  void serialize(Archive& archive);

 private:
  struct Tenure {
    Stamp joined = kNoStamp;
    Stamp last_seen = kNoStamp;
  };

  Stamp latest(const Executor& executor) const;

  Array<Tenure> slots_;
  // Snapshots go by the names of their files.
  std::vector<std::string> step_names_;
};

}  // namespace shoal
