"""Whole runs. Most keywords are the flags of the command of the same name, with _ for -."""

import os
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from . import _core
from ._edges import Edges
from ._errors import OptionError, warn
from ._frames import Streamed, is_parquet, is_path, stream_parquet
from ._ids import Codec, Values, as_values
from ._inputs import Assignments, Reading, read_communities, read_source
from ._keywords import PathLike, Period, Texts, checks_keywords, options_among
from ._options import Flags, keeps_sides_apart
from ._progress import Progress, ticking
from ._questions import attributes_path
from ._result_frames import ArrayFrames
from ._results import Result


class _Encoded:
    """The networks and the communities of one call, in the engine's terms."""

    def __init__(
        self,
        networks: Sequence[Edges | Streamed],
        given: Sequence[Assignments | str | None],
        flags: Flags,
        numbered: bool = False,
        writes: bool = False,
    ) -> None:
        renames = keeps_sides_apart(flags) or dict(flags).get("--normalize-ids") in ("true", "yes")
        everything = [*networks, *given]
        in_memory = [item.ids for item in everything if isinstance(item, Edges | Assignments)]
        meets_text = "--exclude" in dict(flags) or any(
            isinstance(item, str | Streamed) for item in everything
        )
        self.codec = Codec(
            in_memory,
            as_text=writes or renames or meets_text,
            is_ordered=dict(flags).get("--deterministic") in ("true", "yes"),
            has_empty_id=any(
                isinstance(one, Edges) and one.declared.dtype == object and "" in one.declared.tolist()
                for one in networks
            ),
        )
        if renames or any(isinstance(network, Streamed) for network in networks):
            are_integers = all(isinstance(one, Streamed) and one.has_integer_ids for one in networks)
            self.codec.return_text(as_numbers=are_integers and not renames)
        ids = iter(self.codec.ids)
        self.networks = [
            item.table(next(ids), f"snapshot {i}" if numbered else item.name)
            if isinstance(item, Edges)
            else item.source
            for i, item in enumerate(networks)
        ]
        self.communities = [
            (next(ids), item.labels, item.numbers) if isinstance(item, Assignments) else item
            for item in given
        ]


def _given(communities: Sequence[Any], graphs: list[Any]) -> list[Assignments | str | None]:
    return [
        None if data is None else read_communities(data, graphs[0] if graphs else None)
        for data in communities
    ]


def _several(data: Any) -> list[Any]:
    """A list of paths or frames is several inputs, and any other list is the rows of one."""
    if data is None:
        return []
    is_list = isinstance(data, list | tuple) and len(data) > 0
    return list(data) if is_list and (is_path(data[0]) or hasattr(data[0], "columns")) else [data]


def _own_order(graph: Edges, flags: Flags, codec: Codec) -> Values:
    """A graph's vertices in its own order, as the result spells them."""
    if not keeps_sides_apart(flags):
        return as_values(map(str, graph.declared.tolist())) if codec.returns_text else graph.declared
    targets = set(graph.ends[1::2].tolist())
    return as_values(
        f"{'right' if vertex in targets else 'left'}:{vertex}" for vertex in graph.declared.tolist()
    )


