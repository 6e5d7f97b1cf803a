"""Frames, arrays and other libraries' graphs as columns for the engine."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from ._edges import Edges
from ._errors import InputError, OptionError
from ._frames import Streamed, as_frame, from_frame, is_list, is_path, with_index_as_columns
from ._ids import Values, as_values, join
from ._mappings import holds_columns, rows_of
from ._matrices import as_matrix, from_dense, from_sparse
from ._options import Flags, as_flags, keeps_sides_apart


@dataclass
class Reading:
    """The options of a call. Graphs take `weight` as their own libraries do, which no flag can say."""

    flags: Flags
    # An attribute's name, a value for each edge, or None for no weights.
    weight: Any = "weight"

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Reading":
        weight = options.get("weight", "weight")
        has_values = hasattr(weight, "__len__") and not isinstance(weight, str)
        return cls(as_flags({**options, "weight": None} if has_values else options), weight)

    @property
    def names_weight(self) -> bool:
        return "--weight" in dict(self.flags)

    @property
    def has_weights(self) -> bool:
        return self.weight is not None and not self.names_weight and not isinstance(self.weight, str)


def from_rows(rows: Any, is_log: bool = False) -> Edges:
    """`source target` rows, with a time in a log and otherwise perhaps a weight."""
    if isinstance(rows, np.ndarray):
        rows = np.asarray(rows)
    else:
        columns = [as_values(column) for column in zip_longest(*rows)]
        rows = np.column_stack(columns) if columns else np.empty(0)
    if rows.size == 0:
        return Edges("the edges", np.empty(0, np.int64))
    if rows.ndim != 2 or rows.shape[1] not in ((3,) if is_log else (2, 3)):
        wanted = "source, target and time" if is_log else "source, target and perhaps weight"
        raise InputError(f"the rows must be {wanted}, and their shape is {rows.shape}")
    ends = rows[:, :2].reshape(-1)
    # An array with weights holds its ids as floats too.
    if ends.dtype.kind == "f" and np.array_equal(ends, np.floor(ends)) and np.abs(ends).max() <= 2**53:
        ends = ends.astype(np.int64)
    if is_log:
        return Edges("the rows", ends, times=pd.Series(rows[:, 2]).infer_objects())
    if rows.shape[1] == 2:
        return Edges("the edges", ends)
    weights = rows[:, 2]
    return Edges(
        "the edges",
        ends,
        np.where(np.equal(weights, np.array(None)), 1, weights) if rows.dtype == object else weights,
    )


def _weights_of(reading: Reading, by_attribute: Mapping[Any, Any], edges: int) -> Any:
    if reading.has_weights:
        if len(reading.weight) != edges:
            raise OptionError(f"weight has {len(reading.weight)} values, and the graph has {edges} edges")
        return list(reading.weight)
    if reading.names_weight and reading.weight not in ("weight", *by_attribute) and edges:
        raise InputError(
            f"no edge has an attribute {reading.weight!r}; there are {sorted(map(str, by_attribute))}"
        )
    return by_attribute.get(reading.weight)


def _from_attributed_rows(rows: list[Any], reading: Reading, name: str) -> Edges:
    """Each row ends in a dict of attributes."""
    keys = {key for row in rows for key in row[-1]}
    columns = (
        {key: [row[-1].get(key, 1) for row in rows] if key == reading.weight else None for key in keys}
        if not reading.has_weights
        else {}
    )
    weights = _weights_of(reading, columns, len(rows)) or [1] * len(rows)
    ends = as_values(end for row in rows for end in row[:2])
    return Edges(name, ends, [1 if weight is None else weight for weight in weights])


def _from_networkx(graph: Any, reading: Reading) -> Edges:
    edges = _from_attributed_rows(list(graph.edges(data=True)), reading, "the graph")
    edges.declared = as_values(graph.nodes)
    return edges


def names_in_igraph(graph: Any, is_snapshot: bool = False) -> Values:
    """Positions mean nothing from one snapshot to the next, so there other attributes are names too."""
    for attribute in ("name", "_nx_name", "id") if is_snapshot else ("name",):
        if attribute not in graph.vs.attributes():
            continue
        names = as_values(graph.vs[attribute])
        if len(repeated := names[pd.Series(names).duplicated().to_numpy()]):
            raise InputError(
                f"two vertices have the {attribute} {repeated[0]!r}; make them differ, or delete it"
            )
        return names
    return np.arange(graph.vcount())


def _from_igraph(graph: Any, reading: Reading, is_snapshot: bool) -> Edges:
    names = names_in_igraph(graph, is_snapshot)
    ends = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1)
    weights = _weights_of(reading, {key: graph.es[key] for key in graph.es.attributes()}, graph.ecount())
    if weights is not None:
        weights = [1 if weight is None else weight for weight in weights]
    return Edges("the graph", names[ends], weights, names, repeats_add_up=True)


def _from_iterable(data: Any, reading: Reading, is_log: bool) -> Edges:
    rows = data if isinstance(data, np.ndarray) else list(data)
    if isinstance(rows, list) and rows and isinstance(rows[0], tuple) and isinstance(rows[0][-1], Mapping):
        return _from_attributed_rows(rows, reading, "the edges")
    if isinstance(rows, list) and any(
        type(row) in (tuple, list) and len(row) > 1 and is_list(row[1]) for row in rows
    ):
        rows = [(row[0], one, *row[2:]) for row in rows for one in (row[1] if is_list(row[1]) else row[1:2])]
    return from_rows(rows, is_log)


def _from_multigraph_view(view: Any, reading: Reading, is_log: bool) -> Edges:
    """An edge's key tells it from the others between its ends, and is no weight."""
    has_keys = isinstance(view, Mapping) or view.keys
    edges = _from_iterable([(*row[:2], *row[3 if has_keys else 2 :]) for row in view], reading, is_log)
    edges.repeats_add_up = True
    return edges


