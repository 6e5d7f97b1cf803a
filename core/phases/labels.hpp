// Labellings of vertices, and the volumes that go with them.
#pragma once

#include <array>
#include <span>
#include <utility>

#include "core/graph/graph.hpp"

namespace shoal {

// Labels from 0 to count - 1. A vertex that is in no set has kNone.
struct Grouping {
  Array<Label> of;
  Label count = 0;

  void transfer(Archive& archive) { archive(of, count); }
};

// The members of each set of a Grouping, ascending.
struct Members {
  Array<Vertex> vertices;
  Array<std::size_t> starts;

  std::span<const Vertex> of(Label set) const {
    return {vertices.begin() + starts[set], vertices.begin() + starts[set + 1]};
  }
};

// The summed degree of each label, and a supply of unused labels.
class Volumes {
 public:
  // Holds one task's additions back in a small cache, so that threads do not fight over the totals of
  // giant communities. All are made by the time it is destroyed.
  class Adder {
   public:
    explicit Adder(Volumes& volumes) : volumes_(volumes) {}
    Adder(const Adder&) = delete;
    Adder& operator=(const Adder&) = delete;
    ~Adder() {
      for (const Partial& partial : partials_) flush(partial);
    }

    void add(Label label, Ticks ticks) {
      Partial& partial = partials_[label % partials_.size()];
      if (partial.label != label) {
        prefetch_line(&volumes_[label]);
        flush(std::exchange(partial, {label, 0}));
      }
      partial.ticks += ticks;
    }

   private:
    struct Partial {
      Label label = 0;
      Ticks ticks = 0;
    };

    void flush(const Partial& partial) {
      if (partial.ticks != 0) atomics::add(volumes_[partial.label], partial.ticks);
    }

    Volumes& volumes_;
    std::array<Partial, 1024> partials_{};
  };

  Volumes() = default;
  explicit Volumes(Array<Ticks> ticks) : ticks_(std::move(ticks)) {}
  Volumes(const Executor& executor, const Graph& graph, std::span<const Label> labels, Label count);

  Label size() const { return static_cast<Label>(ticks_.size()); }
  const Ticks* data() const { return ticks_.data(); }
  Ticks& operator[](Label label) { return ticks_[label]; }
  Ticks operator[](Label label) const { return ticks_[label]; }

  void transfer(Ticks ticks, Label from, Label to) {
    atomics::add(ticks_[from], -ticks);
    atomics::add(ticks_[to], ticks);
  }

  // Neither of these is for parallel use.
  Label take_label() {
    if (!unused_.empty()) return unused_.pop_back();
    ticks_.push_back(0);
    return size() - 1;
  }
  void give_back(Label label) { unused_.push_back(label); }

  void transfer(Archive& archive) { archive(ticks_, unused_); }

 private:
  Array<Ticks> ticks_;
  Array<Label> unused_;
};

// Each vertex that has edges is its own label, and the others have kNone.
Array<Label> linked_singletons(const Executor& executor, const Graph& graph);

// Closes the gaps between the labels in use, all below `label_space`, and keeps their order.
Grouping renumber(const Executor& executor, Array<Label> labels, std::size_t label_space);

// Gives each present vertex that has kNone a new set, and takes absent ones out of theirs.
Grouping complete(const Executor& executor, const Graph& graph, Array<Label> labels, Label label_space);

// The sets of vertices that are together in both.
Grouping intersect(const Executor& executor, const Grouping& a, const Grouping& b);

// Each vertex gets the label that `outer` has for its own.
Array<Label> compose(const Executor& executor, std::span<const Label> inner, std::span<const Label> outer);

Members list_members(const Executor& executor, const Grouping& grouping);

Array<Vertex> vertices_with_edges(const Executor& executor, const Graph& graph);
Array<Ticks> copy_degrees(const Executor& executor, const Graph& graph);

}  // namespace shoal
