import csv
import io
import json
import os
import pty
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest

TRIANGLES = "a b\nb c\na c\nc d\nd e\ne f\nd f\n"


@pytest.mark.parametrize("algorithm", ["shoal", "dynamo"])
def test_a_tracked_workload_passes_the_independent_check(program, root, algorithm):
    make = [
        sys.executable,
        root / "bench/make-workload",
        "youtube",
        program.folder,
        "--scale",
        "0.005",
        "--batch",
        "300",
    ]
    subprocess.run(make, check=True)
    program("track", "base.txt", "--changes", "changes.txt", "--algorithm", algorithm)
    check = [
        sys.executable,
        root / "bench/check-run",
        program.folder / "results",
        program.folder / "final.txt",
    ]
    verdict = subprocess.run(check, check=True, capture_output=True, text=True).stdout
    assert algorithm == "dynamo" or " 0 disconnected" in verdict


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--every 0d",
        "--every 1d --window 1h",
        "--every 1d --half-life -3d",
        "--every 1d --snapshots",
        "--every 1d --threads 0",
        "--every 1d --resolution nan",
        "--every 1d --beta 0.5",
        "--every 1d --algorithm dcdem --initial x",
        "--every 1d --timezone Nowhere",
        "--every 1d --columns source,target",
        "--every 1d --no-such-flag",
    ],
)
def test_nonsense_is_a_usage_error(program, calls, options):
    assert "--help" in program("track", calls, *options.split(), status=2).stderr
    assert not (program.folder / "results").exists()


def test_results_are_replaced_only_on_request_and_never_by_a_failed_run(program):
    program("detect", program.write("graph.txt", TRIANGLES))
    before = program.results()
    assert "--overwrite" in program("detect", "graph.txt", status=1).stderr
    assert (
        "bad.txt:2" in program("detect", program.write("bad.txt", "1 2\n3\n"), "--overwrite", status=1).stderr
    )
    assert program.results() == before
    assert not list((program.folder / "results").glob(".*"))


def test_a_graph_without_edges_has_empty_results(program):
    program("detect", program.write("empty.txt", "# nothing\n"))
    assert program.results()[0] == b"vertex,community\n"


def test_ids_stay_text_and_come_back(program):
    ids = ["=1+1", "007", "7", "+905550000001", "@ann", 'Lee, "Al"', "99999999999999999999", "'=x", "#tag"]
    rows = io.StringIO()
    csv.writer(rows).writerows([("from", "to"), *zip(ids, ids[1:], strict=False)])
    program("detect", program.write("graph.csv", rows.getvalue()))
    written = pd.read_csv(program.folder / "results/membership.csv", dtype=str).vertex
    assert set(written) == {"'" + text if text in ("=1+1", "'=x") else text for text in ids}
    assert json.loads(program("score", "results", "--graph", "graph.csv", "--json").stdout)[
        "vertices"
    ] == len(ids)
    program("detect", "graph.csv", "--verbatim-ids", "--out", "verbatim")
    assert set(pd.read_csv(program.folder / "verbatim/membership.csv", dtype=str).vertex) == set(ids)


def test_a_partial_initial_partition_is_the_start(program):
    start = program.write("start.txt", "".join(f"{v} all\n" for v in "abcdefz"))
    graph = program.write("graph.txt", TRIANGLES + "x y\n")
    assert (
        "not in the first graph: 1"
        in program("detect", graph, "--algorithm", "louvain", "--initial", start).stderr
    )
    assert pd.read_csv(program.folder / "results/steps.csv").communities[0] == 2


def test_skipped_rows_are_all_accounted_for(program):
    log = program.write(
        "log.csv", "from,to,time,secs\n1,2,5,30\n1,2,6,-1\n\n2,3,7,0\n2,,8,1\n2,3,soon,1\n2,3,9,4\n"
    )
    program("track", log, "--every", "1d", "--weight", "secs", "--skip-bad-rows")
    rows = json.loads((program.folder / "results/run.json").read_text())["rows"]
    assert (rows["read"], rows["used"], rows["zero_weight"], rows["blank_lines"]) == (6, 2, 1, 1)
    assert rows["rejected_by_cause"] == {"empty_id": 1, "bad_weight": 1, "bad_time": 1}
    rejected = pd.read_csv(program.folder / "results/rejected.csv")
    assert list(zip(rejected.line, rejected.row, strict=True)) == [
        (3, "1,2,6,-1"),
        (6, "2,,8,1"),
        (7, "2,3,soon,1"),
    ]


