"""Nested communities beside graspologic-native, on a society, and through networkx."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import Any

import graspologic_native
import networkx as nx
import numpy as np
import pandas as pd
import shoal
from harness import Bench, Row, data_folder, read_pairs, show, spread, write_rows
from sklearn.metrics import adjusted_rand_score

BATCH, LEAF_SIZE, LEVELS = 100, 10, 3
MONTH = ("--every", "1d", "--window", "30d")
Pairs = np.ndarray[Any, Any]


@dataclass
class Stream:
    """Nine tenths of the edges, then batches of additions and removals, and the graph at the end."""

    base: Pairs
    batches: list[tuple[Pairs, Pairs]]
    end: Pairs

    @classmethod
    def of(cls, edges: Pairs, removes: bool, seed: int) -> "Stream":
        first = len(edges) * 9 // 10
        # Each of the first edges is as likely to go.
        gone = np.random.default_rng(seed).permutation(first)[: len(edges) - first if removes else 0]
        starts = range(0, len(edges) - first, BATCH)
        batches = [(edges[first:][at : at + BATCH], edges[gone[at : at + BATCH]]) for at in starts]
        return cls(edges[:first], batches, np.delete(edges, gone, axis=0))


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def _as_texts(edges: Pairs) -> list[tuple[str, str, float]]:
    return [(str(u), str(v), 1.0) for u, v in edges.tolist()]


def _cuts(leaves: "pd.Series[Any]", tree: pd.DataFrame) -> list["pd.Series[Any]"]:
    """Each vertex's community at each level from the top, or its leaf if that is higher."""
    nodes = tree.set_index("community")
    cuts = [leaves]
    for level in range(tree.level.max(), 0, -1):
        cut = cuts[0]
        cuts.insert(0, cut.where(cut.map(nodes.level) < level, cut.map(nodes.parent)).astype(np.int64))
    return cuts


def _cuts_of(found: Any) -> list["pd.Series[Any]"]:
    return _cuts(found.membership.set_index("vertex").community, found.tree)


def _modularity(edges: Pairs, cut: "pd.Series[Any]") -> float:
    ends = cut.reindex(edges.reshape(-1)).to_numpy().reshape(-1, 2)
    shares = np.unique(ends, return_counts=True)[1] / ends.size
    return float((ends[:, 0] == ends[:, 1]).mean() - (shares**2).sum())


def _in_large_leaves(leaves: "pd.Series[Any]") -> int:
    sizes = leaves.value_counts()
    return int(sizes[sizes > 2 * LEAF_SIZE].sum())


def _peer(edges: list[tuple[str, str, float]], seed: int) -> Any:
    return graspologic_native.hierarchical_leiden(edges, max_cluster_size=LEAF_SIZE, seed=seed)


def _changed_shares(bench: Bench, stream: Stream) -> "pd.Series[float]":
    """Of the communities after each batch, those that are new or have other members."""
    base = write_rows(bench.work / "nested-base.txt", pd.DataFrame(stream.base))
    changes = bench.work / "nested-changes.txt"
    changes.write_text(
        "".join(
            f"{step} {sign} {u} {v}\n"
            for step, (added, removed) in enumerate(stream.batches, 1)
            for sign, pairs in (("-", removed), ("+", added))
            for u, v in pairs.tolist()
        )
    )
    folder = bench.shoal("track", base, "--changes", changes, "--nested", "--seed", bench.seed).folder
    rows = pd.read_csv(folder / "communities.csv")
    growth = (rows["size"] == rows.joiners - rows.leavers).astype(int) - (rows["size"] == 0)
    living = growth.groupby(rows.step).sum().cumsum()
    return (((rows.joiners + rows.leavers > 0) & (rows["size"] > 0)).groupby(rows.step).sum() / living).iloc[
        1:
    ]


def _follow(bench: Bench, name: str, stream: Stream) -> Iterator[Row]:
    tracker = shoal.Tracker(nested=True, leaf_size=LEAF_SIZE, threads=bench.threads, seed=bench.seed)
    tracker.update(added=stream.base)
    batches = [[list(map(tuple, pairs.tolist())) for pairs in batch] for batch in stream.batches]
    update = mean(_timed(lambda batch=batch: tracker.update(*batch).dirty)[0] for batch in batches)  # type: ignore[misc]
    peer_seconds, peer = _timed(partial(_peer, _as_texts(stream.end), bench.seed))
    rows = pd.DataFrame(
        [(int(row.node), row.cluster, row.level, row.is_final_cluster) for row in peer],
        columns=["vertex", "cluster", "depth", "is_leaf"],
    ).set_index("vertex")
    kept = _cuts_of(tracker)
    seeds = range(bench.seed, bench.seed + bench.repeats)
    fresh = [
        _cuts_of(shoal.detect(stream.end, nested=True, seed=seed, threads=bench.threads)) for seed in seeds
    ]

    def at_level(cuts: list["pd.Series[Any]"], level: int) -> float:
        return _modularity(stream.end, cuts[min(level, len(cuts) - 1)])

    afresh = [median(at_level(cuts, level) for cuts in fresh) for level in range(LEVELS)]
    shares = _changed_shares(bench, stream)
    yield (
        name,
        f"{shares.mean():.2%}, {shares.max():.1%}",
        f"{1000 * update:.2f}",
        f"{peer_seconds / update:.0f}",
        ", ".join(f"{at_level(kept, level) / afresh[level]:.1%}" for level in range(LEVELS)),
        f"{afresh[0]:.4f}, {_modularity(stream.end, rows[rows.depth == 0].cluster):.4f}",
        f"{_in_large_leaves(kept[-1]):,}, {_in_large_leaves(rows[rows.is_leaf].cluster):,}",
    )


