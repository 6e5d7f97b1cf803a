"""Circles beside Infomap, and the other objectives beside leidenalg."""

import json
import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import igraph
import infomap
import leidenalg
import pandas as pd
from harness import Bench, Outcome, Row, call, data_folder, read_pairs, show, spread, write_rows
from night import LAST_STEPS, LOG_STEPS, LOG_WINDOW, days_of, group_last_window
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

Labels = dict[str, Any]
RUNS = 5
# On Wiki-Vote, leidenalg's own value varies by 3% between seeds.
OBJECTIVE_SEEDS = range(1, 10)
FITTING_ROUNDS = 12
# A log, the objective and its resolution.
TRACKED = (
    ("temporal/CollegeMsg.txt.gz", "cpm", 0.05),
    ("temporal/CollegeMsg.txt.gz", "directed", 1),
    ("temporal/CollegeMsg.txt.gz", "bipartite", 1),
    ("temporal/facebook.dat", "cpm", 0.05),
    ("temporal/facebook.dat", "directed", 1),
    ("temporal/facebook.dat", "bipartite", 1),
)
STATIC = (
    ("static/email-Enron.txt.gz", "cpm", 0.05),
    ("static/hep-th.net.gz", "cpm", 0.01),
    ("static/Wiki-Vote.txt", "directed", 1),
    ("static/hep-th.net.gz", "directed", 1),
    ("static/Wiki-Vote.txt", "bipartite", 1),
    ("static/hep-th.net.gz", "bipartite", 1),
)


def _labels(path: Path) -> Labels:
    rows = pd.read_csv(path, dtype=str)
    return dict(zip(rows.iloc[:, 0], rows.iloc[:, 1], strict=True))


def _paired(found: Labels, truth: Labels) -> tuple[list[Any], list[Any]]:
    both = [vertex for vertex in truth if vertex in found]
    return [found[vertex] for vertex in both], [truth[vertex] for vertex in both]


def _infomap(edges: Path, seed: int = 1) -> tuple[float, Labels]:
    """From rows of two ids and a weight. Building its network is not timed."""
    rows = pd.read_csv(edges, sep=" ", header=None, dtype={0: str, 1: str})
    ends, ids = pd.factorize(pd.concat([rows[0], rows[1]]))
    peer: Any = infomap.Infomap(two_level=True, silent=True, seed=seed)
    peer.add_links(zip(ends[: len(rows)].tolist(), ends[len(rows) :].tolist(), rows[2].tolist(), strict=True))
    start = time.perf_counter()
    peer.run()
    seconds = time.perf_counter() - start
    return seconds, {ids[node]: module for node, module in peer.get_modules().items()}


def _at_fitted_resolution(bench: Bench, edges: Path, seed: int = 1) -> tuple[float, Labels]:
    """The other way to do without a parameter (Newman 2016).

    Detects, fits a planted partition to the result, and detects again at the resolution that the fit implies.
    """
    rows = pd.read_csv(edges, sep=" ", header=None, dtype={0: str, 1: str})
    resolution, seconds, total = 1.0, 0.0, rows[2].sum()
    for _ in range(FITTING_ROUNDS):
        run = bench.shoal("detect", edges, "--resolution", resolution, "--seed", seed)
        found, seconds = _labels(run.folder / "membership.csv"), seconds + run.first_seconds
        ends = [rows[column].map(found) for column in (0, 1)]
        volumes = pd.concat([rows[2], rows[2]]).groupby(pd.concat(ends).to_numpy()).sum()
        inner, by_chance = rows[2][ends[0] == ends[1]].sum() / total, ((volumes / 2 / total) ** 2).sum()
        within, between = inner / by_chance, (1 - inner) / (1 - by_chance)
        before, resolution = resolution, (within - between) / math.log(within / between)
        if math.isclose(before, resolution, rel_tol=0.02):
            break
    return seconds, found


def _rings_found(found: Labels, rings: Labels, share: float) -> int:
    """A ring counts if its members are all in one community, and make this share of it.

    Few have no one else: a stranger whose only call came from a ring has nowhere else to go.
    """
    homes = pd.Series(found)
    sizes = homes.value_counts()
    members = pd.Series(rings).loc[lambda ring: ring.index.isin(homes.index)]
    return sum(
        homes[own].nunique() == 1 and len(own) >= share * sizes[homes[own[0]]]
        for own in members.groupby(members).groups.values()
    )


