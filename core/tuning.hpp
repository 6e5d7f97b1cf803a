// The constants that trade time against quality, each with its reason. Changing one may change results,
// but never a guarantee. Sizes that tell large graphs from small go through Executor::grain(), so that
// tests can reach both sides with small inputs.
#pragma once

#include <cstddef>
#include <cstdint>

namespace shoal::tuning {

// ---- Static detection

// Up to this many arcs a pass takes a fraction of a second, and thoroughness is worth its price.
inline constexpr std::size_t kLargeGraphArcs = std::size_t{1} << 22;

// Passes by default and at the best effort. Later ones add next to nothing.
inline constexpr int kUsualPasses = 2;
inline constexpr int kThoroughPasses = 6;

// Most of what a further pass would gain lies with groups, whose graph costs a fraction. So that graph has up
// to this many passes within one, until a pass gains less than this.
inline constexpr int kRepeats = 3;
inline constexpr double kNegligibleRepeat = 5e-5;

// Small communities come out of one pass within 0.2% of what three find, so a graph counts as this much
// larger.
inline constexpr std::size_t kThriftForSmallSets = 8;

// A pass that gains less modularity than this is the last, since the next would gain less still.
inline constexpr double kNegligiblePass = 1e-5;

// No search from singletons can gain more than 1. The first day of a log is often little more than a forest,
// and gets this far at once.
inline constexpr double kNearlyPerfect = 0.998;

// Core groups are what this many fast passes agree on, by default and at the best effort. By default a graph
// of more arcs than this does without.
inline constexpr std::size_t kUsualEnsemble = 2;
inline constexpr std::size_t kThoroughEnsemble = 4;
inline constexpr std::size_t kMostArcsForEnsemble = 2'800'000;

// Each partition that a search with a time limit keeps takes four bytes a vertex.
inline constexpr double kLargestPopulation = 64;
// Passes on the groups that two parents agree on, which together cost less than one on the whole graph.
inline constexpr int kCrossingAttempts = 3;

// Local moving ends with a sweep that adds less than this share of the sweeps' gain so far. Leiden can
// stop early, since what is left undone going up is cheaper to do going down. Louvain has no way down.
inline constexpr double kLeidenStop = 0.06;
inline constexpr double kLargeGraphStop = 0.12;
inline constexpr double kFastLeidenStop = 0.25;
inline constexpr double kLouvainStop = 1e-3;
// It also ends with a sweep that adds this little modularity.
inline constexpr double kNegligibleSweep = 1e-6;
inline constexpr double kNegligibleFastSweep = 1e-4;
// Groups inside a community only have to be good enough to be moved as one.
inline constexpr double kGroupingStop = 0.02;

// Parallel moves can undo each other, so sweeps are limited in number as well.
inline constexpr int kMostSweeps = 64;
// Going up, more than these add under 0.0002 to the modularity in the end.
inline constexpr int kFastSweeps = 2;
inline constexpr int kLargeGraphSweeps = 3;

// ---- Sharing out the work

// Arcs in a task: enough to hide the cost of handing it out, and few enough to balance the load.
inline constexpr std::size_t kArcsInTask = 8192;

// Up to this many arcs, two passes side by side, on a thread each, beat one after the other on two threads.
inline constexpr std::size_t kMostArcsSideBySide = std::size_t{1} << 20;

// Each replica replays every move, which costs a twenty-fifth of making it. With more vertices than this,
// threads seldom meet on a cache line anyway.
inline constexpr std::size_t kMostReplicas = 8;
inline constexpr std::size_t kMostReplicatedVertices = std::size_t{1} << 19;
// A replica is about this far behind each of the others, which must be a small part of the sweep.
inline constexpr std::size_t kArcsBetweenExchanges = kArcsInTask / 2;
inline constexpr std::size_t kLeastTasksOfReplica = 8;

// Rounds in a deterministic sweep. With fewer, neighbours too often decide at once and swap places.
inline constexpr std::size_t kRounds = 32;

// A longer list is cut into stretches, so that a round's rows lie close together. Neighbours then
// mostly fall into different stretches, and a quarter of the rounds will do.
inline constexpr std::size_t kLeastStretch = std::size_t{1} << 16;
inline constexpr std::size_t kMostStretches = 32;

// Up to this many vertices, rounds would be too short to share out, and the vertices go one at a time.
// A permanence move reaches two steps, so decisions against frozen state go stale sooner.
inline constexpr std::size_t kShortSweep = 2048;
inline constexpr std::size_t kShortPermanenceSweep = 4096;

// A row or group is rated by all threads if it has this many arcs, and more than one in kMostHubs of
// all. Less would not keep the other threads waiting.
inline constexpr std::size_t kLeastHubArcs = std::size_t{1} << 16;
inline constexpr std::size_t kMostHubs = 1024;

// A thread may hold back one part in this many of a community's volume, which hardly alters a gain.
inline constexpr std::int64_t kHeldBackShare = 1024;

// A level of --levels is kept only if it cuts the communities that it divides into this many parts.
inline constexpr std::size_t kMostLevels = 5;
inline constexpr double kFewestParts = 3;

// ---- Tracking: every step

// From this turnover of the weight, the old communities are a worse start than none.
inline constexpr double kReplacement = 0.6;

// A vertex must gain this share of its degree. Changing community for next to nothing would cost time, and
// read as news.
inline constexpr double kLeastVertexGain = 0.005;

// However thin its margin, a vertex has the slack for one change in this many arcs. That bounds the
// arcs that are read for each change.
inline constexpr double kArcsPerChange = 48;

// Repairing the trees costs, for each orphan, about as much as planting them anew does for this many members.
inline constexpr std::size_t kMembersPerRepair = 24;

// A piece that joins a community can leave another piece behind. Each round has far fewer than the last.
inline constexpr int kMostRoundsOfPieces = 3;

// ---- Tracking: renewing communities. Churn is a share of a community's volume, and credit of the graph's.

// A lost inner edge counts this many times, since that is what most often makes a community ripe for
// splitting.
inline constexpr std::int64_t kInnerLossChurn = 4;

// A community is renewed at any change if it has only this many arcs,
inline constexpr double kTinyCommunityArcs = 64;
// and at once if one batch causes this churn in it, and this many times the share of the graph that it
// changes.
inline constexpr double kSuddenChurn = 0.15;
inline constexpr double kSuddenAgainstGraph = 16;
// Others wait for their turn from this churn on.
inline constexpr double kStaleChurn = 0.1;

// In a large graph, a handful of chance edges makes it pay to merge two communities of thousands. A renewal
// keeps groups together only for this share of the smaller one's volume, which is the most that it can lose.
inline constexpr double kLeastBond = 0.0005;

// The credit for a batch that changes a share of the edges, which keeps a log of calls above a fresh
// detection at a quarter of the step's time. Small batches cost more an edge anyway, and get more for each.
// There is also the share's fourth power, which makes a whole pass of a whole change.
inline constexpr double kRenewalPerChange = 0.4;
inline constexpr double kMostRenewalForChange = 0.035;
inline constexpr double kRenewalPerRootOfChange = 0.01;
inline constexpr double kRenewedArcsPerStep = 256;

// A renewal's yield is its gain in modularity, as if the whole graph had gained at its rate. It uses up its
// size in credit, but more for a poor yield and less for a good one. So effort goes where it pays.
inline constexpr double kPoorYield = 0.0008;
inline constexpr double kDearestRenewal = 8;
inline constexpr double kGoodYield = 0.01;
inline constexpr double kCheapestRenewal = 1.0 / 16;

// A day of calls always leaves something to gain among circles, and most of it is noise that the next day
// undoes. So after a large batch their yield counts this much, and even tiny ones wait for their turn.
inline constexpr double kYieldShareOfSmallSets = 0.35;

// After a batch of this share, the whole graph has a pass if the credit nearly covers it, or if the renewal
// of a part has this yield. In the first days of a log, the communities are not yet those that will
// last.
inline constexpr double kLargeBatch = 0.1;
inline constexpr double kWholePassCredit = 0.6;
inline constexpr double kYieldForWholePass = 0.02;

// Where decay alone changes the best partition, the whole graph has a pass after this many half-lives, in
// which weights lose 2%.
inline constexpr double kHalfLivesPerWholePass = 1.0 / 32;

// ---- Tracking: rivals. Gains are shares of the modularity, and changes shares of the graph.

// Up to this many arcs a search takes milliseconds. Beyond, searches get rarer with the square of the size.
inline constexpr std::size_t kSmallGraphArcs = std::size_t{1} << 18;

// At the most. With these, real logs take about as long as one of Leiden's passes every few steps.
inline constexpr double kSearchesPerChange = 16;
inline constexpr double kMostSearchesPerStep = 0.5;
inline constexpr double kMostSearchCredit = 3;

// A search costs one credit while searches gain this much, and more or less as they gain less or more.
inline constexpr double kFairSearchGain = 0.009;
inline constexpr double kDearestSearch = 2.5;
inline constexpr double kCheapestSearch = 0.8;

// A search is made when it is expected to gain this much: by what recent ones gained for the change before
// them, with a floor since luck varies, and by this share of any fall in modularity since the last.
inline constexpr double kWorthASearch = 0.0145;
inline constexpr double kLeastGainPerChange = 0.04;
inline constexpr double kRecoverableFall = 0.5;

// The gain that a rival needs for moving every vertex; for moving fewer, in proportion.
inline constexpr double kPriceOfMoving = 0.007;
inline constexpr double kLeastGainInSearch = 0.002;

}  // namespace shoal::tuning