def _build(bench: Bench, name: str, edges: Pairs) -> Row:
    texts = _as_texts(edges)

    def first_step(seed: int) -> object:
        return shoal.Tracker(nested=True, threads=bench.threads, seed=seed).update(added=edges)

    sides: list[Callable[[int], object]] = [
        partial(_peer, texts),
        first_step,
        lambda seed: shoal.hierarchical_leiden(texts, max_cluster_size=LEAF_SIZE, seed=seed),
    ]
    turns = [[_timed(partial(side, bench.seed + turn))[0] for side in sides] for turn in range(bench.repeats)]
    ratios = (spread((turn[0] / turn[at] for turn in turns), ".1f") for at in (1, 2))
    return name, spread(turn[0] for turn in turns), *ratios


def _graphs(bench: Bench, data: Path | None) -> Iterator[tuple[str, Pairs]]:
    shuffled = np.random.default_rng(bench.seed).permutation
    if data is None:
        yield "gsm", shuffled(read_pairs(bench.workload("gsm", scale=0.1) / "base.txt").to_numpy())
        return
    if bench.chosen(["trees", "facebook"]):
        yield "Facebook", read_pairs(data / "temporal/facebook.dat").to_numpy()
    if bench.chosen(["trees", "dblp"]):
        yield "dblp", shuffled(read_pairs(data / "static/dblp.csv.gz").to_numpy())


def _society(bench: Bench) -> Iterator[Row]:
    log = bench.society()
    days = sorted((log / "calls").iterdir())

    def index_against(name: str, found: "pd.Series[Any]") -> float:
        truth = pd.read_csv(log / name, dtype={"vertex": str}).set_index("vertex").community
        both = truth.index.intersection(found.index)
        return float(adjusted_rand_score(truth[both], found[both]))

    def track(*options: str) -> tuple[float, float, float]:
        outcome = bench.shoal("track", *days, *MONTH, "--circles", *options)
        found = shoal.load(outcome.folder)
        cuts = _cuts_of(found) if "--nested" in options else [found.membership.set_index("vertex").community]
        towns = max(index_against("towns.csv", cut) for cut in cuts)
        return (
            float(outcome.steps.update_seconds.tail(30).mean()),
            index_against("circles.csv", cuts[-1]),
            towns,
        )

    for options in ((), ("--confirm",)):
        turns = [(track(*options), track(*options, "--nested")) for _ in range(bench.repeats)]
        yield (
            " ".join(("--circles", *options)),
            *(f"{median(turn[side][1] for turn in turns):.3f}" for side in (0, 1)),
            spread((nested[2] for _, nested in turns), ".3f"),
            spread((nested[0] / flat[0] for flat, nested in turns), ".2f"),
        )


def _through_networkx(bench: Bench, data: Path) -> Iterator[Row]:
    graph = nx.Graph(read_pairs(data / "static/dblp.csv.gz").to_numpy().tolist())
    nx.config.cache_converted_graphs = False
    louvain = partial(nx.community.louvain_communities, graph, seed=bench.seed)
    for backend in ("networkx", "shoal"):
        runs = bench.repeated(partial(_timed, partial(louvain, backend=backend)), 10)
        yield backend, spread(seconds for seconds, _ in runs), nx.community.modularity(graph, runs[0][1])


def run(bench: Bench) -> None:
    data = data_folder()
    if graphs := list(_graphs(bench, data)):
        header = ("Graph", "graspologic, s", "Times faster: a Tracker's first step", "hierarchical_leiden")
        show(
            "Building a tree (target: 5)",
            header,
            (_build(bench, name, edges[: len(edges) * 9 // 10]) for name, edges in graphs),
        )
        columns = (
            "Graph",
            "Communities that change: mean, worst",
            "An update, ms",
            "Times faster than graspologic",
            "Of a fresh tree's modularity, levels 0 to 2",
            "Top level afresh, and graspologic's",
            "Vertices in leaves over 20, and graspologic's",
        )
        streams = (
            (f"{name}, {'exchanging' if removes else 'growing'}", Stream.of(edges, removes, bench.seed))
            for name, edges in graphs
            for removes in (False, True)
        )
        show(
            "Batches of 100",
            columns,
            (row for name, stream in streams for row in _follow(bench, name, stream)),
        )
    if bench.chosen(["society"]):
        titles = (
            "Options",
            "Circles' index",
            "With --nested",
            "Best level's index with the towns",
            "A step, times as dear",
        )
        show("A society (targets: 0.95 and 1.5)", titles, _society(bench))
    if data and bench.chosen(["networkx"]):
        show(
            "louvain_communities on dblp (target: 15 times)",
            ("Back end", "Seconds", "Modularity"),
            _through_networkx(bench, data),
        )
