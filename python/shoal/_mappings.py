"""Dicts as networks: from pairs to weights, or from each vertex to its neighbours, as networkx reads them."""

from collections.abc import Collection, Mapping
from typing import Any

from ._errors import InputError
from ._options import Flags

Rows = list[tuple[Any, Any, Mapping[Any, Any]]]

_NAMES_OF_ENDS = (
    "source target",
    "node1 node2",
    "u v",
    "src dst",
    "from to",
    "caller callee",
    "sender recipient",
    "sender receiver",
    "sender recipients",
)


def holds_columns(data: Any, flags: Flags) -> bool:
    if not isinstance(data, dict) or len(data) > 1000 or not all(isinstance(key, str) for key in data):
        return False
    named = {value for flag, value in flags if flag in ("--source", "--target")}
    keys = {key.lower() for key in data}
    has_ends = (named and named <= data.keys()) or any(set(ends.split()) <= keys for ends in _NAMES_OF_ENDS)
    return bool(has_ends) and not any(isinstance(value, Mapping | set) for value in data.values())


def _lists_neighbours(value: Any, data: Mapping[Any, Any]) -> bool:
    """The value of a tuple is its weight or attributes, unless the tuple is a vertex."""
    if isinstance(value, Mapping):
        return any(key in data or isinstance(key, tuple) for key in value)
    return isinstance(value, Collection) and not isinstance(value, str)


def _attributes(value: Any, weight: Any) -> list[Mapping[Any, Any]]:
    """Of each edge between two vertices. A multigraph has them by key."""
    if not isinstance(value, Mapping):
        return [{weight: value}]
    is_multiple = bool(value) and all(isinstance(inner, Mapping) for inner in value.values())
    return list(value.values()) if is_multiple else [value]


def rows_of(data: Mapping[Any, Any], weight: Any, directed: bool) -> tuple[Rows, list[Any]]:
    """The edges with their attributes, and the vertices that it lists."""
    has_pairs = all(isinstance(key, tuple | frozenset) and len(key) in (2, 3) for key in data)
    if has_pairs and not any(_lists_neighbours(value, data) for value in data.values()):
        # A third item is a multigraph's key.
        return [(u, v, _attributes(value, weight)[0]) for (u, v, *_), value in data.items()], []
    edges: dict[Any, Rows] = {}
    for vertex, neighbours in data.items():
        if isinstance(neighbours, str) or not isinstance(neighbours, Collection):
            raise InputError(
                f"the dict has {neighbours!r} for {vertex!r}; give a list or a dict of neighbours "
                "for each vertex, or a weight for each pair"
            )
        for other in neighbours:
            each = _attributes(neighbours[other], weight) if isinstance(neighbours, Mapping) else [{}]
            # An edge that both its ends list is one edge.
            pair = (vertex, other) if directed else frozenset((vertex, other))
            edges[pair] = [(vertex, other, attributes) for attributes in each]
    return [row for rows in edges.values() for row in rows], list(data)
