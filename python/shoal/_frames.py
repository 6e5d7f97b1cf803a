"""Tables of any library as columns for the engine, or as text where that takes its reader of tables."""

import os
import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._edges import Edges
from ._errors import InputError
from ._ids import as_values, interleave
from ._options import Flags
from ._tables import RefusedError, is_row_label, list_text, parquet_tables

_SAMPLED_ROWS = 2000


@dataclass
class Streamed:
    """What the engine reads by itself."""

    source: str | _core.Text
    has_integer_ids: bool = False


def is_path(data: object) -> bool:
    return isinstance(data, str | os.PathLike)


def is_parquet(data: Any) -> bool:
    if not is_path(data):
        return False
    path = Path(os.fsdecode(data))
    return path.suffix in (".parquet", ".pq") or (path.is_dir() and any(path.rglob("*.parquet")))


def _from_arrow(table: Any) -> pd.DataFrame:
    """Integers with a gap among them would otherwise become floats, which cannot tell large ids apart."""
    import pyarrow

    for place, field in enumerate(table.schema):
        if "list<" in str(field.type) and "string_view" in str(field.type):
            table = table.set_column(place, field.name, pyarrow.array(table.column(place).to_pylist()))
    frame: pd.DataFrame = table.to_pandas(integer_object_nulls=True, date_as_object=False)
    return frame


def _read_parquet(path: Any, most_parts: int | None = None) -> pd.DataFrame:
    try:
        empty, *parts = map(_from_arrow, islice(parquet_tables(Path(os.fsdecode(path))), most_parts))
    except RefusedError as error:
        raise InputError(f"{os.fsdecode(path)}: {error}") from None
    frame = pd.concat(parts, ignore_index=True) if parts else empty
    # Parquet makes text of the positions that pandas has in place of names.
    if list(frame.columns) == list(map(str, range(frame.shape[1]))):
        frame.columns = pd.RangeIndex(frame.shape[1])
    return frame


def with_index_as_columns(frame: pd.DataFrame, flags: Flags, is_log: bool) -> pd.DataFrame:
    """An index with names holds data, as after groupby(). So does one of times in a log with no others."""
    given = dict(flags)
    if "--columns" in given or isinstance(frame.columns, pd.RangeIndex) and frame.index.nlevels == 1:
        return frame
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if levels and (not is_row_label(levels) or levels[0] in given.values()):
        try:
            _roles_in(whole := frame.reset_index(levels), flags, is_log)
        except InputError:
            # It has an id for each row, and the columns may do without.
            if (
                len(levels) == 1
                and frame.index.is_unique
                and str(levels[0]).lower().endswith(("id", "record", "no"))
            ):
                return frame
            raise
        return whole
    if frame.index.nlevels == 2 and not any(frame.index.names) and frame.shape[1] <= 1:
        return frame.rename_axis(["source", "target"]).reset_index()
    # As groupby(...).size().reset_index() leaves it.
    if frame.columns[2:].equals(pd.Index([0])) and "--weight" not in given:
        return frame.rename(columns={0: "count"})
    if is_log and isinstance(frame.index, pd.DatetimeIndex) and frame.shape[1] == 2:
        return frame.rename_axis("time").reset_index()
    return frame


def as_frame(data: Any) -> pd.DataFrame | None:
    if is_parquet(data):
        return _read_parquet(data)
    if isinstance(data, pd.DataFrame):
        return data
    if hasattr(data, "collect") and hasattr(data, "lazy"):
        data = data.collect()
    if hasattr(data, "__arrow_c_stream__") and not isinstance(data, pd.Series):
        import pyarrow

        return _from_arrow(pyarrow.table(data))
    return data.to_pandas() if hasattr(data, "to_pandas") else None


def is_list(cell: object) -> bool:
    """A tuple is one id."""
    return isinstance(cell, list | set | np.ndarray)


def _has_lists(column: "pd.Series[Any]") -> bool:
    if isinstance(column.dtype, pd.ArrowDtype):
        return "list" in str(column.dtype)
    is_mixed = column.dtype == object and pd.api.types.infer_dtype(column).startswith("mixed")
    return is_mixed and any(map(is_list, column))