def _from_mapping(data: Mapping[Any, Any], reading: Reading, directed: bool) -> Edges:
    rows, vertices = rows_of(data, reading.weight, directed)
    edges = _from_attributed_rows(rows, reading, "the dict")
    if vertices:
        edges.declared = as_values(dict.fromkeys([*vertices, *edges.ends]))
    return edges


def _as_table(data: Any, reading: Reading) -> pd.DataFrame | None:
    if isinstance(data, pd.Series) and data.index.nlevels > 1:
        # As from groupby(...).size().
        names = [
            name or end
            for name, end in zip(data.index.names, ("source", "target", *data.index.names[2:]), strict=True)
        ]
        return data.rename_axis(names).to_frame(reading.weight if reading.names_weight else "weight")
    return pd.DataFrame(data) if holds_columns(data, reading.flags) else as_frame(data)


def _orient(edges: Edges, graph: Any, objective: str) -> None:
    """An undirected graph lists each edge in whichever order, and may tell its two sides by an attribute."""
    if objective == "directed":
        raise InputError("the graph has no direction; give a directed one, or choose another objective")
    if hasattr(graph, "vs"):
        sides = graph.vs["type"] if "type" in graph.vs.attributes() else [None]
    else:
        sides = [side for _, side in graph.nodes(data="bipartite")]
    if None in sides:
        raise InputError(
            "the graph does not tell its two sides; set `bipartite` in networkx, or `type` in igraph"
        )
    is_right = pd.Series(np.array(sides, bool), index=pd.Index(edges.declared, tupleize_cols=False))
    pairs = edges.ends.reshape(-1, 2)
    edges.ends = np.where(
        is_right.reindex(pd.Index(pairs[:, 0], tupleize_cols=False)).to_numpy()[:, None],
        pairs[:, ::-1],
        pairs,
    ).reshape(-1)


