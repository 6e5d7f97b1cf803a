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

// Their pass goes no higher once a level of this many arcs has left this share of its vertices apart.
inline constexpr std::size_t kLeastArcsToSpareALevel = std::size_t{1} << 17;
inline constexpr double kFinalShareOfSmallSets = 0.9;

// A pass that gains less modularity than this is the last, since the next would gain less still.
inline constexpr double kNegligiblePass = 1e-5;

// No search from singletons can gain more than 1. The first day of a log is often little more than a forest,
// and gets this far at once.
inline constexpr double kNearlyPerfect = 0.998;

// Core groups are what this many fast passes agree on, by default and at the best effort. By default a graph
// of more arcs than this does without.
inline constexpr std::size_t kUsualEnsemble = 2;
inline constexpr std::size_t kThoroughEnsemble = 4;
inline constexpr std::size_t kMostArcsForEnsemble = 2'200'000;

// Beyond this many, by plain modularity, those passes end sooner and one full pass follows. That saves a
// quarter of the time, and costs up to 0.0005.
inline constexpr std::size_t kMostArcsAtLeisure = std::size_t{1} << 17;
inline constexpr double kNegligibleSweepOfEnsemble = 2e-3;

// Up to this many arcs a fast search can beat the default by luck, so the default runs one too.
inline constexpr std::size_t kMostArcsForLuck = std::size_t{1} << 14;
inline constexpr std::size_t kMostArcsForLuckyCircles = std::size_t{1} << 17;

// Each partition that a search with a time limit keeps takes four bytes a vertex.
inline constexpr double kLargestPopulation = 64;
// Passes on the groups that two parents agree on, which together cost less than one on the whole graph.
inline constexpr int kCrossingAttempts = 3;

// A level of more arcs than this starts from stars. If they have more members than this on average, as in a
// web crawl, the level needs no sweep on the way up.
inline constexpr std::size_t kLeastArcsForStars = std::size_t{1} << 14;
inline constexpr std::size_t kAmpleStar = 4;

// Local moving ends with a sweep that adds less than this share of the sweeps' gain so far. Leiden can
// stop early, since what is left undone going up is cheaper to do going down. Louvain has no way down.
inline constexpr double kLeidenStop = 0.06;
inline constexpr double kLargeGraphStop = 0.12;
inline constexpr double kFastLeidenStop = 0.25;
inline constexpr double kLouvainStop = 1e-3;
// It also ends with a sweep that adds this little modularity.
inline constexpr double kNegligibleSweep = 1e-6;
inline constexpr double kNegligibleFastSweep = 1e-4;
inline constexpr double kNegligibleSweepAfterStars = 1e-3;
// Groups inside a community only have to be good enough to be moved as one.
inline constexpr double kGroupingStop = 0.02;

// Parallel moves can undo each other, so sweeps are limited in number as well.
inline constexpr int kMostSweeps = 64;
// Going up, more than these add under 0.0002 to the modularity in the end.
inline constexpr int kFastSweeps = 2;
inline constexpr int kLargeGraphSweeps = 3;
// Where modularity starts the search for circles. With less they come out a little worse than by the map
// equation alone.
inline constexpr int kStartingSweeps = 4;
inline constexpr double kStartingStop = 0.02;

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

// All threads together may hold back one part in this many of a community's volume, which hardly alters a
// gain.
inline constexpr std::size_t kHeldBackShare = 512;

// A level of --levels is kept only if it cuts the communities that it divides into this many parts.
inline constexpr std::size_t kMostLevels = 5;
inline constexpr double kFewestParts = 3;

// ---- Tracking. core/incremental/README.md shows what goes wrong without each. A batch's share is that of
// the graph which it changes, and a pass is one of Leiden's over the whole graph.

// From this turnover of the weight, the old communities are a worse start than none.
inline constexpr double kReplacement = 0.6;

// So they are if a graph that is not small, with fewer arcs a vertex than this, gains this share of its
// weight.
inline constexpr std::size_t kForestLikeDegree = 4;
inline constexpr double kOutgrowing = 0.2;

