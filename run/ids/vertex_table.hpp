// Which slot of the graph each id has. Newcomers get their slots in the order of their ids, so the
// numbering depends on who appears in which step, and not on the order of rows or on threads.
#pragma once

#include <span>

#include "io/text/names.hpp"
#include "run/ids/slot_index.hpp"

namespace shoal {

class VertexTable {
 public:
  VertexTable() = default;

  // From saved names() and free_slots(). Throws Archive::Unsound.
  VertexTable(const Executor& executor, Array<Name> names, Array<Vertex> free_slots);

  Vertex slots() const { return static_cast<Vertex>(names_.size()); }
  Name name_of(Vertex v) const { return names_[v]; }
  // By slot, with kNoName in a free one.
  std::span<const Name> names() const { return names_; }

  // kNone if the id has no slot.
  Vertex find(Name name) const {
    if (name < direct_.size()) return direct_[name];
    return index_.find(name);
  }

  // The slot of each of `ids`, after making one for each that had none. Adds the new slots to `fresh`.
  Array<Vertex> admit(const Executor& executor, const Names& names, std::span<const Name> ids,
                      Array<Vertex>& fresh);

  // Frees the slots for other ids.
  void release(const Executor& executor, std::span<const Vertex> slots);

  // The last is the next to be given out.
  const Array<Vertex>& free_slots() const { return free_; }

 private:
  std::size_t look_up(const Executor& executor, std::span<const Name> ids, Array<Vertex>& slots) const;
  void prefetch(Name name) const {
    name < direct_.size() ? prefetch_line(&direct_[name]) : index_.prefetch(name);
  }
  void enter(Vertex v);
  void rebuild_index(const Executor& executor);

  Array<Name> names_;  // kNoName in a free slot
  Array<Vertex> free_;
  // Where ids are numbered from about 0 without many gaps, they index this table, and the rest are hashed.
  Array<Vertex> direct_;
  SlotIndex index_{Executor(), 0};
  std::size_t hashed_ = 0;
};

}  // namespace shoal
