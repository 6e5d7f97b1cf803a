"""Detection on one graph: beside the baseline, beside the peers, and with a time limit."""

import signal
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from harness import Bench, Outcome, Row, data_folder, read_pairs, show, spread, write_rows

REAL = {
    "cnr-2000": "cnr-2000.txt.xz",
    "dblp": "dblp.csv.gz",
    "hep-th": "hep-th.net.gz",
    "Enron": "email-Enron.txt.gz",
    "astro-ph": "astro-ph.graph",
    "power": "power.graph",
    "celegans": "celegans_metabolic.graph",
}
PARTS = ("baseline", "peers", "limit")
GENERATED = ("gsm", "youtube")
TIMED = ("cnr-2000", "dblp", "hep-th", "Enron", *GENERATED)
SEARCHED = ("astro-ph", "power", "celegans")
PEERS = {"libreville": "sc-cluster-libreville", "networkit": "NetworKit", "igraph": "igraph"}
# With building its graph. A slower peer runs once.
MOST_SECONDS_OF_PEER = 15
# Short runs are noisier, and cheaper, so `fast` has this many times as many.
MORE_RUNS = {"cnr-2000": 3, "dblp": 5, "hep-th": 9, "Enron": 9}


def graphs_named(bench: Bench, data: Path | None, names: tuple[str, ...]) -> Iterator[tuple[str, Path]]:
    named = [name for name in bench.only if name in REAL or name in GENERATED]
    for name in (name for name in names if name in named or not named):
        if name in GENERATED:
            yield name, bench.workload(name) / "base.txt"
        elif data:
            edges = bench.work / f"{name}.txt"
            yield (
                name,
                edges if edges.exists() else write_rows(edges, read_pairs(data / "static" / REAL[name])),
            )


def _detect(bench: Bench, edges: Path, run: int, *options: object) -> Outcome:
    return bench.shoal("detect", edges, "--seed", run + 1, *options)


def _beside_baseline(bench: Bench, name: str, edges: Path) -> Iterator[Row]:
    baseline = bench.of_baseline()
    for effort in ("fast", "default"):
        runs = range(bench.repeats * (MORE_RUNS.get(name, 1) if effort == "fast" else 1 + (name in REAL)) | 1)
        pairs = [
            [_detect(side, edges, run, "--effort", effort) for side in (baseline, bench)] for run in runs
        ]
        if name not in GENERATED:
            pairs[-1][1].check(edges)
        theirs, ours = zip(*pairs, strict=True)
        yield (
            name,
            effort,
            spread(one.first_seconds for one in ours),
            spread((old.first_seconds / new.first_seconds for old, new in pairs), ".2f"),
            spread((one.modularity for one in ours), ".4f"),
            median(one.modularity for one in theirs),
            ours[0].megabytes,
        )


def _beside_peers(bench: Bench, name: str, edges: Path) -> Row:
    ours = [_detect(bench, edges, run) for run in range(bench.repeats)]
    cells = [f"{spread(one.first_seconds for one in ours)}, {median(one.modularity for one in ours):.4f}"]
    for peer in PEERS:
        runs = bench.repeated(partial(bench.peer, peer, edges), MOST_SECONDS_OF_PEER)
        cells.append(
            f"{spread(run['seconds'] for run in runs)}, {median(run['modularity'] for run in runs):.4f}"
        )
    return name, *cells


def _vieclus(bench: Bench, edges: Path) -> float | str:
    try:
        return bench.peer("vieclus", edges)["modularity"]
    except subprocess.CalledProcessError as error:
        # Its wheel has instructions that some x86-64 processors lack.
        if error.returncode != -signal.SIGILL:
            raise
        return "does not run on this processor"


def _with_limit(bench: Bench, name: str, edges: Path) -> Row:
    def modularity(*options: object) -> str:
        found = [_detect(bench, edges, run, *options) for run in range(bench.repeats)]
        found[-1].check(edges)
        return spread((one.modularity for one in found), ".4f")

    cells = modularity(), modularity("--effort", "best"), modularity("--time-limit", "2s")
    return name, *cells, _vieclus(bench, edges)


def run(bench: Bench) -> None:
    data = data_folder()
    parts = [part for part in PARTS if part in bench.only] or PARTS
    if "baseline" in parts:
        show(
            "Detection beside the baseline (target: 1.3 times faster than 1.1.0)",
            ("Graph", "Effort", "Seconds", "Times faster", "Modularity", "The baseline's", "Peak MB"),
            (row for graph in graphs_named(bench, data, TIMED) for row in _beside_baseline(bench, *graph)),
        )
    if "peers" in parts:
        show(
            "Detection beside the peers: seconds, modularity",
            ("Graph", "Shoal", *PEERS.values()),
            (_beside_peers(bench, *graph) for graph in graphs_named(bench, data, TIMED)),
        )
    if "limit" in parts:
        show(
            "Modularity with more time",
            ("Graph", "Default", "`--effort best`", "`--time-limit 2s`", "VieClus in 10 s"),
            (_with_limit(bench, *graph) for graph in graphs_named(bench, data, SEARCHED)),
        )
