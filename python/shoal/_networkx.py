"""The networkx back end, which `backend="shoal"` chooses. Its names are those that networkx asks for."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from numbers import Real
from typing import Any

import numpy as np

from ._edges import Edges
from ._ids import Values, interleave
from ._runs import detect

_PARAMETERS = {
    "louvain_communities": ("G", "weight", "resolution", "threshold", "max_level", "seed"),
    "leiden_communities": ("G", "weight", "resolution", "max_level", "seed"),
}
_USUAL_THRESHOLD = 1e-7
# Up to here the best effort takes milliseconds.
_FEW_EDGES = 20_000


@dataclass
class Graph:
    """It is read at each call. networkx caches this, and a copy would miss `G[u][v]["weight"] = 2`."""

    __networkx_backend__ = "shoal"
    original: Any

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())


def convert_from_nx(graph: Any, *_arguments: Any, **_attributes_to_keep: Any) -> Graph:
    return Graph(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.original if isinstance(result, Graph) else result


def _objection(weight: Any, resolution: Any, threshold: Any, max_level: Any) -> str | None:
    if callable(weight):
        return "weight must be the name of an attribute, or None"
    if not isinstance(resolution, Real) or not 1e-9 <= float(resolution) <= 1e6:
        return "resolution must be from 1e-9 to 1e6"
    if threshold != _USUAL_THRESHOLD:
        return "Shoal has no threshold at which to stop early"
    if max_level is not None and max_level > 0:
        return "Shoal's levels are not networkx's, so there is no max_level to stop at"
    return None


def can_run(name: str, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> bool | str:
    given = {**dict(zip(_PARAMETERS[name], arguments, strict=False)), **keywords}
    objection = _objection(
        given.get("weight"),
        given.get("resolution", 1),
        given.get("threshold", _USUAL_THRESHOLD),
        given.get("max_level"),
    )
    return objection or True


def should_run(name: str, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> bool:
    return True


def _weights_in(rows: list[Any], weight: Hashable, is_multigraph: bool) -> Values | None:
    between = chain.from_iterable(row.values() for row in rows)
    if weight is None:
        return np.fromiter(map(len, between), np.float64) if is_multigraph else None
    try:
        if is_multigraph:
            weights = np.array([sum(one.get(weight, 1) for one in parallel.values()) for parallel in between])
        else:
            weights = np.array([attributes.get(weight, 1) for attributes in between])
        # Fractions and decimals are objects, and so is None, which has no place in a sum.
        weights = (weights + 0).astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise NotImplementedError(f"Shoal needs each edge's {weight!r} to be a number") from None
    if weights.ndim != 1 or not (np.isfinite(weights) & (weights >= 0)).all():
        raise NotImplementedError(f"Shoal needs each edge's {weight!r} to be finite, and not negative")
    return weights


def _edges_of(graph: Any, weight: Hashable) -> tuple[Edges, list[Any]]:
    """Vertices go by their positions, so they may be of any type."""
    nodes, rows = map(list, zip(*graph.adjacency(), strict=True))
    positions = {node: position for position, node in enumerate(nodes)}
    sources = np.repeat(np.arange(len(nodes)), np.fromiter(map(len, rows), np.int64))
    targets = np.fromiter(map(positions.__getitem__, chain.from_iterable(rows)), np.int64, len(sources))
    weights = _weights_in(rows, weight, graph.is_multigraph())
    once = slice(None) if graph.is_directed() else sources <= targets
    ends = interleave(sources[once], targets[once])
    return Edges("the graph", ends, None if weights is None else weights[once], np.arange(len(nodes))), nodes


def louvain_communities(
    G: Any,
    weight: Hashable = "weight",
    resolution: float = 1,
    threshold: float = _USUAL_THRESHOLD,
    max_level: int | None = None,
    seed: Any = None,
) -> list[set[Any]]:
    """Connected communities by Shoal's Leiden, in the order of their first vertices."""
    if objection := _objection(weight, resolution, threshold, max_level):
        raise NotImplementedError(objection)
    if max_level is not None:
        raise ValueError("max_level argument must be a positive integer or None")
    graph = convert_to_nx(G)
    # Ours holds nothing that could go stale, and networkx would warn of that at the next call.
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("shoal", None)
    if len(graph) == 0:
        return []
    edges, nodes = _edges_of(graph, weight)
    found = detect(
        edges,
        objective="directed" if graph.is_directed() else None,
        resolution=float(resolution),
        effort="best" if len(edges.ends) <= 2 * _FEW_EDGES else None,
        # networkx has made a generator of whatever was given.
        seed=int(seed.random() * 2**53) if hasattr(seed, "random") else seed,
        deterministic=True,
    ).membership
    found = found.assign(first=found.groupby("community").vertex.transform("min")).sort_values("first")
    members = [nodes[position] for position in found.vertex.tolist()]
    starts = np.flatnonzero(np.diff(found["first"].to_numpy(), prepend=-1, append=-1)).tolist()
    return [set(members[start:end]) for start, end in pairwise(starts)]


def leiden_communities(
    G: Any, weight: Hashable = "weight", resolution: float = 1, max_level: int | None = None, seed: Any = None
) -> list[set[Any]]:
    """The same. networkx has refused a directed graph by now."""
    return louvain_communities(G, weight, resolution, max_level=max_level, seed=seed)
