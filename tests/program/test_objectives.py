"""Circles, other objectives, limits and given communities, through the program."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

WEEK = ("--every", "1d", "--window", "7d")
TWO_TRIANGLES = "a b\nb c\na c\nc d\nd e\ne f\nd f\n"


def homes_of(program, out="results"):
    rows = pd.read_csv(program.folder / out / "membership.csv", dtype={"vertex": str})
    return dict(zip(rows.vertex, rows.community, strict=True))


def sets_of(program):
    homes = homes_of(program)
    return [{vertex for vertex in homes if homes[vertex] == community} for community in set(homes.values())]


def last_quality(program):
    return pd.read_csv(program.folder / "results/steps.csv").quality.iloc[-1]


def aged_calls(calls, ageing):
    """The last step's directed graph."""
    rows = pd.read_csv(calls, dtype=str)
    days = (pd.Timestamp("2024-03-29", tz="UTC") - pd.to_datetime(rows.timestamp)) / pd.Timedelta(days=1)
    rows["weight"] = (days <= 7).astype(float) if ageing == "--window" else 0.5 ** (days / 7)
    arcs = rows[rows.weight > 0].groupby(["caller", "callee"]).weight.sum().reset_index()
    return nx.from_pandas_edgelist(arcs, "caller", "callee", "weight", nx.DiGraph)


@pytest.mark.parametrize("ageing", ["--window", "--half-life"])
def test_direction_and_density_survive_ageing(program, calls, ageing):
    graph = aged_calls(calls, ageing)
    program("track", calls, "--every", "1d", ageing, "7d", "--objective", "directed")
    assert last_quality(program) == pytest.approx(nx.community.modularity(graph, sets_of(program)), abs=1e-8)
    program(
        "track",
        calls,
        "--every",
        "1d",
        ageing,
        "7d",
        "--objective",
        "cpm",
        "--resolution",
        0.1,
        "--overwrite",
    )
    expected = sum(
        graph.subgraph(own).size("weight") - 0.1 * len(own) * (len(own) - 1) / 2 for own in sets_of(program)
    )
    assert last_quality(program) == pytest.approx(expected, abs=1e-6)


def test_a_change_of_direction_alone_changes_the_quality(program):
    arcs = [line.split() for line in (TWO_TRIANGLES + "b a\n").splitlines()]
    program.write("base.txt", TWO_TRIANGLES + "b a\n")
    program.write("changes.txt", "1 - c d\n1 + d c\n1 - a b\n1 + b a\n2 + f a\n2 - e\n")
    program("track", "base.txt", "--changes", "changes.txt", "--objective", "directed")
    graph = nx.DiGraph(arcs)
    graph.remove_edges_from([("c", "d"), ("a", "b")])
    graph.add_weighted_edges_from([("d", "c", 1), ("b", "a", 2), ("f", "a", 1)])
    graph.remove_node("e")
    assert last_quality(program) == pytest.approx(nx.community.modularity(graph, sets_of(program)))
    program.write("wrong.txt", "1 - e\n1 - d c\n")
    refused = program(
        "track", "base.txt", "--changes", "wrong.txt", "--objective", "directed", "--out", "x", status=1
    )
    assert "wrong.txt:2" in refused.stderr


def test_directed_score_is_that_of_networkx(program):
    arcs = "0 1,0 2,1 2,1 3,2 3,3 4,4 5,4 6,5 6,6 7,7 8,8 9,9 7,2 7,0 9".replace(",", "\n")
    graph = program.write("arcs.txt", arcs + "\n")
    groups = program.write("groups.txt", "".join(f"{v} {label}\n" for v, label in enumerate("0000111222")))
    scores = json.loads(program("score", groups, "--graph", graph, "--directed", "--json").stdout)
    assert scores["modularity"] == pytest.approx(0.40444444444444444, abs=1e-12)


