"""Trackers that a release saved carry on."""

import json
import shutil

import networkx as nx
import pytest
import shoal


def community_of(tracker):
    return dict(tracker.membership.values.tolist())


def apply(graph, batch):
    graph.remove_edges_from(batch["removed"])
    for u, v, weight in batch["added"]:
        graph.add_edge(u, v, weight=weight + graph.get_edge_data(u, v, {"weight": 0})["weight"])
    graph.remove_nodes_from(list(nx.isolates(graph)))


@pytest.mark.parametrize("name", ["batches", "window"])
def test_a_tracker_of_format_2_carries_on(root, name):
    sample = root / "tests/data/state-v2/trackers"
    expected = json.loads((sample / f"{name}.json").read_text())
    tracker = shoal.Tracker.load(sample / f"{name}.shoal")
    assert community_of(tracker) == dict(expected["membership"])
    rows = [tuple(row) for row in expected["next"]]
    step = tracker.advance(rows) if name == "window" else tracker.update(added=rows)
    assert (step.vertices, step.edges) == (expected["vertices"], expected["edges"])
    assert step.modularity == pytest.approx(expected["modularity"], rel=0.1)


@pytest.mark.parametrize("name", ["tracker-numbers", "tracker-texts"])
def test_a_tracker_of_format_1_carries_on(root, tmp_path, name):
    sample = root / "tests/data/state-v1" / name
    batches = json.loads((sample / "batches.json").read_text(encoding="utf-8"))
    state = shutil.copy(sample / "state.shoal", tmp_path)
    shoal.Tracker.load(state).save(state)
    assert (tmp_path / "state.shoal.v1").read_bytes() == (sample / "state.shoal").read_bytes()
    tracker = shoal.Tracker.load(state)
    assert community_of(tracker) == dict(batches["membership"])

    graph = nx.Graph()
    for batch in batches["first"]:
        apply(graph, batch)
    for batch in batches["next"]:
        apply(graph, batch)
        step = tracker.update(*([tuple(edge) for edge in batch[kind]] for kind in ("added", "removed")))
        communities = nx.utils.groups(community_of(tracker)).values()
        assert step.modularity == pytest.approx(nx.community.modularity(graph, communities, resolution=1.1))

    now, released = community_of(tracker), dict(batches["carried_on"])
    assert now.keys() == released.keys()
    assert sum(now[v] == released[v] for v in now) >= 0.9 * len(now)
