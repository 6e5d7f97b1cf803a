import os
import signal
import threading

import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import shoal
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

OPTIONS = {"every": "1d", "window": "7d", "deterministic": True}


def as_dict(membership):
    return dict(zip(membership.vertex, membership.community, strict=True))


@pytest.mark.parametrize("algorithm", shoal.ALGORITHMS)
def test_results_are_the_command_lines(program, calls, algorithm):
    program("track", calls, "--every", "1d", "--window", "7d", "--deterministic", "--algorithm", algorithm)
    result = shoal.track(pd.read_csv(calls, dtype=str), algorithm=algorithm, **OPTIONS)
    assert [
        frame.to_csv(index=False).encode() for frame in (result.membership, result.moves, result.events)
    ] == program.results()
    written = pd.read_csv(program.folder / "results/steps.csv")
    assert list(result.steps.columns) == list(written.columns)
    assert np.allclose(result.steps.modularity, written.modularity)


def test_a_log_may_come_in_many_forms(calls, tmp_path):
    expected = shoal.track(calls, weight="duration", **OPTIONS).moves
    frame = pd.read_csv(calls, dtype={"caller": str, "callee": str}, parse_dates=["timestamp"])
    frame.to_parquet(tmp_path / "calls.parquet")
    seconds = (frame.timestamp - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
    forms = [
        tmp_path / "calls.parquet",
        pa.Table.from_pandas(frame),
        frame.assign(timestamp=frame.timestamp.dt.tz_convert("Asia/Tokyo")),
        frame.assign(timestamp=frame.timestamp.dt.tz_localize(None)).astype({"caller": "category"}),
        frame.assign(timestamp=seconds),
        frame.assign(timestamp=(1000 * seconds).astype("int64")),
        frame.assign(timestamp=frame.timestamp.dt.strftime("%m/%d/%Y %H:%M:%S")),
        [frame.iloc[3000:], frame.iloc[:3000]],
    ]
    for form in forms:
        assert shoal.track(form, weight="duration", **OPTIONS).moves.equals(expected)


def test_a_graph_may_come_from_any_library():
    graph = nx.karate_club_graph()
    graph.add_node(34)
    edges = np.array(list(graph.edges(data="weight")))
    forms = [
        graph,
        nx.to_scipy_sparse_array(graph),
        igraph.Graph.from_networkx(graph),
        edges,
        edges.astype(float),
        nx.to_pandas_edgelist(graph),
    ]
    for i, form in enumerate(forms):
        result = shoal.detect(form)
        found = as_dict(result.membership)
        assert set(found) == set(range(35 if i < 3 else 34))
        groups = [set(part.vertex) for _, part in result.membership.groupby("community")]
        assert result.modularity == pytest.approx(nx.community.modularity(graph.subgraph(found), groups))
        assert result.modularity > 0.44


@pytest.mark.parametrize(
    "ids", [[5, -3, 2**40], ["5", "007", "é"], [(0, 1), (0, 2), "x"], [7, "7", 7.5], [2**63, 2**70, 1]]
)
@pytest.mark.filterwarnings("ignore:the ids 7")
def test_ids_keep_their_type(ids):
    vertices = shoal.detect(nx.path_graph(ids)).membership.vertex.tolist()
    assert sorted(map(repr, vertices)) == sorted(map(repr, ids))


def test_snapshots_and_initial_communities_may_be_in_memory():
    graphs = [nx.path_graph("abcdef"[: size + 2]) for size in range(5)]
    assert list(shoal.track(snapshots=graphs).steps.vertices) == [2, 3, 4, 5, 6]
    assert (
        shoal.detect(
            graphs[-1], algorithm="louvain", initial=dict.fromkeys("abcdef", "all")
        ).steps.communities[0]
        == 1
    )


def test_scores_agree_with_peers_in_the_same_process():
    graph = nx.empty_graph(200)
    graph.add_edges_from(nx.planted_partition_graph(8, 25, 0.3, 0.03, seed=1).edges)
    truth = [v // 25 for v in graph]
    found = [label for _, label in sorted(as_dict(shoal.detect(graph, resolution=4).membership).items())]
    scores = shoal.score(found, graph, truth)
    assert scores["nmi"] == pytest.approx(normalized_mutual_info_score(truth, found))
    assert scores["ari"] == pytest.approx(adjusted_rand_score(truth, found))
    assert scores["modularity"] == pytest.approx(igraph.Graph.from_networkx(graph).modularity(found))
    permanence = networkit.centrality.PermanenceCentrality(
        networkit.nxadapter.nx2nk(graph), networkit.Partition(data=found)
    )
    permanence.run()
    assert scores["permanence"] == pytest.approx(np.mean([permanence.getPermanence(v) for v in graph]))


def test_a_tracker_saves_loads_and_survives_a_bad_batch(tmp_path):
    tracker = shoal.Tracker(resolution=1.0)
    assert tracker.update(added=[(1, 2), (2, 3), ("1", "b", 2.5)], added_vertices=[-9]).communities == 3
    with pytest.raises(shoal.InputError, match="no such edge"):
        tracker.update(added=[(8, 9)], removed=[(1, 3)])
    tracker.save(tmp_path / "saved")
    loaded = shoal.Tracker.load(tmp_path / "saved")
    assert set(loaded.membership.vertex) == {1, 2, 3, "1", "b", -9}
    step = loaded.update(removed=np.array([[1, 2]]), removed_vertices=["b"])
    assert (step.step, step.vertices) == (1, 3)
    assert set(step.moves.vertex[step.moves.community.isna()]) == {1, "1", "b"}
    assert list(step.events.event) == ["death"]


def test_errors_are_ordinary_exceptions(calls, tmp_path):
    with pytest.raises(shoal.OptionError, match="half_life"):
        shoal.track(calls, every="1d", half_life="soon")
    with pytest.raises(ValueError, match="no option"):
        shoal.detect([(1, 2)], colour="red")
    with pytest.raises(shoal.InputError, match="cannot open"):
        shoal.detect(tmp_path / "missing.txt")
    with pytest.raises(shoal.InputError, match=":2: the weight '-1' is negative"):
        shoal.detect([(1, 2, 1), (2, 3, -1)])
    with pytest.raises(shoal.InputError, match=":2: an id is missing"):
        shoal.detect(pd.DataFrame({"from": ["a", None], "to": ["b", "c"]}))
    with pytest.raises(TypeError):
        shoal.detect(5)


def test_ctrl_c_gets_through_because_the_gil_is_released(tmp_path):
    # A process started in the background ignores SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    edges = np.random.default_rng(1).integers(200_000, size=(2_000_000, 2))
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        shoal.detect(edges, algorithm="slm", iterations=20, threads=1, out=tmp_path / "results")
    assert not (tmp_path / "results").exists()


def test_objectives_take_their_sides_and_directions_from_the_graph():
    women = nx.davis_southern_women_graph()
    shuffled = nx.Graph()
    shuffled.add_nodes_from(sorted(women.nodes(data=True)))
    shuffled.add_edges_from(women.edges)
    found = shoal.detect(shuffled, objective="bipartite", effort="best")
    # Barber's own best is 0.34554.
    assert 0.335 < found.quality < 0.3456
    assert shoal.score(found, women, objective="bipartite")["quality"] == pytest.approx(found.quality)
    with pytest.raises(shoal.InputError, match="no direction"):
        shoal.detect(women, objective="directed")
    matrix = nx.bipartite.biadjacency_matrix(women, women.graph["top"])
    assert len(shoal.detect(matrix, bipartite=True).membership) == len(women)


def test_given_communities_keep_their_numbers(tmp_path):
    edges = [(1, 2), (2, 3), (1, 3), (4, 5)]
    assert as_dict(shoal.detect(edges, initial={1: 30, 2: 30}, fixed={5: 7}).membership) == {
        1: 30,
        2: 30,
        3: 30,
        4: 7,
        5: 7,
    }
    tracker = shoal.Tracker(bipartite=True, fixed={"right:2": 7})
    tracker.update(added=[(1, 1)])
    tracker.save(tmp_path / "saved")
    tracker = shoal.Tracker.load(tmp_path / "saved")
    assert tracker.update(added=[(2, 2)]).quality == pytest.approx(0.5)
    assert as_dict(tracker.membership) == {"left:1": 8, "right:1": 8, "left:2": 7, "right:2": 7}
