"""Running Shoal and its peers, checking answers, and printing tables."""

import gzip
import json
import lzma
import os
import runpy
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from io import StringIO
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
SHOAL = ROOT / "build/shoal"
Row = tuple[object, ...]
Result = TypeVar("Result")
# A longer run is made once.
MOST_SECONDS_TO_REPEAT = 100


def call(*command: object) -> str:
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Rows are printed as they come."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|", flush=True)
    for row in rows:
        cells = (f"{cell:.4f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


def spread(values: Iterable[float], form: str = ".3g") -> str:
    """The median, and the range in brackets."""
    ordered = sorted(values)
    low, middle, high = (format(value, form) for value in (ordered[0], median(ordered), ordered[-1]))
    return middle if low == high else f"{middle} ({low} to {high})"


def data_folder() -> Path | None:
    if "SHOAL_DATA_DIR" in os.environ:
        return Path(os.environ["SHOAL_DATA_DIR"])
    print("\nSkipping what needs real data: SHOAL_DATA_DIR is not set (see bench/README.md).")
    return None


def read_pairs(path: Path, directed: bool = False) -> pd.DataFrame:
    """The distinct edges of a SNAP, Pajek or METIS file, as columns u and v."""
    unpack: Any = {".gz": gzip.decompress, ".xz": lzma.decompress}.get(path.suffix, bytes)
    text = unpack(path.read_bytes()).decode(errors="replace").split("*arcs")[-1]
    if path.suffix == ".graph":
        lines = [line for line in text.splitlines() if not line.startswith("%")][1:]
        text = "".join(f"{u} {v}\n" for u, line in enumerate(lines, 1) for v in line.split())
    rows = pd.read_csv(StringIO(text), sep=r"\s+", comment="#", header=None, usecols=[0, 1]).to_numpy()
    return pd.DataFrame(rows if directed else np.sort(rows), columns=["u", "v"]).drop_duplicates(
        ignore_index=True
    )


def write_rows(path: Path, rows: pd.DataFrame) -> Path:
    rows.to_csv(path, sep=" ", header=False, index=False)
    return path


@dataclass
class Outcome:
    folder: Path
    steps: pd.DataFrame
    account: dict[str, Any]
    wall_seconds: float

    @property
    def first_seconds(self) -> float:
        """With building what updates need."""
        return float(self.steps.update_seconds.iloc[0] + self.account["seconds"]["prepare"])

    @property
    def update_seconds(self) -> float:
        return float(self.steps.update_seconds.iloc[1:].mean())

    @property
    def modularity(self) -> float:
        return float(self.steps.modularity.iloc[-1])

    @property
    def megabytes(self) -> int:
        return round(int(self.account["peak_memory_bytes"]) / 1e6)

    def check(self, edges: Path, connected: bool = True) -> "Outcome":
        checker = runpy.run_path(str(ROOT / "bench/check-run"))
        verdict = checker["check"](self.folder, checker["read_edges"](edges))
        if verdict.faults or (connected and verdict.disconnected):
            raise SystemExit(f"{self.folder}: {verdict}")
        return self


@dataclass
class Bench:
    work: Path
    scale: float
    threads: int
    seed: int
    only: list[str]
    # A commit or a program to measure against. Empty for the latest release.
    baseline: str = ""
    repeats: int = 5
    program: Path = SHOAL

    def __post_init__(self) -> None:
        self.work.mkdir(parents=True, exist_ok=True)

    def of_baseline(self) -> "Bench":
        """The same, running the baseline's program, which is built if need be."""
        given = Path(self.baseline)
        program = (
            given if given.is_file() else call(ROOT / "tools/build-commit", *self.baseline.split()).strip()
        )
        return replace(self, program=Path(program).resolve())

    def repeated(
        self, run: Callable[[], Result], most_seconds: float = MOST_SECONDS_TO_REPEAT
    ) -> list[Result]:
        start = time.perf_counter()
        first = run()
        is_long = time.perf_counter() - start > most_seconds
        return [first, *(run() for _ in range(0 if is_long else self.repeats - 1))]

    def chosen(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if name in self.only or not self.only]

    def workload(
        self, shape: str, batch: int = 1000, batches: int = 20, scale: float = 1.0, least: int = 10
    ) -> Path:
        """A smaller run has smaller batches too."""
        batch, scale = max(least, round(batch * self.scale)), scale * self.scale
        options = ("--batch", batch, "--batches", batches, "--scale", scale)
        return self._generated(f"{shape}-{scale:g}-{batch}x{batches}", ["make-workload", shape], options)

    def calls(self, days: int = 45) -> Path:
        people = max(1000, round(2_000_000 * self.scale))
        return self._generated(
            f"calls-of-{people}-{days}", ["make-calls"], ("--people", people, "--days", days)
        )

    def society(self, *options: object) -> Path:
        people = max(1000, round(100_000 * self.scale))
        name = "".join(map(str, (f"society-of-{people}", *options)))
        return self._generated(name, ["make-society"], ("--people", people, *options))

    def _generated(self, name: str, command: list[str], options: Sequence[object]) -> Path:
        folder = self.work / f"{name}-{self.seed}"
        if not folder.exists():
            draft = folder.with_name(folder.name + ".draft")
            call(
                sys.executable,
                ROOT / "bench" / command[0],
                *command[1:],
                draft,
                "--seed",
                self.seed,
                *options,
            )
            draft.rename(folder)
        return folder

    def shoal(self, *arguments: object, threads: int | None = None) -> Outcome:
        """The folder lasts until the next call."""
        out = self.work / "results"
        start = time.perf_counter()
        call(
            self.program,
            *arguments,
            "--threads",
            threads or self.threads,
            "--out",
            out,
            "--overwrite",
            "--quiet",
        )
        seconds = time.perf_counter() - start
        return Outcome(
            out, pd.read_csv(out / "steps.csv"), json.loads((out / "run.json").read_text()), seconds
        )

    def track(self, workload: Path, *options: object, threads: int | None = None) -> Outcome:
        return self.shoal(
            "track", workload / "base.txt", "--changes", workload / "changes.txt", *options, threads=threads
        )

    def compare(self, algorithms: str, *arguments: object) -> pd.DataFrame:
        """The rows of compare_steps.csv."""
        out = self.work / "comparison"
        call(
            self.program,
            "compare",
            *arguments,
            "--algorithms",
            algorithms,
            "--threads",
            self.threads,
            "--out",
            out,
            "--overwrite",
            "--quiet",
        )
        return pd.read_csv(out / "compare_steps.csv")

    def peer(self, name: str, edges: Path) -> dict[str, float]:
        """In a process of its own, so that its memory can be measured."""
        figures: dict[str, float] = json.loads(
            call(sys.executable, ROOT / "bench/peers.py", name, edges, self.threads).splitlines()[-1]
        )
        return figures