// The budget: a batch earns this many passes for its share.
inline constexpr double kPassesPerChange = 0.25;
// In a small graph, where a pass takes milliseconds, it earns this many more, up to one a step. In a larger
// graph, that one shrinks with the square of the size.
inline constexpr double kSmallPassesPerChange = 24;
inline constexpr std::size_t kSmallGraphArcs = std::size_t{1} << 18;
// A renewal earns a pass back for this gain in modularity.
inline constexpr double kGainOfAPass = 0.02;

// A community is renewed only after this share of its volume has changed, or nothing would be saved.
inline constexpr double kStaleChurn = 0.2;
// It is renewed at once, whatever that moves, if one batch changes half as much of it, and this many times
// the share that it changes of the graph.
inline constexpr double kStruckAgainstGraph = 16;
// Circles are compared with whole components, which takes a look at every vertex, after a batch of this
// share, and after any in a small graph.
inline constexpr double kShareToCompareComponents = 1.0 / 256;

// What a rival costs of the savings.
inline constexpr double kPassesForRival = 2;

// A vertex or a piece must gain this share of its volume. Changing community for next to nothing would cost
// time, and read as news.
inline constexpr double kPriceOfMoving = 0.003;
// With --confirm, real changes are placed by their evidence, so a vertex and a piece of a circle pay more.
inline constexpr double kSteadyVertexPrice = 0.1;
inline constexpr double kSteadyPiecePrice = 0.03;

// Pieces may bring a step's moves up to this many times the median of the last seven steps.
inline constexpr double kMostAgainstUsual = 1.25;
// A piece may go beyond that if it gains this much modularity for the batch's share, which is more than the
// next such batch would undo.
inline constexpr double kDecisiveGain = 0.02;
// So may one that gains this much, whatever the batch.
inline constexpr double kPlainToSee = 0.01;

// ---- Nested communities

inline constexpr std::uint32_t kUsualLeafSize = 10;
// A community loses its parts only at this share of the leaf size, so that one member who comes and goes does
// not make and end them each time.
inline constexpr double kSizeToRejoin = 0.75;

// At the top of a graph with more arcs than this, the renewals of one step tear away at most this share of
// the volume, or this many times the batch's share. A rival may otherwise move a tenth of the vertices, which
// changes half the tree. A community that merges keeps its parts, and counts with this share.
inline constexpr std::size_t kMostArcsToTearFreely = std::size_t{1} << 16;
inline constexpr double kMostTornAtTop = 0.001;
inline constexpr double kMostTornPerChange = 2;
inline constexpr double kMergedAsTorn = 0.02;

// A community is searched again when this share of its inner weight has changed. Towns are steadier than
// that.
inline constexpr double kStaleInTree = 0.15;
inline constexpr double kStaleGroupOfCircles = 0.5;
// A leaf of up to this size, which had no parts last time, is searched after any change.
inline constexpr std::uint32_t kAlwaysSearched = 64;

// A vertex that changes its part changes two communities at each level below too, so it must gain this share
// of its weight in the parent. A part that has come from another parent must gain this much to end in a
// merge.
inline constexpr double kPriceInTree = 0.25;
inline constexpr double kPriceOfEnding = 0.05;
// A vertex looks around only if the change is this share of its degree, so that a hub is not read for every
// edge.
inline constexpr double kLeastReasonToMove = 1.0 / 256;
// A search may tear from their parts the batch's share of the volume, this much for each that has changed
// since the last, and beyond that pieces that gain this much.
inline constexpr double kTornPerChurn = 0.025;
inline constexpr double kGainToTear = 0.1;
// Former communities are no start for a search if one of them has more than this share.
inline constexpr double kMostOfOnePart = 0.8;

// A community of more members than this, and more than one in kMostGiants of a level's work, gets all
// threads.
inline constexpr std::size_t kLeastGiant = std::size_t{1} << 16;
inline constexpr std::size_t kMostGiants = 4;

// A group of circles is divided only if the modularity is this much above a random graph's.
inline constexpr double kLeadOverChance = 0.1;

}  // namespace shoal::tuning
