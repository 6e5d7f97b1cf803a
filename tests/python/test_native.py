"""Questions, other libraries' forms, pickles, keywords, and trackers with timed rows."""

import inspect
import json
import pickle
import random
from datetime import date, timedelta

import igraph
import networkx as nx
import pandas as pd
import pytest
import shoal

OPTIONS = {"every": "1d", "window": "7d", "deterministic": True, "circles": True}


def test_questions_get_the_command_lines_answers_from_memory_and_from_a_folder(program, calls):
    result = shoal.track(calls, out=program.folder / "results", **OPTIONS)
    loaded = shoal.load(program.folder / "results")
    vertex, community = result.membership.iloc[0]
    for one in (result, loaded, pickle.loads(pickle.dumps(result))):
        for answer, flags in (
            (one.changes(since=date(2024, 3, 20)), ["--since", "2024-03-20"]),
            (one.vertex(vertex, at=12), ["--vertex", vertex, "--at", 12]),
            (one.community(community), ["--community", community]),
            (one.new_groups(top=3), ["--new-groups", "--top", 3]),
        ):
            assert answer == json.loads(program("show", "results", "--json", *flags).stdout)
    assert str(result.vertex(vertex)) == program("show", "results", "--vertex", vertex).stdout
    for name in ("membership", "moves", "events", "community_changes"):
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(result, name), check_dtype=False)
    assert (loaded.communities, loaded.modularity) == (result.communities, pytest.approx(result.modularity))


def test_a_run_that_carries_on_answers_from_its_folder(calls, tmp_path):
    frame = pd.read_csv(calls, dtype=str)
    for name, part in (("a.csv", frame[:4000]), ("b.csv", frame[4000:])):
        part.to_csv(tmp_path / name, index=False)
        result = shoal.track(tmp_path / name, state=tmp_path / "state", out=tmp_path / "results", **OPTIONS)
    assert result.vertex(frame.caller[0])["history"][0]["step"] == 0


@pytest.mark.parametrize("ids", [[5, -3, 2**40], [(0, 1), (0, 2), "x"], [" a", "=b", "c\nd"]])
def test_answers_keep_the_type_of_ids(ids):
    result = shoal.detect(nx.complete_graph(ids))
    people = pd.DataFrame({"vertex": list(map(str, ids)), "name": ["A", "B", "C"]})
    answer = result.vertex(ids[0], attributes=people)
    assert (answer["vertex"], set(answer["members"])) == (ids[0], set(ids))
    assert answer["names"] == dict(zip(ids, "ABC", strict=True))
    assert result.communities_of(ids[1]) == [answer["community"]]
    assert result.communities_of("nobody") == []
    assert result.vertex(ids[0], attributes=answer["names"])["names"] == answer["names"]
    with pytest.raises(shoal.InputError, match=r"^the result: there is no vertex"):
        result.vertex("nobody")


def test_labels_and_communities_suit_igraph_and_networkx():
    characters = nx.les_miserables_graph()
    graph = nx.Graph()
    graph.add_nodes_from(random.Random(1).sample(list(characters), len(characters)))
    graph.add_edges_from(characters.edges)
    other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    for form in (graph, other, nx.to_scipy_sparse_array(graph)):
        result = shoal.detect(form)
        assert other.modularity(result.labels) == pytest.approx(result.modularity)
    result = shoal.detect(graph)
    assert nx.community.modularity(graph, result.communities) == pytest.approx(result.modularity)


def test_a_notebook_shows_ids_as_text():
    result = shoal.detect([("<b>", "a")])
    assert "&lt;b&gt;" in result._repr_html_()
    assert "<b>" not in result.vertex("a")._repr_html_()


def test_progress_is_a_bar_or_a_function(calls, capsys):
    seen = []
    shoal.track(calls, every="1d", progress=lambda done, total: seen.append((done, total)))
    assert seen[-1] == (28, 28)
    shoal.track(calls, every="1d", progress=True)
    assert "28/28" in capsys.readouterr().err


def test_every_option_is_a_typed_keyword_and_errors_name_it(calls, tmp_path):
    keywords = {**inspect.signature(shoal.detect).parameters, **inspect.signature(shoal.track).parameters}
    assert {flag[2:].replace("-", "_") for flag in shoal._core.FLAGS} <= set(keywords)
    for function in (shoal.track, shoal.detect, shoal.score, shoal.Tracker):
        for parameter in inspect.signature(function).parameters.values():
            assert parameter.kind != parameter.VAR_KEYWORD and parameter.annotation != parameter.empty
    with pytest.raises(shoal.OptionError, match="did you mean half_life"):
        shoal.track(calls, every="1d", halflife="2d")
    with pytest.raises(shoal.OptionError, match='as in every="1d"'):
        shoal.track(calls)
    with pytest.warns(UserWarning, match="taken as minutes"):
        shoal.Tracker(window="1m")
    shoal.detect(calls, out=tmp_path)
    with pytest.raises(shoal.OutputError, match="another out, or add overwrite"):
        shoal.detect(calls, out=tmp_path)
    assert shoal.score({1: 0, 2: 0}, [(1, 2)], seed=3, algorithm="louvain")["modularity"] == 0


@pytest.mark.parametrize("ageing", [{"window": "3d"}, {"half_life": timedelta(days=2)}, {}])
def test_a_tracker_with_timed_rows_has_the_graph_of_a_run(calls, ageing):
    frame = pd.read_csv(calls, dtype={"caller": str, "callee": str}, parse_dates=["timestamp"])
    steps = shoal.track(frame, every="1d", weight="duration", **ageing).steps
    tracker, twin = (shoal.Tracker(deterministic=True, **ageing) for _ in range(2))
    for (day, rows), expected in zip(
        frame.groupby(frame.timestamp.dt.floor("D")), steps.itertuples(), strict=True
    ):
        rows, end = rows.sample(frac=1, random_state=1), day + timedelta(days=1)
        step = tracker.advance(rows, end, weight="duration")
        assert (step.vertices, step.edges) == (expected.vertices, expected.edges)
        assert step.modularity == pytest.approx(expected.modularity, abs=0.03)
        twin = pickle.loads(pickle.dumps(twin)) if day.day % 5 == 0 else twin
        assert twin.advance(rows, end, weight="duration").moves.equals(step.moves)
    vertex, community = tracker.membership.iloc[0]
    assert tracker.communities_of(vertex) == [community]
    assert len(tracker.communities) == step.communities


def test_a_stream_may_be_late_but_time_never_goes_back():
    tracker = shoal.Tracker(window=10)
    assert tracker.advance([(1, 2, 100), (2, 3, 104)]).edges == 2
    for rows, until in (([(3, 4, 120)], 110), ([], 50), ([(3, 4, None)], None), ([(3, 4, 2e7)], None)):
        with pytest.raises(shoal.InputError):
            tracker.advance(rows, until)
    assert tracker.advance([(7, 8, 3)], until=111).edges == 2
    assert tracker.advance(until=200).vertices == 0
    with pytest.raises(shoal.OptionError, match="advance"):
        tracker.update([(1, 2)])
