// The rows that one step has put into a window, packed to about four bytes each.
#pragma once

#include <span>

#include "core/types.hpp"
#include "io/state/sections.hpp"
#include "io/time/zone.hpp"

namespace shoal {

// A row of a log that has had its step, or the sum of a pair's rows that will leave the window together.
struct Contact {
  Vertex u;
  Vertex v;
  Micros time;
  double weight;
};

class Cohort {
 public:
  Cohort() = default;

  // At least one contact, ordered by time. They pack best if they are also ordered by `u`.
  Cohort(const Executor& executor, std::span<const Contact> contacts);

  // Its contacts stay in the file until they leave the window. Throws Archive::Unsound.
  Cohort(const Executor& executor, StoredSection stored);

  const std::optional<StoredSection>& stored() const { return stored_; }

  std::size_t size() const { return size_; }
  Micros earliest() const { return earliest_; }
  Micros latest() const { return latest_; }
  std::size_t bytes() const;

  // Throws Archive::Unsound if loaded bytes make no sense, or name a vertex from `slots` on.
  Array<Contact> unpack(const Executor& executor, Vertex slots) const;

  // For one that is not stored.
  void serialize(Archive& archive);

 private:
  std::uint64_t size_ = 0;
  Micros earliest_ = 0;
  Micros latest_ = 0;
  std::vector<Array<char>> chunks_;
  std::optional<StoredSection> stored_;
};

}  // namespace shoal
