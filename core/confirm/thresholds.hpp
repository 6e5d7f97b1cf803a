// What it takes to confirm a change. These are properties of people, not of one log: every pace is learnt.
// docs/confirm.md gives the precision and recall that they lead to.
#pragma once

namespace shoal::confirm {

// ---- The evidence that each kind needs, in nats. Chance has more tries at some kinds than at others.

inline constexpr double kMoveNats = 7;
inline constexpr double kMergeNats = 10;
inline constexpr double kSplitNats = 9;
// By the number's pace, and by its ties.
inline constexpr double kSilenceNats = 9;
inline constexpr double kSilenceTieNats = 8;
// This one is against all other explanations together, each weighed by how common it is.
inline constexpr double kSuccessionNats = 2;

// ---- Shared by several tests

// The chance that a tie begins or ends, within the days kept, for a reason of its own.
inline constexpr double kTieChange = 0.06;

// A change of circles must have lasted this many days, and concern this many people on each side.
inline constexpr int kLeastDays = 3;
inline constexpr unsigned kLeastSideSize = 3;

// Two sides are one community if they have this share of the contacts across that they would if sides did not
// matter.
inline constexpr double kMixed = 0.4;

// Others may still try a number that has been given up, on this many days.
inline constexpr int kMostStrays = 2;

}  // namespace shoal::confirm