def test_bipartite_keeps_the_columns_apart_and_is_barbers(program):
    matrix = np.kron(np.eye(3), np.ones((4, 3)))
    matrix[0, 8] = 1
    graph = program.write("two.txt", "".join(f"{i} {j}\n" for i, j in zip(*matrix.nonzero(), strict=True)))
    program("detect", graph, "--bipartite")
    homes = homes_of(program)
    together = np.equal.outer(
        [homes[f"left:{i}"] for i in range(12)], [homes[f"right:{j}"] for j in range(9)]
    )
    expected = (
        (matrix - np.outer(matrix.sum(1), matrix.sum(0)) / matrix.sum()) * together
    ).sum() / matrix.sum()
    assert len(set(homes.values())) == 3
    assert last_quality(program) == pytest.approx(expected)
    scores = json.loads(program("score", "results", "--graph", graph, "--bipartite", "--json").stdout)
    assert scores["quality"] == pytest.approx(expected)
    assert "<edge " in program("export", "results", "--gexf").stdout
    assert (
        "both a source and a target"
        in program("detect", graph, "--objective", "bipartite", "--out", "x", status=1).stderr
    )


@pytest.mark.parametrize(
    "options",
    [
        "--circles --window 7d",
        "--circles --half-life 3d --min-size 5 --max-size 12 --fixed fixed.txt",
        "--objective cpm --resolution 0.2 --half-life 3d",
        "--objective directed --half-life 3d",
        "--objective directed --window 7d --unweighted",
        "--bipartite --window 7d",
    ],
)
def test_nights_give_the_bytes_of_one_run(program, calls, options):
    header, *rows = calls.read_text().splitlines(keepends=True)
    program.write(
        "fixed.txt",
        "".join(f"{caller} team{i % 3}\n" for i, caller in enumerate(sorted({row[:13] for row in rows[:9]}))),
    )
    options = ["--every", "1d", "--deterministic", *options.split()]
    program("track", calls, *options, "--out", "whole")
    for night, (first, last) in enumerate([(0, 50), (50, 2500), (2500, 4000), (4000, None)]):
        program(
            "track",
            program.write(f"{night}.csv", header + "".join(rows[first:last])),
            *options,
            "--state",
            "s.shoal",
        )
    assert program.results() == program.results("whole")
    assert last_quality(program) == pd.read_csv(program.folder / "whole/steps.csv").quality.iloc[-1]


def test_a_state_holds_on_to_its_fixed_vertices(program, calls):
    program("track", calls, *WEEK, "--state", "s.shoal", "--fixed", program.write("f.txt", "1 1\n2 2\n"))
    again = ("track", calls, *WEEK, "--state", "s.shoal")
    program(*again, "--fixed", program.write("same.txt", "2 2\n1 1\n"))
    assert (
        "--fixed differs" in program(*again, "--fixed", program.write("g.txt", "1 1\n2 1\n"), status=1).stderr
    )
    assert "with --fixed" in program(*again, status=1).stderr


def test_whole_number_labels_become_ids(program):
    graph = program.write("graph.txt", TWO_TRIANGLES + "x y\n")
    program(
        "detect", graph, "--initial", program.write("start.txt", "a 70\nb 70\nc 12\nd 12\ne 12\nx north\n")
    )
    assert homes_of(program) == dict(zip("abcdefxy", [70, 70, 70, 12, 12, 12, 71, 71], strict=True))
    program("detect", graph, "--fixed", program.write("fixed.txt", "a 5\nx 5\nb 9\nf south\n"), "--overwrite")
    assert [homes_of(program)[vertex] for vertex in "axybf"] == [5, 5, 5, 9, 10]


