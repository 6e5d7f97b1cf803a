"""Nested communities from Python, and the function that stands in for graspologic's."""

import inspect
import pickle
import random
import runpy

import graspologic_native
import networkx as nx
import pandas as pd
import pytest
import shoal


def inner_edges(tracker, graph):
    return {
        community: (
            frozenset(members),
            {frozenset(edge[:2]): edge[2] for edge in graph.subgraph(members).edges(data="weight")},
        )
        for community in tracker.tree.community
        if (members := tracker.members(community))
    }


@pytest.mark.parametrize(
    "options",
    [
        {"nested": True, "leaf_size": 4},
        {"nested": True, "circles": True},
        {},
        {"algorithm": "dcdem"},
        {"algorithm": "dynamo"},
    ],
)
def test_dirty_and_ended_are_exact(options):
    draw, graph, before = random.Random(1), nx.Graph(), {}
    tracker = shoal.Tracker(**options)
    for size in (400, 1, 20, 0, 5, 60, 2, 10):
        removed = draw.sample(list(graph.edges), min(size, len(graph.edges)))
        graph.remove_edges_from(removed)
        firsts = [draw.randrange(120) for _ in range(size)]
        added = [
            (f"v{u}", f"v{u // block * block + draw.randrange(block)}")
            for u in firsts
            for block in [draw.choice([6, 6, 6, 30])]
        ]
        for u, v in added:
            graph.add_edge(u, v, weight=graph.get_edge_data(u, v, {"weight": 0})["weight"] + 1)
        step = tracker.update(added, removed)
        now = inner_edges(tracker, graph)
        assert step.dirty == sorted(community for community in now if now[community] != before.get(community))
        assert step.ended == sorted(before.keys() - now.keys())
        assert not any(tracker.members(community) for community in step.ended)
        before, tracker = now, pickle.loads(pickle.dumps(tracker))


def test_a_window_makes_dirty_what_it_ages(calls):
    rows = pd.read_csv(calls, dtype=str)
    tracker = shoal.Tracker(window="7d", nested=True)
    tracker.advance(rows[:1500])
    living = tracker.tree.community.tolist()
    assert tracker.advance(until="2024-05-01").ended == sorted(living)
    assert list(tracker.tree.columns) == ["community", "parent", "level", "size"] and tracker.tree.empty


def test_a_result_has_the_tree_of_its_folder(calls, tmp_path):
    result = shoal.track(calls, every="3d", window="6d", nested=True, out=tmp_path / "out")
    loaded = shoal.load(tmp_path / "out")
    pd.testing.assert_frame_equal(result.tree, loaded.tree)
    pd.testing.assert_frame_equal(result.tree_at(4), loaded.tree_at(4))
    assert result.community_changes[["parent", "level"]].equals(loaded.community_changes[["parent", "level"]])
    top = result.tree.community[0]
    assert result.community(top, at=8)["parts"] == loaded.community(top, at=8)["parts"]
    with pytest.raises(shoal.OptionError, match="nested=True"):
        _ = shoal.detect(calls).tree


def test_the_example_writes_fewer_summaries_than_starting_afresh(root, calls, capsys):
    runpy.run_path(root / "examples/summaries.py")["main"](calls)
    written, afresh = (
        int(word.strip(".")) for word in capsys.readouterr().out.split()[1:] if word[0].isdigit()
    )
    assert written < afresh / 2


def fields(rows):
    return [(row.node, row.cluster, row.parent_cluster, row.level, row.is_final_cluster) for row in rows]


def as_sets(rows):
    """Cluster numbers are each library's own."""
    members = {None: None}
    for row in rows:
        members[row.cluster] = members.get(row.cluster, frozenset()) | {row.node}
    return {(node, members[own], members[parent], *rest) for node, own, parent, *rest in fields(rows)}


def test_it_takes_the_arguments_of_graspologic():
    ours, theirs = (
        [(one.name, one.default) for one in inspect.signature(module.hierarchical_leiden).parameters.values()]
        for module in (shoal, graspologic_native)
    )
    assert ours == theirs


@pytest.mark.parametrize(
    "options",
    [{"max_cluster_size": 6}, {"max_cluster_size": 7}, {"use_modularity": False, "resolution": 0.5}],
)
def test_it_gives_the_rows_of_graspologic(options):
    edges = [(u, v, 1.0) for u, v in ("ab", "bc", "ac", "cd", "de", "ef", "df", "zz")] + [("x", "y", 1000.0)]
    ours = shoal.hierarchical_leiden(edges, seed=1, **options)
    theirs = graspologic_native.hierarchical_leiden(edges, seed=1, **options)
    assert as_sets(ours) == as_sets(theirs)
    assert [list(map(type, row)) for row in fields(ours)] == [list(map(type, row)) for row in fields(theirs)]


def test_its_rows_are_a_tree_that_a_seed_repeats():
    graph = nx.powerlaw_cluster_graph(3000, 3, 0.6, seed=1)
    edges = [(str(u), str(v), 1.0) for u, v in graph.edges]
    rows = shoal.hierarchical_leiden(edges, max_cluster_size=10, seed=0xDEADBEEF)
    assert rows == shoal.hierarchical_leiden(iter(edges), None, 1.0, 0.5, 1, True, 10, 0xDEADBEEF)
    paths = {}
    for row in rows:
        path = paths.setdefault(row.node, [])
        assert (row.level, row.parent_cluster) == (len(path), path[-1].cluster if path else None)
        path.append(row)
    assert len(paths) == 3000 and max(map(len, paths.values())) >= 3
    assert all(
        [row.is_final_cluster for row in path] == [False] * (len(path) - 1) + [True]
        for path in paths.values()
    )

    start = {node: 500 + path[0].cluster for node, path in paths.items()}
    again = shoal.hierarchical_leiden(edges, {**start, "stranger": 1}, iterations=2)
    assert sum(row.cluster == start[row.node] for row in again) > 2000


def test_repeated_edges_add_up_and_an_edge_of_no_weight_keeps_its_ends():
    path = [("a", "b", 5.0), ("b", "c", 4.0), ("c", "d", 5.0), ("e", "f", 0.0)]
    assert len({row.cluster for row in shoal.hierarchical_leiden(path)}) == 4
    assert len({row.cluster for row in shoal.hierarchical_leiden(path + [("c", "b", 4.0)] * 5)}) == 3


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        ([], {}, "no edges"),
        ([("a", "b")], {}, "source, target and weight"),
        ([("a", "b", 1), ("a", None, 1)], {}, r"edges\[1\] lacks an id"),
        ([("a", "b", -1.0)], {}, "negative"),
        ([("a", "b", 1)], {"resolution": 0}, "resolution"),
        ([("a", "b", 1)], {"iterations": 0}, "iterations"),
    ],
)
def test_bad_arguments_are_value_errors(edges, options, message):
    with pytest.raises(ValueError, match=message):
        shoal.hierarchical_leiden(edges, **options)
