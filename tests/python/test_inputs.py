"""Frames, files and graphs that are easy to take wrongly."""

import os
import sys
from datetime import date, time
from pathlib import Path

import duckdb
import igraph
import networkx as nx
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shoal

OPTIONS = {"every": "1d", "window": "7d", "deterministic": True}
BIG = 2**60


@pytest.mark.parametrize("form", ["Int64", "int64[pyarrow]", "category", "arrow", "parquet"])
@pytest.mark.parametrize("run", [shoal.detect, lambda data, **how: shoal.track(data, every="1s", **how)])
def test_a_gap_does_not_turn_ids_into_floats(tmp_path, form, run):
    table = pa.table({"source": [BIG + 1, BIG + 2, None], "target": [5, 6, 7], "time": [1, 2, 3]})
    pq.write_table(table, tmp_path / "log.parquet")
    data = {"arrow": table, "parquet": tmp_path / "log.parquet"}.get(form)
    if data is None:
        data = table.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get).astype({"source": form})
    found = run(data, skip_bad_rows=True).membership.vertex
    assert (sorted(found), found.dtype) == ([5, 6, BIG + 1, BIG + 2], "int64")


def test_ids_of_two_types_that_read_alike_are_warned_of():
    with pytest.warns(UserWarning, match="202 and '202'") as caught:
        shoal.detect(pd.DataFrame({"source": [202, 203], "target": ["202", "204"]}))
    assert caught[0].filename == __file__


def test_weight_means_what_it_does_in_networkx_and_igraph():
    karate = nx.karate_club_graph()
    assert shoal.detect(karate, weight=None).modularity == pytest.approx(0.4198, abs=1e-4)
    for data, how in (
        (karate, {}),
        (karate.edges(data=True), {}),
        (
            igraph.Graph(list(karate.edges)),
            {"weight": [weight for *_, weight in karate.edges(data="weight")]},
        ),
    ):
        assert shoal.detect(data, **how).modularity == pytest.approx(0.4449, abs=1e-4)
    for graph in (karate, igraph.Graph.from_networkx(karate)):
        with pytest.raises(shoal.InputError, match="wieght"):
            shoal.detect(graph, weight="wieght")


@pytest.mark.parametrize("unit", ["s", "ms", "ns"])
def test_a_length_of_time_weighs_its_seconds(tmp_path, unit):
    lengths = pd.to_timedelta([30, 90], unit="s").as_unit(unit)
    frame = pd.DataFrame({"source": [1, 3], "target": [2, 4], "time": [0, 1], "length": lengths})
    frame.to_parquet(tmp_path / "log.parquet")
    for data in (frame, tmp_path / "log.parquet"):
        assert shoal.track(data, every="1s", weight="length", min_weight=60).steps.edges.tolist() == [0, 1]


@pytest.mark.parametrize("attribute", ["name", "id", "_nx_name"])
def test_igraph_s_vertices_go_by_their_names(attribute):
    graph = igraph.Graph.Famous("Zachary")
    graph.vs[attribute] = [f"v{i}" for i in range(34)]
    other = graph.permute_vertices(list(range(33, -1, -1)))
    assert shoal.track(snapshots=[graph, other]).steps.changes.tolist() == [78, 0]
    clustering = other.community_multilevel()
    for given in (clustering, clustering.membership):
        assert shoal.score(given, graph=other)["modularity"] == pytest.approx(clustering.modularity)
    graph.vs["name"] = ["same"] * 34
    with pytest.raises(shoal.InputError, match="'same'"):
        shoal.detect(graph)


def test_tables_of_other_libraries():
    table = pa.table(
        {"source": ["a", "b"], "target": ["b", "c"], "date": [date(2024, 3, 1), date(2024, 3, 3)]}
    )
    for data in (
        table,
        table.to_pandas(types_mapper=pd.ArrowDtype),
        table.to_reader(),
        duckdb.from_arrow(table),
        pl.from_arrow(table).lazy(),
    ):
        assert shoal.track(data, every="1d").steps.edges.tolist() == [1, 1, 2]


def test_a_frame_is_filtered_and_ended_like_a_file():
    frame = pd.DataFrame(
        {
            "source": [1, 2, 3, 9],
            "target": [2, 3, 4, 1],
            "start": [0, 1, 1, 1],
            "end": [0, 2, 2, 2],
            "ok": list("yyny"),
        }
    )
    found = shoal.track(frame, every="1s", until="end", where=["ok=y"], exclude=[9])
    assert (found.steps.edges.tolist(), found.membership.vertex.tolist()) == ([1, 1, 1], [2, 3])
    assert (
        len(shoal.detect([("+49 30 1234567", "a"), ("0049301234567", "b")], normalize_ids=True).membership)
        == 3
    )


@pytest.mark.parametrize("ending", ["parquet", "xlsx"])
def test_parquet_and_workbooks_carry_on_a_state(program, calls, ending):
    frame = pd.read_csv(calls, dtype={"caller": str, "callee": str}, parse_dates=["timestamp"], nrows=1200)
    frame["timestamp"] = frame.timestamp.dt.tz_localize(None)
    first, second = (program.folder / f"{night}.{ending}" for night in (1, 2))
    for part, path in ((frame[:700], first), (frame[600:], second)):
        part.to_parquet(path) if ending == "parquet" else part.to_excel(path, index=False)
    shoal.track(first, state=program.folder / "state", out=program.folder / "results", **OPTIONS)
    command = ("track", second, "--every", "1d", "--window", "7d", "--deterministic", "--state", "state")
    assert "Python package" in program(*command, status=1).stderr
    reader = os.environ | {
        "SHOAL_TABLE_READER": f"{sys.executable}\n{Path(shoal.__file__).with_name('_tables.py')}"
    }
    program(*command, env=reader)
    assert program.results()[1] == shoal.track(frame, **OPTIONS).moves.to_csv(index=False).encode()
    second.write_bytes(second.read_bytes()[:-100])
    assert "damaged" in program(*command, env=reader, status=1).stderr


def test_a_workbook_may_have_the_date_and_the_clock_apart(tmp_path):
    book = openpyxl.Workbook()
    for row in (["from", "to", "date", "time"], [1, 2, date(2024, 3, 1), time(10, 5)]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert shoal.track(tmp_path / "book.xlsx", every="1h").steps.time.tolist() == ["2024-03-01T10:00:00Z"]


def test_a_workbook_with_several_sheets_asks_which(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name, target in (("March", 2), ("April", 3)):
            pd.DataFrame({"from": [4915112345678], "to": [target]}).to_excel(
                book, sheet_name=name, index=False
            )
    with pytest.raises(shoal.InputError, match="'March', 'April'"):
        shoal.detect(tmp_path / "book.xlsx")
    assert sorted(shoal.detect(tmp_path / "book.xlsx", sheet="April").membership.vertex) == [
        "3",
        "4915112345678",
    ]