@pytest.mark.parametrize(
    "algorithm",
    [
        "shoal",
        "dynamo",
        "dslm",
        "gremod",
        "dyperm",
        "dcdem",
        "batch",
        "qca",
        "lbtr-lr",
        "fcddcn",
        "leiden",
        "maxperm",
    ],
)
def test_a_kept_start_is_step_zero_for_every_algorithm(program, algorithm):
    given = {"a": 8, "f": 8, "b": 3, "c": 3, "d": 3}
    program.write("start.txt", "".join(f"{vertex} {label}\n" for vertex, label in given.items()))
    program.write("changes.txt", "1 + a g\n")
    start = ("--initial", "start.txt", "--keep-initial", "--algorithm", algorithm)
    program("track", program.write("base.txt", TWO_TRIANGLES), "--changes", "changes.txt", *start)
    moves = pd.read_csv(program.folder / "results/moves.csv").query("step == 0")
    assert dict(zip(moves.vertex, moves.community, strict=True)) == given | {"e": 9}
    if algorithm == "shoal":
        graph = nx.parse_edgelist([*TWO_TRIANGLES.splitlines(), "a g"])
        assert all(nx.is_connected(graph.subgraph(own)) for own in sets_of(program))


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ("--circles --algorithm louvain", 2),
        ("--circles --resolution 2", 2),
        ("--objective surprise", 2),
        ("--objective cpm --algorithm slm", 2),
        ("--objective directed --max-degree 5", 2),
        ("--bipartite --objective cpm", 2),
        ("--max-size 3 --algorithm maxperm", 2),
        ("--max-size 3 --min-size 4", 2),
        ("--fixed one.txt --algorithm louvain", 2),
        ("--keep-initial", 2),
        ("--fixed one.txt --max-size 2", 1),
        ("--fixed twice.txt", 1),
        ("--fixed words.txt", 1),
        ("--initial one.txt --keep-initial --max-size 2", 1),
        ("--initial one.txt --keep-initial --fixed apart.txt", 1),
    ],
)
def test_what_cannot_be_honoured_is_refused(program, options, status):
    program.write("words.txt", "a Red Team\nf Red Squad\n")
    for name, text in {"one": "a 1\nb 1\nc 1\n", "twice": "a 1\na 2\n", "apart": "a 1\nb 2\n"}.items():
        program.write(f"{name}.txt", text)
    program("detect", program.write("graph.txt", TWO_TRIANGLES), *options.split(), status=status)
    assert not (program.folder / "results").exists()


def test_generated_calls_follow_their_truth_and_a_crowd_brings_the_hint(program):
    truths = ("--truth", "districts.csv", "--truth-circles", "circles.csv")
    program("generate", "calls", "--people", 40000, "--rows", 200000, *truths, "--out", "calls.csv")
    late = pd.read_csv(program.folder / "calls.csv", dtype=str).tail(20000)
    for name, share in (("districts", 0.95), ("circles", 0.39)):
        homes = pd.read_csv(program.folder / f"{name}.csv", dtype=str).set_index("vertex").community
        known = late[late.caller.isin(homes.index)]
        assert (known.caller.map(homes) == known.callee.map(homes)).mean() == pytest.approx(share, abs=0.03)
    assert "--circles" in program("detect", "calls.csv", "--resolution", 0.1).stderr
    assert "--circles" not in program("detect", "calls.csv", "--circles", "--overwrite").stderr


def test_a_vertex_alone_in_a_bipartite_change_names_its_side(program):
    run = ("track", program.write("base.txt", "u p\nv p\nu q\n"), "--bipartite", "--changes")
    assert "either side" in program(*run, program.write("bare.txt", "1 - p\n"), status=1).stderr
    program(*run, program.write("named.txt", "1 - right:p\n1 + left:w\n"))
    assert homes_of(program).keys() == {"left:u", "left:w", "right:q"}


def test_score_and_compare_report_what_a_run_does(program):
    options = (program.write("arcs.txt", "a b\nb a\nb c\nc d\n"), "--objective", "directed")
    program("detect", *options)
    scores = json.loads(program("score", "results", "--graph", *options, "--json").stdout)
    program("compare", *options)
    for name in ("results/steps.csv", "comparison/compare.csv"):
        row = pd.read_csv(program.folder / name).iloc[0]
        assert (row.modularity, row.quality) == (scores["modularity"], scores["quality"]) == (7 / 32, 1 / 4)


def test_the_lightest_weights_have_a_density_of_nothing(program):
    program("detect", program.write("light.txt", "a b 1e-320\nb c 1e-320\n"), "--objective", "cpm")
    assert last_quality(program) == 0
