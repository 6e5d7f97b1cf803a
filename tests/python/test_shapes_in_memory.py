"""Matrices, dicts, indexes, lists of recipients, and what Spark and spreadsheets write."""

import os
import random
import sys
import uuid
from collections import Counter
from datetime import datetime, time
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shoal

GRAPH = nx.relabel_nodes(nx.karate_club_graph(), "v{}".format)
LOG = pd.DataFrame(
    {
        "caller": list("aabc"),
        "callee": list("bbca"),
        "time": pd.date_range("2024-03-01", periods=4),
        "n1": 2,
        "n2": 3,
    }
)
MAIL = {"sender": ["a", "b", "c"], "recipients": [["b", "c"], ["a"], []], "subject": ["x", "y", "z"]}


@pytest.fixture
def command(program):
    reader = f"{sys.executable}\n{Path(shoal.__file__).with_name('_tables.py')}"

    def run(*arguments):
        program(*arguments, "--overwrite", env=os.environ | {"SHOAL_TABLE_READER": reader})
        return program.vertices()

    return run


def shape(result):
    weights = result.community_changes[["inner_weight", "outer_weight"]].sum()
    return len(result.membership), int(result.steps.edges.iloc[-1]), weights.iloc[0] + weights.iloc[1] / 2


@pytest.mark.parametrize(
    "form",
    [
        nx.to_numpy_array,
        lambda graph: nx.to_numpy_array(graph).tolist(),
        nx.to_pandas_adjacency,
        lambda graph: nx.to_pandas_adjacency(graph, nonedge=np.nan).iloc[:, ::-1],
        lambda graph: nx.to_pandas_adjacency(graph).reset_index(),
        lambda graph: pd.DataFrame(nx.to_numpy_array(graph)),
        nx.to_dict_of_dicts,
        lambda graph: graph.adj,
        lambda graph: nx.to_dict_of_dicts(nx.MultiGraph(graph)),
        lambda graph: nx.to_dict_of_dicts(nx.relabel_nodes(graph, lambda name: (name, 0))),
        lambda graph: {u: {v: data["weight"] for v, data in graph[u].items()} for u in graph},
        lambda graph: Counter(nx.get_edge_attributes(graph, "weight")),
        lambda graph: dict(graph.edges),
        lambda graph: nx.to_pandas_edgelist(graph).to_dict("list"),
        lambda graph: nx.to_pandas_edgelist(graph).set_index(["source", "target"]),
        lambda graph: nx.to_pandas_edgelist(graph).groupby(["source", "target"]).weight.sum(),
        lambda graph: nx.to_pandas_edgelist(graph).pivot(index="source", columns="target", values="weight"),
        lambda graph: nx.MultiGraph(graph).edges(keys=True, data="weight"),
    ],
)
def test_a_weighted_graph_in_any_form(form):
    assert shape(shoal.detect(form(GRAPH))) == (34, 78, GRAPH.size("weight"))


def test_forms_without_weights():
    assert shape(shoal.detect(nx.to_dict_of_lists(GRAPH))) == shape(shoal.detect(GRAPH.edges)) == (34, 78, 78)
    assert shape(shoal.detect({"a": ["b", "c"], "d": []})) == (4, 2, 2)
    assert shape(shoal.detect(nx.MultiGraph([(1, 2), (1, 2), (2, 3)]).edges)) == (3, 2, 3)
    assert shape(shoal.detect(igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": [None, 2]}))) == (3, 2, 3)
    assert sorted(shoal.detect(nx.Graph([("", "a"), ("a", "b")])).membership.vertex) == ["", "a", "b"]


def test_a_small_array_that_could_be_either():
    star = np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0]])
    with pytest.raises(shoal.InputError, match='format="matrix"'):
        shoal.detect(star)
    assert shape(shoal.detect(star, format="matrix")) == (3, 2, 2)
    assert shape(shoal.detect(star, format="table")) == (2, 1, 1)
    assert shape(shoal.detect(np.array([[0, 1], [1, 2]]))) == (3, 2, 2)


@pytest.mark.parametrize("index", [["caller", "callee"], ["time"], ["caller"], ["time", "callee", "caller"]])
def test_a_named_index_is_data(tmp_path, command, index):
    LOG.set_index(index).to_parquet(tmp_path / "log.parquet")
    for data in (LOG.set_index(index), tmp_path / "log.parquet"):
        assert shoal.track(data, every="1d").steps.edges.tolist() == [1, 1, 2, 3]
    assert command("track", "log.parquet", "--every", "1d") == ["a", "b", "c"]


@pytest.mark.parametrize("form", [pd.DataFrame, pl.DataFrame, pa.table, dict, "parquet", "rows", "text"])
def test_a_list_of_recipients(tmp_path, command, form):
    if form == "parquet":
        pq.write_table(pa.table(MAIL), data := tmp_path / "mail.parquet")
        assert command("detect", data) == ["a", "b", "c"]
    elif form == "rows":
        data = list(zip(MAIL["sender"], MAIL["recipients"], strict=True))
    else:
        data = pd.DataFrame({"from": ["a", "b"], "to": ["b; c", "a"]}) if form == "text" else form(MAIL)
    result = shoal.detect(data)
    assert (sorted(result.membership.vertex), shape(result)[1]) == (["a", "b", "c"], 2)


