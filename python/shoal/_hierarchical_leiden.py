"""graspologic-native's function of this name, for programs that are written against that."""

import secrets
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._edges import Edges
from ._errors import InputError, OptionError
from ._runs import detect

# One iteration is one pass, as with `effort="fast"`. Up to here, the default effort is cheap enough.
_MOST_EDGES_FOR_CARE = 2**17


class HierarchicalCluster(NamedTuple):
    """A vertex in one of its communities. `is_final_cluster` marks its leaf."""

    node: Any
    cluster: int
    parent_cluster: int | None
    level: int
    is_final_cluster: bool


def hierarchical_leiden(
    edges: Iterable[tuple[Hashable, Hashable, float]],
    starting_communities: Mapping[Any, int] | None = None,
    resolution: float = 1.0,
    randomness: float = 0.001,
    iterations: int = 1,
    use_modularity: bool = True,
    max_cluster_size: int = 1000,
    seed: int | None = None,
    max_local_moving_iterations: int | None = None,
) -> list[HierarchicalCluster]:
    """Find nested communities, with a row for each vertex at each of its levels.

    A cluster of `max_cluster_size` vertices or more is divided, if it has parts. Repeated edges add up, in
    either direction. More than one iteration is `effort="best"`. `randomness` and
    `max_local_moving_iterations` mean nothing here. For clusters that last, use a `Tracker`.
    """
    for name, value in (
        ("randomness", randomness),
        ("iterations", iterations),
        ("max_cluster_size", max_cluster_size),
    ):
        if not value > 0:
            raise OptionError(f"{name} must be above 0, not {value}")
    rows = edges if isinstance(edges, list) else list(edges)
    if not rows:
        raise InputError("there are no edges, and so no clusters; give at least one")
    ends, weights, nodes = _core.code_edges(rows)
    given = starting_communities or {}
    initial = {code: given[node] for code, node in enumerate(nodes) if node in given} if given else {}
    found = detect(
        Edges("the edges", ends, weights, np.arange(len(nodes))),
        initial=initial or None,
        nested=True,
        leaf_size=min(max(1, max_cluster_size - 1), 2**31),
        objective=None if use_modularity else "cpm",
        resolution=resolution,
        effort="best" if iterations > 1 else "fast" if len(rows) > _MOST_EDGES_FOR_CARE else None,
        seed=secrets.randbits(63) if seed is None else seed,
        deterministic=seed is not None,
    )
    leaves = np.empty(len(nodes), np.int64)
    leaves[found.membership.vertex.to_numpy()] = found.membership.community.to_numpy()
    return _core.cluster_rows(
        HierarchicalCluster, nodes, leaves, found.tree.fillna(-1).to_numpy(np.int64).ravel()
    )