def read_source(
    data: Any, reading: Reading, is_log: bool = False, directed: bool = False, is_snapshot: bool = False
) -> Edges | Streamed:
    """A path stays a path, for the engine to read."""
    if isinstance(data, Edges):
        return data
    flags = reading.flags
    if reading.has_weights and not hasattr(data, "get_edgelist") and not hasattr(data, "is_multigraph"):
        raise OptionError("weight can be a list only for a networkx or igraph graph; name a column instead")
    objective = "bipartite" if keeps_sides_apart(flags) else dict(flags).get("--objective", "")
    has_direction = objective in ("directed", "bipartite")
    directed, has_sides, given = directed or has_direction, keeps_sides_apart(flags), dict(flags)
    frame = _as_table(data, reading)
    form = (
        "table" if is_log or given.keys() & {"--columns", "--source", "--target"} else given.get("--format")
    )
    matrix = as_matrix(data if frame is None else frame, form, has_sides)
    if matrix is not None:
        edges = from_dense(matrix, directed, has_sides)
    elif frame is not None:
        return from_frame(with_index_as_columns(frame, flags, is_log), flags, is_log)
    elif is_path(data):
        return Streamed(os.fsdecode(data))
    elif hasattr(data, "tocoo"):
        edges = from_sparse(data, directed, has_sides)
    elif hasattr(data, "get_edgelist"):
        edges = _from_igraph(data, reading, is_snapshot)
    elif hasattr(data, "is_multigraph"):
        edges = _from_networkx(data, reading)
    elif "MultiEdge" in type(data).__name__:
        edges = _from_multigraph_view(data, reading, is_log)
    elif isinstance(data, Mapping) and "EdgeView" not in type(data).__name__:
        edges = _from_mapping(data, reading, directed)
    elif hasattr(data, "__iter__"):
        edges = _from_iterable(data, reading, is_log)
    else:
        raise TypeError(f"cannot read a network from {type(data).__name__}")
    if has_direction and hasattr(data, "is_directed") and not data.is_directed():
        _orient(edges, data, objective)
    if is_log and edges.times is None and len(edges.ids):
        raise InputError(f"{edges.name} has no times; use detect, or track with snapshots")
    if dict(flags).get("--unweighted") == "true":
        edges.weights = None
    return edges


@dataclass
class Assignments:
    ids: Values
    labels: Values
    # For each label, the whole number that it was given as, or -1.
    numbers: Values


def _number_of(label: object) -> int:
    """As in a file, where only plain digits are a number."""
    text = str(label)
    is_plain = text.isascii() and text.isdigit() and len(text) < 18 and str(int(text)) == text
    return int(text) if is_plain else -1


def read_communities(data: Any, graph: Any = None) -> Assignments | str:
    """From a path, a frame of vertex and community, a mapping, labels by position, or sets of vertices.

    Positions are those in `graph` if that is igraph's, or else in the graph that a clustering is of.
    """
    graph = graph if hasattr(graph, "get_edgelist") else getattr(data, "graph", None)
    data = getattr(data, "membership", data)
    if (frame := as_frame(data)) is not None:
        vertices, labels = as_values(frame.iloc[:, 0]), as_values(frame.iloc[:, 1])
    elif is_path(data):
        return os.fsdecode(data)
    elif isinstance(data, pd.Series):
        vertices, labels = as_values(data.index), as_values(data)
    elif isinstance(data, Mapping):
        vertices, labels = as_values(data.keys()), as_values(data.values())
    elif len(items := as_values(data)) and isinstance(items[0], set | frozenset | list | tuple):
        vertices = join([as_values(members) for members in items])
        sizes = [len(members) for members in items]
        codes, distinct = pd.factorize(np.repeat(np.arange(len(items)), sizes))
        return Assignments(vertices, codes.astype(np.int64), np.full(len(distinct), -1, np.int64))
    else:
        is_placed = hasattr(graph, "get_edgelist") and graph.vcount() == len(items)
        vertices, labels = names_in_igraph(graph) if is_placed else np.arange(len(items)), items
    codes, distinct = pd.factorize(labels)
    return Assignments(vertices, codes.astype(np.int64), np.array(list(map(_number_of, distinct)), np.int64))
