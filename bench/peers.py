"""Runs one peer on a list of edges, and prints its figures as JSON.

peers.py networkit|networkit-weighted|igraph|libreville|vieclus EDGES THREADS

Each peer is imported only when it is run, which keeps the others out of its time and memory.
"""

import json
import re
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


def igraph_of(edges: Any) -> Any:
    """Its vertices are the ids in ascending order."""
    import igraph

    return igraph.Graph(edges=np.unique(edges, return_inverse=True)[1].reshape(-1, 2)).simplify(loops=False)


def run_igraph(graph: Any, iterations: int = 2) -> tuple[float, Any]:
    start = time.perf_counter()
    found = graph.community_leiden("modularity", n_iterations=iterations)
    return time.perf_counter() - start, found


def weighted_networkit_of(path: str) -> Any:
    """From rows of two ids and a weight."""
    import networkit

    rows = pd.read_csv(path, sep=" ", header=None)
    ends, ids = pd.factorize(pd.concat([rows[0], rows[1]]))
    pairs = tuple(np.split(ends.astype(np.uint64), 2))
    return networkit.GraphFromCoo((rows[2].to_numpy(float, copy=True), pairs), n=len(ids), weighted=True)


def run_networkit(path: str, threads: int, weighted: bool) -> tuple[float, float]:
    import networkit

    graph = weighted_networkit_of(path) if weighted else networkit.graphio.EdgeListReader(" ", 0).read(path)
    networkit.setNumberOfThreads(threads)
    start = time.perf_counter()
    found = networkit.community.PLM(graph, refine=True).run().getPartition()
    return time.perf_counter() - start, networkit.community.Modularity().getQuality(found, graph)


def matrix_of(path: str) -> Any:
    from scipy.sparse import coo_array

    edges = np.unique(pd.read_csv(path, sep=" ", header=None).to_numpy(), return_inverse=True)[1].reshape(
        -1, 2
    )
    one_way = coo_array((np.ones(len(edges)), edges.T), shape=(edges.max() + 1,) * 2)
    return (one_way + one_way.T).tocsr()


def run_libreville(path: str, threads: int) -> tuple[float, float]:
    import cluster_libreville

    graph = matrix_of(path)
    start = time.perf_counter()
    found = cluster_libreville.leiden(graph, n_iterations=2, threads=threads)
    return time.perf_counter() - start, cluster_libreville.modularity(graph, found)


def run_vieclus(path: str) -> tuple[float, float]:
    import vieclus

    graph = matrix_of(path)
    rows = ([1] * graph.shape[0], graph.indptr.tolist(), [1] * graph.nnz, graph.indices.tolist())
    start = time.perf_counter()
    modularity, _ = vieclus.cluster(*rows, time_limit=10.0)
    return time.perf_counter() - start, modularity


def main(peer: str, path: str, threads: str) -> None:
    if peer.startswith("networkit"):
        seconds, modularity = run_networkit(path, int(threads), peer.endswith("weighted"))
    elif peer == "libreville":
        seconds, modularity = run_libreville(path, int(threads))
    elif peer == "vieclus":
        seconds, modularity = run_vieclus(path)
    else:
        seconds, found = run_igraph(igraph_of(pd.read_csv(path, sep=" ", header=None).to_numpy()))
        modularity = found.modularity
    kilobytes = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    print(
        json.dumps(
            {"seconds": seconds, "modularity": modularity, "megabytes": round(int(kilobytes) * 1024 / 1e6)}
        )
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