def _changed_ids(tracked: Outcome) -> float:
    """The share of people present on two days running who change their community's id, in the last steps."""
    moves = pd.read_csv(tracked.folder / "moves.csv", dtype={"vertex": str})
    moves["before"] = moves.groupby("vertex").community.shift()
    last = tracked.steps.tail(LAST_STEPS)
    changed = moves[(moves.step >= last.step.iloc[0]) & moves.before.notna() & moves.community.notna()]
    return float(len(changed) / last.vertices.sum())


def _calls(bench: Bench, ageing: str, with_peer: bool) -> Iterator[Row]:
    edges = bench.work / "window.txt"
    group_last_window(bench, ageing, edges)
    truth, rings = (_labels(bench.calls() / name) for name in ("circles.csv", "rings.csv"))

    def row(name: str, seconds: Iterable[float], found: Labels, changed: str = "") -> Row:
        return (
            name,
            spread(seconds),
            adjusted_rand_score(*_paired(found, truth)),
            _rings_found(found, rings, 1),
            _rings_found(found, rings, 0.75),
            changed,
        )

    command = ("track", *days_of(bench), "--every", "1d", *ageing.split(), "--circles")
    runs = bench.repeated(partial(bench.shoal, *command))
    steps = (run.steps.update_seconds.tail(LAST_STEPS).mean() for run in runs)
    last = runs[-1]
    yield row("`track`, a step", steps, _labels(last.folder / "membership.csv"), f"{_changed_ids(last):.1%}")
    fresh = bench.repeated(partial(bench.shoal, "detect", edges, "--circles"))
    yield row("`detect`", (run.first_seconds for run in fresh), _labels(fresh[-1].folder / "membership.csv"))
    if with_peer:
        for name, peer in (("Infomap", _infomap), ("Fitted", partial(_at_fitted_resolution, bench))):
            seconds, found = peer(edges)
            yield row(name, [seconds], found)


def _known_groups(data: Path) -> Iterator[tuple[str, pd.DataFrame, Labels]]:
    """Contacts add up. E-mails are there or not."""
    for name in ("thiers_2011.csv", "thiers_2012.csv", "primaryschool.csv", "InVS13.dat"):
        rows = pd.read_csv(data / "contacts" / name, sep=r"\s+", header=None, dtype=str)
        if name.endswith(".dat"):
            groups = pd.read_csv(data / "contacts" / f"metadata_{name}", sep=r"\s+", header=None, dtype=str)
            truth = dict(zip(groups[0], groups[1], strict=True))
        else:
            truth = dict(zip(pd.concat([rows[1], rows[2]]), pd.concat([rows[3], rows[4]]), strict=True))
        pairs = pd.DataFrame({"u": rows[[1, 2]].min(axis=1), "v": rows[[1, 2]].max(axis=1)})
        yield name, pairs.value_counts(sort=False).reset_index(), truth
    graph, labels = sorted((data / "static").glob("email-Eu-core*"), key=lambda path: "label" in path.name)
    groups = pd.read_csv(labels, sep=" ", header=None, dtype=str)
    yield (
        "email-Eu-core",
        read_pairs(graph).query("u != v").assign(weight=1),
        dict(zip(groups[0], groups[1], strict=True)),
    )


def _real_circles(bench: Bench, data: Path) -> Iterator[Row]:
    for name, rows, truth in _known_groups(data):
        edges = write_rows(bench.work / "known.txt", rows)
        seeds = range(1, RUNS + 1)
        runs = (
            [
                _labels(bench.shoal("detect", edges, *flags, "--seed", seed).folder / "membership.csv")
                for seed in seeds
            ]
            for flags in (["--circles"], [])
        )
        fitted = [_at_fitted_resolution(bench, edges, seed)[1] for seed in seeds]
        peers = [_infomap(edges, seed)[1] for seed in seeds]
        yield (
            name,
            *(
                median(normalized_mutual_info_score(*_paired(one, truth)) for one in found)
                for found in (*runs, fitted, peers)
            ),
        )


def _flags(objective: str, resolution: float) -> tuple[object, ...]:
    return (
        ("--bipartite",)
        if objective == "bipartite"
        else ("--objective", objective, "--resolution", resolution)
    )


