"""Graphs as networkx, igraph and Gephi write them."""

import igraph
import networkx as nx
import pytest

WRITERS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "edgelist": nx.write_edgelist,
    "igraph.graphml": lambda graph, path: as_igraph(graph).write_graphml(str(path)),
    "igraph.gml": lambda graph, path: as_igraph(graph).write_gml(str(path)),
    "igraph.lgl": lambda graph, path: as_igraph(graph).write_lgl(str(path)),
}


def as_igraph(graph):
    return igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")


@pytest.mark.parametrize("ending", WRITERS)
def test_a_peer_s_file_gives_its_graph(program, ending):
    graph = nx.relabel_nodes(
        nx.les_miserables_graph(), {} if "lgl" in ending else {"Cosette": "Cosétte&<Co>"}
    )
    WRITERS[ending](graph, program.folder / f"graph.{ending}")
    program("detect", f"graph.{ending}")
    assert program.vertices() == sorted(graph)
    found = {}
    for row in program.table("membership.csv"):
        found.setdefault(row["community"], set()).add(row["vertex"])
    assert program.column("modularity")[-1] == pytest.approx(nx.community.modularity(graph, found.values()))


@pytest.mark.parametrize("ending", ["graphml", "gml", "gexf"])
def test_a_file_that_is_cut_short_is_refused(program, ending):
    path = program.folder / f"graph.{ending}"
    WRITERS[ending](nx.karate_club_graph(), path)
    path.write_bytes(path.read_bytes()[:-300])
    assert f"graph.{ending}:" in program("detect", path.name, status=1).stderr


def test_parallel_edges_add_up(program):
    graph = nx.MultiGraph([(1, 2), (1, 2), (1, 2), (3, 4)])
    nx.write_graphml(graph, program.folder / "graph")
    program("detect", "graph")
    assert program.column("modularity")[-1] == pytest.approx(nx.community.modularity(graph, [{1, 2}, {3, 4}]))


def test_entities_are_never_read(program):
    program.write("secret", "hidden")
    graph = """<?xml version="1.0"?><!DOCTYPE graphml [<!ENTITY x SYSTEM "secret">]>
        <graphml><graph><node id="a"><data key="name">&x;</data></node></graph></graphml>"""
    assert "entities" in program("detect", program.write("graph", graph), status=1).stderr


def test_gexf_is_followed_through_its_times(program):
    graph = """<gexf version="1.3"><graph mode="dynamic" timeformat="date">
        <nodes><node id="a"/><node id="b"/><node id="c" end="2020-01-04"/></nodes><edges>
        <edge source="a" target="b"><spells>
            <spell start="2020-01-01" end="2020-01-02"/><spell start="2020-01-05" endopen="2020-01-07"/>
        </spells></edge>
        <edge source="b" target="c" start="2020-01-02"/></edges></graph></gexf>"""
    program("track", program.write("graph", graph), "--every", "1d")
    assert program.column("edges") == [1, 2, 1, 1, 1, 1]


def test_an_exported_run_is_read_back(program, calls):
    program("track", calls, "--every", "1w", "--window", "1w", "--out", "first")
    program("export", "first", "--gexf", "--out", "run.gexf")
    program("track", "run.gexf", "--every", "1s", "--weight", "strength")
    assert program.column("edges") == program.column("edges", "first")


def test_json_lines_may_be_nested_and_in_any_order(program):
    rows = '{"a": {"n": 1}, "b": "x\\ny", "tags": [{"n": 5}]}\n\n{"b": 2, "a": {"n": 1}}\n{"a": 1, "b"\n'
    command = ("detect", program.write("log", rows), "--source", "a.n", "--target", "b")
    assert "log:4:" in program(*command, status=1).stderr
    program(*command, "--skip-bad-rows")
    assert program.vertices() == ["1", "2", "x\ny"]
