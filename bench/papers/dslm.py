"""dSLM: the time that it saves, against SLM from scratch."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd
from harness import Bench, Outcome, Row, read_pairs, show, write_rows

from papers.inputs import changes


def _cases(bench: Bench, pairs: pd.DataFrame, edges: Sequence[int], vertices: Sequence[int]) -> Iterator[Row]:
    """Each goes between the whole graph and one that lacks some edges, or those of some vertices."""

    def slm_on(name: str, rows: pd.DataFrame) -> tuple[Path, Path, Outcome]:
        graph = write_rows(bench.work / f"{name}.txt", rows)
        found = bench.shoal("detect", graph, "--algorithm", "slm")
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
            cells = []
            for found in (bench.shoal(*common), bench.shoal(*common, *target)):
                saved = 1 - found.update_seconds / slm.first_seconds
                cells.append(f"{saved:.0%}, {found.modularity / slm.modularity - 1:+.2%}")
            yield f"{name} {verb}", *cells


def _show(graph: str, rows: Iterator[Row]) -> None:
    show(f"dSLM on {graph}: time saved and modularity against SLM", ("Change", "dSLM", "dSLMEVS"), rows)


def _generated(bench: Bench, shape: str) -> pd.DataFrame:
    return pd.read_csv(bench.workload(shape) / "base.txt", sep=" ", names=["u", "v"])


def _scaled(bench: Bench, *sizes: int) -> list[int]:
    return [max(1, round(size * bench.scale)) for size in sizes]


def on_hep_th(bench: Bench, data: Path | None) -> None:
    if data:
        _show("hep-th", _cases(bench, read_pairs(data / "static/hep-th.net.gz"), (1000, 10_000), (1000,)))


# The least and the largest of the paper's changes: to the edges of its call graph, and to YouTube's vertices.
def on_gsm(bench: Bench, _: Path | None) -> None:
    _show("gsm", _cases(bench, _generated(bench, "gsm"), _scaled(bench, 1000, 1_000_000), ()))


def on_youtube(bench: Bench, _: Path | None) -> None:
    _show("youtube", _cases(bench, _generated(bench, "youtube"), (), _scaled(bench, 100, 100_000)))