def _run(
    tracks: bool,
    sources: list[Any],
    changes: Any,
    snapshots: bool,
    given: tuple[Any, Any],
    reading: Reading,
    out: PathLike | None,
    overwrite: bool,
    state: PathLike | None,
    progress: Progress,
) -> Result:
    is_log = tracks and not snapshots and changes is None
    flags, has_state = reading.flags, state is not None
    # Among frames, or as a graph, a Parquet file is one more frame.
    streams = has_state or (is_log and all(map(is_parquet, sources)))
    streamed = [
        stream_parquet(source, flags, is_log, has_state) if streams and is_parquet(source) else None
        for source in sources
    ]
    networks = [
        one or read_source(source, reading, is_log, is_snapshot=snapshots)
        for source, one in zip(sources, streamed, strict=True)
    ]
    from_files = [isinstance(network, Streamed) and isinstance(network.source, str) for network in networks]
    if state is not None and not all(from_files):
        raise OptionError(
            "state needs files as input, so that it can know them again; in memory, use a Tracker"
        )
    if not all(map(is_path, _several(changes))):
        raise OptionError("changes must be the path of a change log; in memory, use a Tracker")
    if snapshots and any(from_files) and not all(from_files):
        raise OptionError("snapshots must be all files or all in memory")
    encoded = _Encoded(
        [*networks, *(Streamed(os.fsdecode(path)) for path in _several(changes))],
        _given(given, sources),
        flags,
        snapshots,
        out is not None,
    )
    with ticking(progress) as tick:
        arrays = _core.run(
            tracks,
            encoded.networks[: len(networks)],
            encoded.networks[len(networks) :],
            snapshots,
            encoded.communities[0],
            encoded.communities[1],
            flags,
            os.fsdecode(out or ""),
            overwrite,
            os.fsdecode(state or ""),
            encoded.codec.wants_numbers,
            tick,
        )
    last = networks[-1] if networks else None
    result = Result(
        ArrayFrames(arrays, encoded.codec.decode),
        _own_order(last, flags, encoded.codec) if isinstance(last, Edges) and len(last.declared) else None,
        None if out is None else Path(os.fsdecode(out)).absolute(),
        is_partial=has_state and (not len(arrays["steps"]) or arrays["steps"][0] > 0),
    )
    for warning in result.run["warnings"]:
        warn(_core.in_python_terms(warning))
    return result


@checks_keywords()
def track(
    data: Any = None,
    *,
    changes: PathLike | Sequence[PathLike] | None = None,
    snapshots: Sequence[Any] | None = None,
    initial: Any = None,
    fixed: Any = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    state: PathLike | None = None,
    every: Period | None = None,
    window: Period | None = None,
    half_life: Period | None = None,
    confirm: bool = False,
    profiles_every: Period | None = None,
    max_gap: int | None = None,
    accept_late_rows: bool = False,
    repeated_rows: str | None = None,
    until: str | None = None,
    progress: Progress = False,
    keep_initial: bool = False,
    levels: bool = False,
    profiles: bool = False,
    algorithm: str | None = None,
    effort: str | None = None,
    resolution: float | None = None,
    objective: str | None = None,
    circles: bool = False,
    bipartite: bool = False,
    nested: bool = False,
    leaf_size: int | None = None,
    max_size: int | None = None,
    min_size: int | None = None,
    seed: int | None = None,
    deterministic: bool = False,
    iterations: int | None = None,
    target_modularity: float | None = None,
    epsilon: float | None = None,
    core_edges: int | None = None,
    beta: float | None = None,
    theta: float | None = None,
    restart_below: float | None = None,
    source: str | None = None,
    target: str | None = None,
    time: Texts | None = None,
    weight: Any = ...,
    columns: Texts | None = None,
    unweighted: bool = False,
    where: Texts | None = None,
    exclude: Any = None,
    normalize_ids: bool = False,
    country: str | int | None = None,
    list_separator: str | None = None,
    merge_legs: bool = False,
    time_format: str | None = None,
    timezone: str | None = None,
    format: str | None = None,
    sheet: str | None = None,
    separator: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
    verbatim_ids: bool = False,
    min_weight: float | None = None,
    max_degree: int | None = None,
    threads: int | None = None,
    runtime: str | None = None,
) -> Result:
    """Follow the communities of a changing network.

    Give a log with times and `every`, or a base graph and `changes`, or `snapshots`. A log is a path, a
    pandas or polars frame, an Arrow table, a DuckDB relation, or rows of source, target and time; a graph
    is anything that `detect` takes. With `out`, the result folder is written too. `progress` is True for a
    bar, or a function of the steps done and the steps in all.
    """
    reading = Reading.of(options_among(locals()))
    if snapshots is not None and data is not None:
        raise OptionError("give either data or snapshots")
    sources = _several(data) if snapshots is None else list(snapshots)
    return _run(
        True,
        sources,
        changes,
        snapshots is not None,
        (initial, fixed),
        reading,
        out,
        overwrite,
        state,
        progress,
    )


