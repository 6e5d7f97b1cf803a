"""dSLM: the time that it saves, against SLM from scratch."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

import pandas as pd
from harness import Bench, Outcome, Row, read_pairs, show, spread, write_rows

from papers.inputs import changes

# A change, and the time saved and the modularity gained by dSLM and then by dSLMEVS.
Case = tuple[str, list[float]]


def _cases(
    bench: Bench, pairs: pd.DataFrame, edges: Sequence[int], vertices: Sequence[int]
) -> Iterator[Case]:
    """Each goes between the whole graph and one that lacks some edges, or those of some vertices."""

    def slm_on(name: str, rows: pd.DataFrame) -> tuple[Path, Path, Outcome]:
        graph = write_rows(bench.work / f"{name}.txt", rows)
        found = bench.shoal("detect", graph, "--algorithm", "slm", "--seed", bench.seed)
        return graph, (found.folder / "membership.csv").replace(bench.work / f"{name}.csv"), found

    cases = [(f"{size:,} edges", pairs.sample(size, random_state=bench.seed)) for size in edges]
    for size in vertices:
        chosen = pairs.u.drop_duplicates().sample(size, random_state=bench.seed)
        cases.append((f"{size:,} vertices", pairs[pairs.u.isin(chosen) | pairs.v.isin(chosen)]))
    whole = slm_on("whole", pairs)
    for name, part in cases:
        less = slm_on("less", pairs.drop(part.index))
        for op, verb, (base, initial, _), (*_, slm) in (
            ("+", "added", less, whole),
            ("-", "removed", whole, less),
        ):
            start = ("--initial", initial, "--keep-initial", "--algorithm", "dslm")
            common = ("track", base, "--changes", changes(bench.work / "changes.txt", op, part), *start)
            # The paper's target is what SLM reaches, here to four decimals.
            target = ("--target-modularity", round(slm.modularity - 5e-5, 4))
            figures = []
            for found in (bench.shoal(*common), bench.shoal(*common, *target)):
                figures += [
                    1 - found.update_seconds / slm.first_seconds,
                    found.modularity / slm.modularity - 1,
                ]
            yield f"{name} {verb}", figures


def _show(
    bench: Bench, graph: str, pairs: pd.DataFrame, edges: Sequence[int], vertices: Sequence[int]
) -> None:
    seeds = count(bench.seed)
    trials = bench.repeated(lambda: dict(_cases(replace(bench, seed=next(seeds)), pairs, edges, vertices)))

    def row(name: str) -> Row:
        forms = enumerate((".0%", "+.2%") * 2)
        return name, *(spread((trial[name][at] for trial in trials), form) for at, form in forms)

    header = ("Change", "dSLM: time saved", "Modularity", "dSLMEVS: time saved", "Modularity")
    show(f"dSLM on {graph}, against SLM", header, map(row, trials[0]))


def _generated(bench: Bench, shape: str) -> pd.DataFrame:
    return pd.read_csv(bench.workload(shape) / "base.txt", sep=" ", names=["u", "v"])


def _scaled(bench: Bench, *sizes: int) -> list[int]:
    return [max(1, round(size * bench.scale)) for size in sizes]


def on_hep_th(bench: Bench, data: Path | None) -> None:
    if data:
        _show(bench, "hep-th", read_pairs(data / "static/hep-th.net.gz"), (1000, 10_000), (1000,))


# The least and the largest of the paper's changes: to the edges of its call graph, and to YouTube's vertices.
def on_gsm(bench: Bench, _: Path | None) -> None:
    _show(bench, "gsm", _generated(bench, "gsm"), _scaled(bench, 1000, 1_000_000), ())


def on_youtube(bench: Bench, _: Path | None) -> None:
    _show(bench, "youtube", _generated(bench, "youtube"), (), _scaled(bench, 100, 100_000))