def _as_text(frame: pd.DataFrame, header: bool) -> str:
    def printable(column: "pd.Series[Any]") -> "pd.Series[Any]":
        if _has_lists(column):
            return pd.Series([list_text(cell) if is_list(cell) else cell for cell in column], dtype=object)
        return _in_seconds(column).reset_index(drop=True)

    columns = pd.DataFrame({place: printable(frame.iloc[:, place]) for place in range(frame.shape[1])})
    return columns.set_axis(frame.columns, axis=1).to_csv(index=False, header=header)


def _has_address_lists(column: "pd.Series[Any]") -> bool:
    """The first rows may have none."""
    if not any(isinstance(cell, str) and "@" in cell for cell in column.head(_SAMPLED_ROWS)):
        return False
    return re.search(r"@[^@\n]*@", "\n".join(map(str, column.unique()))) is not None


def _roles_in(frame: pd.DataFrame, flags: Flags, is_log: bool) -> dict[str, Any]:
    named = not isinstance(frame.columns, pd.RangeIndex)
    head = _as_text(frame.head(_SAMPLED_ROWS), named)
    return _core.choose_columns(head, [*flags, ("--header", "yes" if named else "no")], is_log)


def _kinds_of_ids(frame: pd.DataFrame, roles: dict[str, Any]) -> set[str]:
    return {pd.api.types.infer_dtype(frame.iloc[:, roles[end]]) for end in ("source", "target")}


def _in_seconds(column: "pd.Series[Any]") -> "pd.Series[Any]":
    return column.dt.total_seconds() if column.dtype.kind == "m" else column


def _as_times(column: "pd.Series[Any]") -> "pd.Series[Any]":
    return (
        column.astype("datetime64[us]")
        if str(column.dtype).startswith(("date32", "date64"))
        else _in_seconds(column)
    )


def from_frame(frame: pd.DataFrame, flags: Flags, is_log: bool) -> Edges | Streamed:
    roles = _roles_in(frame, flags, is_log)
    if roles["is_personal"]:
        raise InputError(
            "the data frame has one person's calls, and does not say whose; give the files instead"
        )
    targets = frame.iloc[:, roles["target"]]
    if _has_lists(targets):
        places = targets.astype(object).reset_index(drop=True).explode()
        listed = places[places.notna() | ~np.array([is_list(cell) for cell in targets])[places.index]]
        frame = frame.iloc[listed.index].copy()
        frame.isetitem(roles["target"], listed.infer_objects().to_numpy())
        return from_frame(frame, flags, is_log)
    ends = [roles["source"], roles["target"]]
    if roles["is_exchange"] and frame.iloc[:, ends].replace("", None).isna().any(axis=None):
        frame, roles["needs_text"] = frame.copy(), True
        for end in ends:
            frame.isetitem(end, frame.iloc[:, end].convert_dtypes().array)
    # Other ids would not come back from text as they went in.
    has_odd_cells = roles["has_odd_cells"] and _kinds_of_ids(frame, roles) <= {
        "string",
        "integer",
        "categorical",
    }
    if roles["needs_text"] or has_odd_cells or _has_address_lists(targets):
        text = _as_text(frame, not isinstance(frame.columns, pd.RangeIndex))
        return Streamed(_core.Text(text), _kinds_of_ids(frame, roles) == {"integer"})
    source, target = (as_values(frame.iloc[:, roles[end]]) for end in ("source", "target"))
    edges = Edges("the data frame", interleave(source, target), repeats_add_up=roles["repeats_add_up"])
    if roles["weight"] is not None:
        edges.weights = frame.iloc[:, roles["weight"]]
    for part in (_as_times(frame.iloc[:, column]) for column in roles["time"]):
        edges.times = part if edges.times is None else edges.times.astype(str) + " " + part.astype(str)
    return edges


def stream_parquet(path: Any, flags: Flags, is_log: bool, has_state: bool) -> Streamed | None:
    """Nothing where its ids would not come back from text with their type, unless a state needs a file."""
    try:
        frame = _read_parquet(path, 2).head(_SAMPLED_ROWS)
    except (OSError, ValueError):
        # The engine says what is wrong with it.
        return Streamed(os.fsdecode(path))
    if frame.empty:
        return Streamed(os.fsdecode(path))
    roles = _roles_in(frame, flags, is_log)
    kinds = _kinds_of_ids(frame, roles)
    if (
        has_state
        or roles["is_personal"]
        or (kinds in ({"integer"}, {"string"}) and not isinstance(frame.columns, pd.RangeIndex))
    ):
        return Streamed(os.fsdecode(path), kinds == {"integer"})
    return None
