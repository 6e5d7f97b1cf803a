"""The back end, found as networkx finds it, and networkx's own tests of the two functions."""

import os
import re
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import pytest
from shoal import _networkx as back_end

# They expect the very lists that networkx's own random choices give: the same communities in another order,
# or partitions of the karate club that have less modularity than Shoal's.
PINNED = {
    "test_karate_club_partition",
    "test_undirected_selfloops",
    "test_directed_partition",
    "test_none_weight_param",
    "test_multigraph",
}


@pytest.fixture
def python(root, tmp_path):
    """Runs Python with the entry points of pyproject.toml, as an installed package has them."""
    points = re.findall(
        r'\[project.entry-points."(.*)"]\n(\w+) = "(.*)"', (root / "pyproject.toml").read_text()
    )
    folder = tmp_path / "shoal-0.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text("Name: shoal\nVersion: 0\n")
    (folder / "entry_points.txt").write_text(
        "".join(f"[{group}]\n{name} = {target}\n" for group, name, target in points)
    )
    environment = {**os.environ, "PYTHONPATH": f"{tmp_path}:{os.environ.get('PYTHONPATH', '')}"}
    return lambda *arguments, **more: subprocess.run(
        [sys.executable, *arguments], cwd=tmp_path, env=environment | more, capture_output=True, text=True
    )


def test_networkx_finds_it_and_hears_what_it_declines(python):
    done = python(
        "-c",
        """
import sys, networkx as nx, pytest
assert "shoal" not in sys.modules
graph = nx.ring_of_cliques(5, 4)
cliques = [set(range(first, first + 4)) for first in range(0, 20, 4)]
louvain, leiden = nx.community.louvain_communities, nx.community.leiden_communities
assert louvain(graph, backend="shoal") == leiden(graph, seed=3, backend="shoal") == cliques
for options in ({"threshold": 0.1}, {"max_level": 1}, {"resolution": 0}):
    with pytest.raises(NotImplementedError):
        louvain(graph, backend="shoal", **options)
with pytest.raises(ValueError, match="max_level"):
    leiden(graph, max_level=0, backend="shoal")
graph[0][1]["weight"] = -1
with pytest.raises(NotImplementedError):
    louvain(graph, backend="shoal")
nx.config.backend_priority = ["shoal"]
assert louvain(graph) and louvain(graph, max_level=1)
""",
    )
    assert done.returncode == 0, done.stderr


def test_networkx_own_tests_pass_unless_they_pin_its_random_choices(python):
    modules = [f"networkx.algorithms.community.tests.test_{name}" for name in ("louvain", "leiden")]
    done = python(
        "-m",
        "pytest",
        "-p",
        "no:cacheprovider",
        "-q",
        "-rf",
        "--pyargs",
        *modules,
        NETWORKX_TEST_BACKEND="shoal",
        NETWORKX_FALLBACK_TO_NX="1",
    )
    failed = re.findall(r"^FAILED \S*::(\w+)", done.stdout, re.MULTILINE)
    assert set(failed) <= PINNED and len(failed) == len(set(failed)), done.stdout
    assert int(re.search(r"(\d+) passed", done.stdout)[1]) >= 16


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(("weight", "resolution"), [("weight", 1), ("other", 2), (None, 0.5)])
def test_it_is_no_worse_than_networkx_by_networkx_own_measure(kind, weight, resolution):
    names = [1, "1", (1, 2), frozenset(), 2.5, float("nan"), -(2**70), *(f"v{i}" for i in range(112))]
    graph = kind()
    graph.add_nodes_from(["lone", object()])
    for seed in (1, 2):
        for u, v in nx.planted_partition_graph(17, 7, 0.3, 0.01, seed=seed, directed=True).edges:
            graph.add_edge(
                names[u], names[v], weight=1 + u % 3, **({"other": Fraction(v % 4, 3)} if u % 2 else {})
            )
    graph.add_edge(1, 1, weight=4)
    found = back_end.louvain_communities(back_end.convert_from_nx(graph), weight, resolution, seed=5)
    assert nx.community.is_partition(graph, found) and {"lone"} in found
    assert found == back_end.leiden_communities(graph, weight, resolution, seed=5)
    theirs = nx.community.louvain_communities(graph, weight, resolution, seed=5)
    ours, theirs = (nx.community.modularity(graph, sets, weight, resolution) for sets in (found, theirs))
    assert ours >= theirs - 0.003


def test_graphs_without_edges():
    assert back_end.louvain_communities(nx.Graph()) == []
    assert back_end.louvain_communities(nx.empty_graph("ab", nx.MultiDiGraph)) == [{"a"}, {"b"}]


@pytest.mark.parametrize("weight", [None, "3", float("nan"), float("inf"), -1, [1, 2]])
def test_a_weight_that_is_none_is_declined(weight):
    with pytest.raises(NotImplementedError, match="'weight'"):
        back_end.louvain_communities(nx.Graph([(0, 1, {"weight": weight}), (1, 2)]))