def test_a_change_that_cannot_be_made_names_its_line(program):
    arguments = (
        "track",
        program.write("base.txt", TRIANGLES),
        "--changes",
        program.write("changes.txt", "1 + a f\n3 - a e\n3 - a b\n"),
    )
    assert "changes.txt:2: there is no such edge" in program(*arguments, status=1).stderr
    program(*arguments, "--skip-bad-rows")
    assert list(pd.read_csv(program.folder / "results/steps.csv").edges) == [7, 8, 8, 7]


def test_a_terminal_gets_a_bar(program, calls):
    ours, theirs = pty.openpty()
    subprocess.run(
        [program.path, "track", calls, "--every", "1d"], cwd=program.folder, stderr=theirs, check=True
    )
    assert b"\r\x1b[K[" in os.read(ours, 10000)
    assert "\r" not in program("track", calls, "--every", "1d", "--overwrite").stderr
    assert program("track", calls, "--every", "1d", "--overwrite", "--quiet", "--pin").stderr == ""


def test_inspect_shows_layout_rows_and_span(program, calls):
    shown = program("inspect", "-", stdin=calls.read_bytes()).stdout
    first = calls.read_text().splitlines()[1].split(",")
    assert all(part in shown for part in ("source = 'caller'", "6,000 good", *first[:3], "28.0 days"))


@pytest.mark.parametrize("algorithm", ["shoal", "dcdem"])
def test_exports_agree_with_the_results(program, calls, algorithm):
    program("track", calls, "--every", "1d", "--window", "7d", "--algorithm", algorithm)
    assert sorted(program("export", "results").stdout.encode().splitlines()) == sorted(
        program.results()[0].splitlines()
    )
    steps = pd.read_csv(program.folder / "results/steps.csv")
    tenth = pd.read_csv(io.StringIO(program("export", "results", "--step", 10).stdout), dtype=str)
    assert (tenth.vertex.nunique(), tenth.community.nunique()) == (steps.vertices[10], steps.communities[10])
    assert program("export", "results", "--vertex", tenth.vertex[0]).stdout.startswith(
        "step,time,community\n"
    )

    program("export", "results", "--gexf", "--out", "calls.gexf")
    graph = nx.read_gexf(program.folder / "calls.gexf")
    at_tenth = [
        [start <= 10 <= end for start, end in spells].count(True) for *_, spells in graph.edges(data="spells")
    ]
    assert sum(at_tenth) == steps.edges[10]
    communities = [
        value for value, start, end in graph.nodes[tenth.vertex[0]]["community"] if start <= 10 <= end
    ]
    assert str(communities[0]).split("|")[0] == tenth.community[0]


def test_compare_finds_planted_communities(program):
    program("generate", "lfr", "--steps", 3, "--events", "merge-split")
    snapshots = sorted((program.folder / "lfr/edges").iterdir())
    assert (
        "dyperm"
        in program("compare", "--snapshots", *snapshots, "--truth", "lfr/truth", "--beta", 0.4).stdout
    )
    table = pd.read_csv(program.folder / "comparison/compare.csv", index_col="algorithm")
    assert len(table) == 11
    assert table.nmi["shoal"] > 0.98


def test_a_time_limit_is_for_detect_with_leiden(program, calls):
    program("detect", calls, "--time-limit", "200ms")
    account = json.loads((program.folder / "results/run.json").read_text())
    assert account["options"]["time_limit"] == "0.2s"
    for flags, cause in (
        (["5rows"], "needs a length of time"),
        (["0"], "needs a length of time"),
        (["1s", "--deterministic"], "machine's speed"),
        (["1s", "--algorithm", "louvain"], "with leiden"),
    ):
        assert cause in program("detect", calls, "--out", "new", "--time-limit", *flags, status=2).stderr


def test_bench_reports_each_phase(program):
    program("bench", "--vertices", 5000, "--batch", 200, "--threads", "1,2", "--repeats", 1)
    table = pd.read_csv(program.folder / "scaling/scaling.csv")
    assert {"moving", "aggregation", "netting", "ids", "total"} <= set(table.phase)
    assert set(table.stage) == {"read", "build", "detect", "write", "prepare", "update"}
    assert sorted(path.name for path in (program.folder / "scaling").iterdir()) == [
        "scaling.csv",
        "scaling.html",
    ]
    weak = table[table.scaling == "weak"].groupby("threads").edges.first()
    assert weak[2] == 2 * weak[1]
    assert table.serial_share.between(0, 1).all()