@checks_keywords()
def detect(
    graph: Any,
    *,
    initial: Any = None,
    fixed: Any = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    progress: Progress = False,
    keep_initial: bool = False,
    levels: bool = False,
    profiles: bool = False,
    algorithm: str | None = None,
    effort: str | None = None,
    time_limit: Period | None = None,
    resolution: float | None = None,
    objective: str | None = None,
    circles: bool = False,
    bipartite: bool = False,
    nested: bool = False,
    leaf_size: int | None = None,
    max_size: int | None = None,
    min_size: int | None = None,
    seed: int | None = None,
    deterministic: bool = False,
    iterations: int | None = None,
    target_modularity: float | None = None,
    epsilon: float | None = None,
    core_edges: int | None = None,
    source: str | None = None,
    target: str | None = None,
    time: Texts | None = None,
    weight: Any = ...,
    columns: Texts | None = None,
    unweighted: bool = False,
    where: Texts | None = None,
    exclude: Any = None,
    normalize_ids: bool = False,
    country: str | int | None = None,
    list_separator: str | None = None,
    merge_legs: bool = False,
    time_format: str | None = None,
    timezone: str | None = None,
    format: str | None = None,
    sheet: str | None = None,
    separator: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
    verbatim_ids: bool = False,
    min_weight: float | None = None,
    max_degree: int | None = None,
    threads: int | None = None,
    runtime: str | None = None,
) -> Result:
    """Find the communities of one graph.

    It is a path, a frame or Arrow table, rows of `source, target[, weight]`, an adjacency matrix, a dict of
    neighbours or of weights, or a networkx or igraph graph. With `time_limit`, the communities
    are improved for that long.
    """
    reading = Reading.of(options_among(locals()))
    return _run(
        False, _several(graph), None, False, (initial, fixed), reading, out, overwrite, None, progress
    )


@checks_keywords(ignores_other_options=True)
def score(
    membership: Any,
    graph: Any = None,
    truth: Any = None,
    *,
    truth_format: str | None = None,
    directed: bool = False,
    resolution: float | None = None,
    objective: str | None = None,
    circles: bool = False,
    bipartite: bool = False,
    source: str | None = None,
    target: str | None = None,
    time: Texts | None = None,
    weight: Any = ...,
    columns: Texts | None = None,
    unweighted: bool = False,
    where: Texts | None = None,
    exclude: Any = None,
    normalize_ids: bool = False,
    country: str | int | None = None,
    list_separator: str | None = None,
    merge_legs: bool = False,
    time_format: str | None = None,
    timezone: str | None = None,
    format: str | None = None,
    sheet: str | None = None,
    separator: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
    verbatim_ids: bool = False,
    min_weight: float | None = None,
    max_degree: int | None = None,
    threads: int | None = None,
    runtime: str | None = None,
) -> dict[str, float]:
    """Score communities against a graph, the truth, or both, with the keys of `shoal score --json`.

    Communities are a `Result`, a path, a frame of vertex and community, a mapping, labels by position,
    or sets of vertices.
    """
    reading = Reading.of(options_among(locals()))
    flags = reading.flags
    encoded = _Encoded(
        [read_source(part, reading, directed=directed) for part in _several(graph)],
        _given([membership, truth], _several(graph)),
        flags,
    )
    scored, true = encoded.communities
    if scored is None:
        raise OptionError("there is no membership to score")
    return _core.score(scored, encoded.networks, true, truth_format or "", directed, flags)


def report(folder: PathLike | Result, out: PathLike | None = None, *, attributes: Any = None) -> Path:
    """Write the HTML report on a result folder, and return its path. `attributes` is a frame or a file."""
    if isinstance(folder, Result):
        if folder.folder is None:
            raise OptionError("a report is made from a result folder; give track or detect one as out")
        folder = folder.folder
    page = Path(out or Path(folder) / "report.html")
    with TemporaryDirectory() as scratch:
        _core.report(os.fsdecode(folder), os.fsdecode(page), attributes_path(attributes, Path(scratch)))
    return page