def _leidenalg(arcs: pd.DataFrame, objective: str, resolution: float, seed: int) -> tuple[float, float]:
    """Its default of two iterations. With every edge from one side to the other, directed is bipartite."""
    targets = -1 - arcs.v if objective == "bipartite" else arcs.v
    ends = pd.factorize(pd.concat([arcs.u, targets]))[0].reshape(2, -1).T
    graph = igraph.Graph(edges=ends, directed=objective != "cpm")
    start = time.perf_counter()
    if objective == "cpm":
        found = leidenalg.find_partition(
            graph, leidenalg.CPMVertexPartition, resolution_parameter=resolution, seed=seed
        )
    else:
        found = leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition, seed=seed)
    # It counts an undirected pair from both ends.
    return time.perf_counter() - start, found.quality() / (2 if objective == "cpm" else 1)


def _objectives(bench: Bench, data: Path) -> Iterator[Row]:
    for name, objective, resolution in STATIC:
        arcs = read_pairs(data / name, directed=objective != "cpm").query("u != v")
        edges = write_rows(bench.work / "arcs.txt", arcs)
        ours = [
            bench.shoal("detect", edges, *_flags(objective, resolution), "--seed", seed)
            for seed in OBJECTIVE_SEEDS
        ]
        quality = median(run.steps.quality.iloc[-1] for run in ours)
        scored = json.loads(
            call(
                bench.program,
                "score",
                ours[-1].folder,
                "--graph",
                edges,
                *_flags(objective, resolution),
                "--json",
                "--quiet",
            )
        )
        if scored["disconnected"] or not math.isclose(
            scored["quality"], ours[-1].steps.quality.iloc[-1], rel_tol=1e-7
        ):
            raise SystemExit(f"{name}: the check gives {scored}")
        seconds, theirs = map(
            median,
            zip(*(_leidenalg(arcs, objective, resolution, seed) for seed in OBJECTIVE_SEEDS), strict=True),
        )
        faster = seconds / median(run.first_seconds for run in ours)
        yield (
            Path(name).name,
            objective,
            resolution,
            f"{quality:.6g}",
            f"{quality / theirs:.2%}",
            f"{faster:.0f}",
        )


def _tracked(bench: Bench, data: Path) -> Iterator[Row]:
    """Recomputing is done at every tenth step, which is a run with steps ten times as long."""
    for name, objective, resolution in TRACKED:
        log = (data / name, "--columns=source,target,time")
        rows = math.ceil(bench.shoal("detect", *log).account["rows"]["used"] / LOG_STEPS)
        cells = []
        for window in ([], ["--window", f"{LOG_WINDOW * rows}rows"]):
            run = ("track", *log, *window, *_flags(objective, resolution))
            ours = bench.shoal(*run, "--every", f"{rows}rows").steps.quality.to_numpy()[9::10]
            afresh = bench.shoal(
                *run, "--every", f"{10 * rows}rows", "--algorithm", "leiden"
            ).steps.quality.to_numpy()
            kept = (ours / afresh[: len(ours)])[LOG_WINDOW // 10 :]
            cells.append(f"{kept.mean():.2%}, {kept.min():.2%}")
        yield Path(name).name, objective, *cells


def run(bench: Bench) -> None:
    header = (
        "Run",
        "Seconds",
        "ARI with the circles",
        "Rings alone",
        "Rings with a few more",
        "Change id in a day",
    )
    for size in bench.chosen(["tenth", "full"]):
        sized = replace(bench, scale=bench.scale / 10) if size == "tenth" else bench
        for ageing in ("--window 30d", "--window 7d"):
            show(f"`{ageing}`, at {size} size", header, _calls(sized, ageing, with_peer=size == "tenth"))
    if not bench.chosen(["known", "objectives", "tracked"]) or not (data := data_folder()):
        return
    if bench.chosen(["known"]):
        show(
            "NMI with known groups",
            ("Network", "`--circles`", "Modularity", "At a fitted resolution", "Infomap"),
            _real_circles(bench, data),
        )
    if bench.chosen(["objectives"]):
        columns = ("Graph", "Objective", "Resolution", "Quality", "Of leidenalg's", "Times faster")
        show("Objectives", columns, _objectives(bench, data))
    if bench.chosen(["tracked"]):
        show(
            "Tracked, of recomputing: mean, worst",
            ("Log", "Objective", "Growing", "Window"),
            _tracked(bench, data),
        )