def test_a_folder_as_spark_writes_it(program, command):
    people = [uuid.UUID(int=i) for i in range(3)]
    for day in (1, 2):
        (folder := program.folder / f"calls/date=2024-03-0{day}").mkdir(parents=True)
        table = pa.table(
            {
                "caller": pa.array([people[day - 1].bytes], pa.uuid()),
                "callee": pa.array([str(people[day])], pa.string_view()),
                "timestamp": [datetime(2024, 3, day, 23, 30)],
                "end": [datetime(9999, 12, 31)],
            }
        )
        pq.write_table(table, folder / "part-0.snappy.parquet", use_deprecated_int96_timestamps=True)
        (folder / ".part-0.snappy.parquet.crc").write_text("x")
    program.write("calls/_SUCCESS", "")
    options = {"every": "1d", "until": "end", "timezone": "Europe/Berlin"}
    assert command("track", "calls", *(f"--{name}={value}" for name, value in options.items())) == list(
        map(str, people)
    )
    assert [time[:10] for time in program.column("time")] == ["2024-03-02", "2024-03-03"]
    assert (
        shoal.track(program.folder / "calls", **options).steps.edges.tolist()
        == program.column("edges")
        == [1, 2]
    )
    assert shape(shoal.detect(program.folder / "calls")) == (3, 2, 2)


def test_a_workbook_with_durations_and_a_hidden_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (("from", "to", "talk"), ("a", "b", time(0, 2, 5)), ("b", "c", 1.5)):
        book.active.append(row)
    book.active["C3"].number_format = "h:mm:ss"
    hidden = book.create_sheet("lookup")
    hidden.append(["x"])
    hidden.sheet_state = "hidden"
    book.save(tmp_path / "calls.xlsx")
    assert shape(shoal.detect(tmp_path / "calls.xlsx", weight="talk")) == (3, 2, 125 + 36 * 3600)


@pytest.mark.parametrize("name", [lambda i: (i, "x"), lambda i: i + 0.5, lambda i: [i, str(i), (i,)][i % 3]])
def test_the_order_of_rows_does_not_matter_for_any_ids(name):
    rows = [(name(i), name((i + 1) % 6)) for i in range(6)]
    found = set()
    for seed in range(8):
        members = shoal.detect(random.Random(seed).sample(rows, 6), deterministic=True).membership
        found.add(frozenset(members.groupby("community").vertex.agg(frozenset)))
    assert len(found) == 1


def test_circles_are_no_worse_than_components():
    assert shoal.detect(nx.cycle_graph(8), circles=True).steps.communities.tolist() == [1]
    graph = nx.disjoint_union(nx.gnp_random_graph(200, 0.05, 1), nx.cycle_graph(3))
    assert shoal.detect(graph, circles=True, deterministic=True).steps.quality[0] == pytest.approx(
        0.029, abs=0.001
    )
    edges = random.Random(1).sample(list(graph.edges), graph.size())
    tracker, grown = shoal.Tracker(circles=True), nx.Graph()
    for start in range(0, len(edges), 20):
        grown.add_edges_from(edges[start : start + 20])
        shares = np.array([nx.volume(grown, part) for part in nx.connected_components(grown)]) / (
            2 * grown.size()
        )
        assert tracker.update(edges[start : start + 20]).quality >= -(shares * np.log2(shares)).sum() - 1e-9


def test_circles_come_back_when_groups_form_in_one_component():
    noise, groups = nx.gnp_random_graph(300, 0.05, 1), nx.planted_partition_graph(15, 20, 0.9, 0.005, seed=1)
    snapshots = [[*list(noise.edges)[step * 250 :], *list(groups.edges)[: step * 350]] for step in range(10)]
    found = shoal.track(snapshots=snapshots, circles=True).steps.communities.tolist()
    assert (found[0], found[-1]) == (1, 15)


@pytest.mark.parametrize("circles", [False, True])
def test_more_effort_is_never_worse(circles):
    graph = nx.planted_partition_graph(2, 300, 0.03, 0.0005, seed=1)
    for seed in range(1, 9):
        options = {"circles": circles, "deterministic": True, "seed": seed}
        found = [
            shoal.detect(graph, effort=effort, **options).steps.quality[0]
            for effort in ("fast", "default", "best")
        ]
        assert found == sorted(found)


def test_frames_that_only_look_special():
    pairs = pd.DataFrame({"p": [1, 2], "q": [2, 3]}, pd.Index([7, 8], name="call_id"))
    assert shape(shoal.detect(pairs)) == (3, 2, 2)
    grid = pd.DataFrame({"source": ["b", "c"], "target": [("b", "c"), ("b", "c")]})
    assert ("b", "c") in shoal.detect(grid).membership.vertex.tolist()
    assert shape(shoal.detect(LOG.groupby(["caller", "callee"]).size().reset_index())) == (3, 3, 4)
    withheld = pd.DataFrame({"src": [101, None, 102], "dst": [102, 101, 103], "disposition": "ANSWERED"})
    assert sorted(shoal.detect(withheld).membership.vertex) == [101, 102, 103]
