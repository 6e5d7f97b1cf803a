// Made-up call records. People sit in circles, and circles in districts. Each person has a few regular
// contacts, a few people call far more than the rest, and calls follow the hours of the day. Over the
// days, districts come alive, fall silent, and grow together with a neighbour or apart from it.
//
// Any call is a function of the seed and its number, so calls can be made in parallel and without memory.
#pragma once

#include <cstdint>

#include "core/types.hpp"

namespace shoal {

struct CallOptions {
  Vertex people = 1000;
  std::uint64_t calls = 20000;
  std::uint32_t days = 30;
  std::uint64_t seed = 1;
};

struct Call {
  Vertex caller;
  Vertex callee;
  std::int64_t second;  // since the start; never falls as the number rises
  std::uint32_t duration;
};

class CallModel {
 public:
  explicit CallModel(const CallOptions& options);

  Call call(std::uint64_t number) const;

  // Nine digits that are this person's alone, and say nothing of who is near whom.
  std::uint64_t subscriber_number(Vertex person) const;

  // The truth at the end, as the first person of the area in which this one mostly calls, and of the circle.
  // kNone for someone who is silent then. An area of two districts has no circles.
  Vertex last_area_of(Vertex person) const;
  Vertex last_circle_of(Vertex person) const;

 private:
  struct Stretch {
    Vertex first;
    Vertex size;
  };

  Stretch district_of(Vertex person) const;
  Stretch calling_area(Vertex person, double progress) const;
  bool is_active(Vertex person, double progress) const;
  Vertex contact(Vertex person, std::uint64_t which, double progress) const;
  std::int64_t second_of(std::uint64_t number) const;

  CallOptions options_;
  Vertex pair_size_;
};

}  // namespace shoal
