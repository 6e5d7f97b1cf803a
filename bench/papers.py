"""The five papers' experiments, on the data at hand."""

import ast
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

import numpy as np
import pandas as pd
from harness import SHOAL, Bench, Outcome, Row, call, data_folder, read_pairs, show, write_rows


def _changes(path: Path, op: str, rows: pd.DataFrame, steps: int = 1) -> Path:
    labels = pd.DataFrame({"step": np.arange(len(rows)) * steps // len(rows) + 1, "op": op}, index=rows.index)
    return write_rows(path, pd.concat([labels, rows], axis=1))


def _lfr(bench: Bench, *options: object) -> tuple[object, ...]:
    folder = bench.work / "lfr"
    call(SHOAL, "generate", "lfr", *options, "--seed", bench.seed, "--out", folder, "--overwrite")
    return "--snapshots", *(folder / "edges").iterdir(), "--truth", folder / "truth"


def _rdyn(bench: Bench, data: Path) -> tuple[object, ...]:
    truths = bench.work / "rdyn-truth"
    truths.mkdir(exist_ok=True)
    for file in (data / "rdyn").glob("communities-*"):
        lines = (ast.literal_eval(line.split("\t")[1]) for line in file.read_text().splitlines())
        (truths / file.name).write_text("".join(" ".join(map(str, members)) + "\n" for members in lines))
    return "--snapshots", *(data / "rdyn").glob("graph-*"), "--truth", truths, "--truth-format", "lines"


def _dynamo(bench: Bench, data: Path) -> Iterator[Row]:
    inputs = {
        "Facebook": (data / "temporal/facebook.dat", "--every", "30d"),
        "as-733": ("--snapshots", *(data / "as-733").iterdir()),
        "RDyn": _rdyn(bench, data),
    }
    for name, arguments in inputs.items():
        steps = bench.compare("louvain,dynamo,batch,qca,gremod,shoal", *arguments)
        means = steps[steps.step > 0].groupby("algorithm", sort=False).mean()
        gains = means.modularity / means.modularity["louvain"] - 1
        speeds = means.update_seconds["louvain"] / means.update_seconds
        cells = (
            f"{gains[one]:+.1%}, {speeds[one]:.1f}x"
            + ("" if name != "RDyn" else f", NMI {means.nmi[one]:.2f}")
            for one in means.index[1:]
        )
        yield name, float(means.modularity["louvain"]), *cells


def _dslm(bench: Bench, graph: str, pairs: pd.DataFrame, sizes: Sequence[int]) -> Iterator[Row]:
    """Each case goes between the whole graph and one that lacks some edges, or those of some vertices."""

    def slm_on(name: str, rows: pd.DataFrame) -> tuple[Path, Path, Outcome]:
        edges = write_rows(bench.work / f"{name}.txt", rows)
        found = bench.shoal("detect", edges, "--algorithm", "slm")
        return edges, (found.folder / "membership.csv").replace(bench.work / f"{name}.csv"), found

    vertices = pairs.u.drop_duplicates().sample(sizes[0], random_state=bench.seed)
    cases = [(f"{size:,} edges", pairs.sample(size, random_state=bench.seed)) for size in sizes]
    cases.append((f"{len(vertices):,} vertices", pairs[pairs.u.isin(vertices) | pairs.v.isin(vertices)]))
    whole = slm_on("whole", pairs)
    for name, part in cases:
        less = slm_on("less", pairs.drop(part.index))
        for op, verb, (base, initial, _), (*_, slm) in (
            ("+", "added", less, whole),
            ("-", "removed", whole, less),
        ):
            changes = _changes(bench.work / "changes.txt", op, part)
            common = ("track", base, "--changes", changes, "--initial", initial, "--algorithm", "dslm")
            # The paper's target is what SLM reaches, here to four decimals.
            target = ("--target-modularity", round(slm.modularity - 5e-5, 4))
            cells = []
            for found in (bench.shoal(*common), bench.shoal(*common, *target)):
                saved = 1 - found.update_seconds / slm.first_seconds
                cells.append(f"{saved:.0%}, {found.modularity / slm.modularity - 1:+.2%}")
            yield graph, f"{name} {verb}", *cells


def _gremod(bench: Bench, data: Path) -> Iterator[Row]:
    for name, file, published in (
        ("Enron", "email-Enron.txt.gz", 0.5926),
        ("wiki-Vote", "Wiki-Vote.txt", 0.4212),
        ("hep-th", "hep-th.net.gz", 0.6432),
    ):
        pairs = read_pairs(data / "static" / file)
        first, last = [], []
        for seed in range(5):
            shuffled = pairs.sample(frac=1, random_state=seed)
            base = write_rows(bench.work / "base.txt", shuffled.iloc[: len(pairs) // 2])
            changes = _changes(bench.work / "changes.txt", "+", shuffled.iloc[len(pairs) // 2 :], 10)
            steps = bench.shoal(
                "track", base, "--changes", changes, "--algorithm", "gremod", "--seed", seed
            ).steps
            first.append(float(steps.modularity.iloc[0]))
            last.append(float(steps.modularity.iloc[-1]))
        yield name, published, f"{min(last):.4f} to {max(last):.4f}", mean(first)


def _contact_classes(bench: Bench, log: Path) -> Path:
    if log.suffix == ".dat":
        return log.with_name("metadata_" + log.name)
    rows = pd.read_csv(log, sep="\t", header=None)
    classes = dict(zip(rows[1], rows[3], strict=True)) | dict(zip(rows[2], rows[4], strict=True))
    return write_rows(bench.work / "classes.txt", pd.DataFrame(classes.items()))


def _dyperm(bench: Bench, data: Path | None) -> Iterator[Row]:
    def row(name: str, published: float, *arguments: object) -> Row:
        means = bench.compare("dyperm,maxperm,shoal", *arguments).groupby("algorithm", sort=False).nmi.mean()
        return name, f"{published:.2f}", *(f"{nmi:.2f}" for nmi in means)

    yield row("Dynamic LFR", 0.81, *_lfr(bench, "--steps", 20, "--mixing", 0.2))
    sets = (
        ("HS'11", "thiers_2011.csv", 7, 0.59),
        ("HS'12", "thiers_2012.csv", 8, 0.56),
        ("PS", "primaryschool.csv", 6, 0.53),
        ("CW", "InVS13.dat", 8, 0.52),
    )
    for name, file, steps, published in sets if data else ():
        log = Path(data or "") / "contacts" / file
        # The paper gives the number of steps and not the cuts, so each step has an equal share of the rows.
        period = f"{-(-len(log.read_text().splitlines()) // steps)}rows"
        yield row(
            name,
            published,
            log,
            "--columns",
            "time,source,target",
            "--every",
            period,
            "--window",
            period,
            "--truth",
            _contact_classes(bench, log),
        )


def _dcdem(bench: Bench, data: Path | None) -> Iterator[Row]:
    def row(name: str, measure: str, *arguments: object) -> Row:
        def score(algorithm: str, *options: object) -> str:
            return f"{bench.compare(algorithm, *arguments, *options).iloc[1:][measure].mean():.3f}"

        return (
            name,
            *(score("dcdem", "--beta", beta) for beta in (0, 0.25, 0.5, 0.75, 1)),
            score("ocdedc"),
            score("gremod"),
        )

    shape = ("--steps", 7, "--degree", 15, "--max-degree", 20, "--overlapping", 300)
    yield row("N1, overlapping NMI", "nmi", *_lfr(bench, *shape, "--rate", 0.1))
    yield row(
        "N2, overlapping NMI",
        "nmi",
        *_lfr(bench, *shape, "--events", "expand-contract", "--gains", 3, "--losses", 2, "--rate", 0.2),
    )
    if data is None:
        return
    mails = pd.read_csv(data / "temporal/enron-employees.csv")
    mails[mails.date.str[:4].isin(["2000", "2001"])].to_csv(bench.work / "enron.csv", index=False)
    yield row(
        "Enron by quarter, EQ",
        "modularity",
        bench.work / "enron.csv",
        "--every",
        "3mo",
        "--window",
        "3mo",
        "--unweighted",
    )
    yield row("as-733, EQ", "modularity", "--snapshots", *(data / "as-733").iterdir())


def run(bench: Bench) -> None:
    data = data_folder()
    papers = bench.chosen(("dynamo", "dslm", "dslm-gsm", "gremod", "dyperm", "dcdem"))
    if "dynamo" in papers and data:
        show(
            "DynaMo: modularity and speed against Louvain",
            ("Network", "Louvain", "dynamo", "batch", "qca", "gremod", "shoal"),
            _dynamo(bench, data),
        )
    dslm_header = ("Graph", "Change", "dSLM", "dSLMEVS")
    if "dslm" in papers and data:
        show(
            "dSLM: time saved and modularity against SLM",
            dslm_header,
            _dslm(bench, "hep-th", read_pairs(data / "static/hep-th.net.gz"), (1000, 10_000)),
        )
    if "dslm-gsm" in papers:
        pairs = pd.read_csv(bench.workload("gsm") / "base.txt", sep=" ", names=["u", "v"])
        sizes = [max(1, round(size * bench.scale)) for size in (1000, 10_000, 100_000, 1_000_000)]
        show("dSLM on gsm", dslm_header, _dslm(bench, "gsm", pairs, sizes))
    if "gremod" in papers and data:
        show(
            "GreMod: modularity with half the edges streamed",
            ("Graph", "Published", "Five splits", "Before streaming"),
            _gremod(bench, data),
        )
    if "dyperm" in papers:
        show("DyPerm: NMI", ("Network", "Published", "dyperm", "maxperm", "shoal"), _dyperm(bench, data))
    if "dcdem" in papers:
        show(
            "DCDEM",
            ("Network", "beta 0", "0.25", "0.5", "0.75", "1", "ocdedc", "gremod"),
            _dcdem(bench, data),
        )
    if "dcdem" in papers and data:
        steps = bench.shoal(
            "track", "--snapshots", *(data / "as-733").iterdir(), "--algorithm", "dcdem"
        ).steps
        show(
            "Abnormal steps of as-733",
            ("Snapshot", "Changed edges"),
            zip(steps.time[steps.abnormal == 1], steps.changes[steps.abnormal == 1], strict=True),
        )
