"""GreMod: half of a graph's edges are streamed in ten parts."""

from collections import Counter
from pathlib import Path

import pandas as pd
from harness import Bench, Outcome, Row, read_pairs, show, spread, write_rows

from papers.inputs import changes

# The paper's modularity for GreMod, Louvain and CNM, and its share of merges.
GRAPHS = (
    ("Enron", "email-Enron.txt.gz", (0.5926, 0.6053, 0.5106), 0.00406),
    ("hep-th", "hep-th.net.gz", (0.6432, 0.6483, 0.5233), 0.00113),
    ("wiki-Vote", "Wiki-Vote.txt", (0.4212, 0.4125, 0.3402), 0.00014),
)
OPERATIONS = ("keep", "merge", "join", "found")


def _operations(base: pd.DataFrame, streamed: pd.DataFrame, tracked: Outcome) -> dict[str, float]:
    """Two follow from which ends are new. Only a merge lowers the number of communities."""
    seen = set(base.u) | set(base.v)
    counts: Counter[str] = Counter()
    for u, v in streamed.itertuples(index=False):
        new_ends = (u not in seen) + (v not in seen)
        counts[("keep", "join", "found")[new_ends]] += 1
        seen |= {u, v}
    communities = tracked.steps.communities
    counts["merge"] = int(communities.iloc[0] + counts["found"] - communities.iloc[-1])
    counts["keep"] -= counts["merge"]
    return {operation: counts[operation] / len(streamed) for operation in OPERATIONS}


def streaming(bench: Bench, data: Path | None) -> None:
    if data is None:
        return
    results: list[Row] = []
    shares: list[Row] = []
    for name, file, published, published_merges in GRAPHS:
        pairs = read_pairs(data / "static" / file)
        runs: dict[str, list[tuple[float, float]]] = {"gremod": [], "louvain": [], "cnm": []}
        operations = []
        for seed in range(bench.repeats):
            shuffled = pairs.sample(frac=1, random_state=seed)
            first, second = shuffled.iloc[: len(pairs) // 2], shuffled.iloc[len(pairs) // 2 :]
            base = write_rows(bench.work / "base.txt", first)
            stream = changes(bench.work / "changes.txt", "+", second, 10)
            tracked = bench.shoal("track", base, "--changes", stream, "--algorithm", "gremod", "--seed", seed)
            runs["gremod"].append((tracked.modularity, tracked.update_seconds))
            operations.append(_operations(first, second, tracked))
            whole = write_rows(bench.work / "whole.txt", pairs)
            for method in ("louvain", "cnm"):
                found = bench.shoal("detect", whole, "--algorithm", method, "--seed", seed)
                runs[method].append((found.modularity, found.first_seconds))
        for (method, measured), theirs in zip(runs.items(), published, strict=True):
            modularity, seconds = zip(*measured, strict=True)
            results.append(
                (
                    name,
                    f"`{method}`",
                    theirs,
                    spread(modularity, ".4f"),
                    spread(1000 * one for one in seconds),
                )
            )
        cells = (spread((run[operation] for run in operations), ".2%") for operation in OPERATIONS)
        shares.append((name, *cells, f"{published_merges:.3%}"))
    show("GreMod: the last graph", ("Graph", "Method", "Published", "Modularity", "A step, ms"), results)
    show("GreMod: shares of its operations", ("Graph", *OPERATIONS, "Published merges"), shares)
