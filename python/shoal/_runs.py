"""Whole runs. Every keyword that is not named here is an option of the command of the same name."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import _core
from ._errors import OptionError
from ._ids import Codec
from ._inputs import Assignments, Edges, is_path, read_communities, read_source
from ._options import Flags, as_flags, keeps_sides_apart
from ._results import Result

PathLike = str | os.PathLike[str]


class _Encoded:
    """The networks and the communities of one call, in the engine's terms."""

    def __init__(
        self,
        networks: Sequence[Edges | str],
        communities: Sequence[Any],
        numbered: bool = False,
        writes: bool = False,
        renames: bool = False,
    ) -> None:
        given = [None if data is None else read_communities(data) for data in communities]
        everything = [*networks, *given]
        in_memory = [item.ids for item in everything if isinstance(item, Edges | Assignments)]
        self.codec = Codec(
            in_memory, as_text=writes or renames or any(isinstance(item, str) for item in everything)
        )
        if renames or any(isinstance(network, str) for network in networks):
            self.codec.return_text()
        ids = iter(self.codec.ids)
        self.networks = [
            item.table(next(ids), f"snapshot {i}" if numbered else item.name)
            if isinstance(item, Edges)
            else item
            for i, item in enumerate(networks)
        ]
        self.communities = [
            (next(ids), item.labels, item.numbers) if isinstance(item, Assignments) else item
            for item in given
        ]


def _several(data: Any) -> list[Any]:
    """A list of paths or frames is several inputs, and any other list is the rows of one."""
    if data is None:
        return []
    is_list = isinstance(data, list | tuple) and len(data) > 0
    return list(data) if is_list and (is_path(data[0]) or hasattr(data[0], "columns")) else [data]


def _run(
    tracks: bool,
    sources: list[Any],
    changes: Any,
    snapshots: bool,
    given: tuple[Any, Any],
    flags: Flags,
    out: PathLike | None,
    overwrite: bool,
    state: PathLike | None,
) -> Result:
    is_log = tracks and not snapshots and changes is None
    networks = [read_source(source, flags, is_log) for source in sources]
    from_files = [isinstance(network, str) for network in networks]
    if state is not None and not all(from_files):
        raise OptionError(
            "state needs files as input, so that it can know them again; in memory, use a Tracker"
        )
    if not all(map(is_path, _several(changes))):
        raise OptionError("changes must be the path of a change log; in memory, use a Tracker")
    if snapshots and any(from_files) and not all(from_files):
        raise OptionError("snapshots must be all files or all in memory")
    encoded = _Encoded(
        [*networks, *map(os.fsdecode, _several(changes))],
        given,
        snapshots,
        out is not None,
        keeps_sides_apart(flags),
    )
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
    )
    return Result(arrays, encoded.codec.decode)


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
    **options: Any,
) -> Result:
    """Follow the communities of a changing network.

    Give a log with times and `every`, or a base graph and `changes`, or `snapshots`. A log is a path, a
    pandas frame or an Arrow table; a graph is anything that `detect` takes. With `out`, the result folder
    is written too.
    """
    if snapshots is not None and data is not None:
        raise OptionError("give either data or snapshots")
    sources = _several(data) if snapshots is None else list(snapshots)
    return _run(
        True,
        sources,
        changes,
        snapshots is not None,
        (initial, fixed),
        as_flags(options),
        out,
        overwrite,
        state,
    )


def detect(
    graph: Any,
    *,
    initial: Any = None,
    fixed: Any = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    **options: Any,
) -> Result:
    """Find the communities of one graph.

    It is a path, a frame or Arrow table, rows of `source, target[, weight]`, a SciPy sparse matrix, or a
    networkx or igraph graph.
    """
    return _run(
        False, _several(graph), None, False, (initial, fixed), as_flags(options), out, overwrite, None
    )


def score(
    membership: Any,
    graph: Any = None,
    truth: Any = None,
    *,
    truth_format: str | None = None,
    directed: bool = False,
    **options: Any,
) -> dict[str, float]:
    """Score communities against a graph, the truth, or both, with the keys of `shoal score --json`.

    Communities are a `Result`, a path, a frame of vertex and community, a mapping, labels by position,
    or sets of vertices.
    """
    flags = as_flags(options)
    encoded = _Encoded(
        [read_source(source, flags, directed=directed) for source in _several(graph)],
        [membership, truth],
        renames=keeps_sides_apart(flags),
    )
    scored, true = encoded.communities
    if scored is None:
        raise OptionError("there is no membership to score")
    return _core.score(scored, encoded.networks, true, truth_format or "", directed, flags)


def report(folder: PathLike, out: PathLike | None = None) -> Path:
    """Write the HTML report on a result folder, and return its path."""
    page = Path(out or Path(folder) / "report.html")
    _core.report(os.fsdecode(folder), os.fsdecode(page))
    return page
