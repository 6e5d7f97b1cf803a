"""Tables of any library as columns for the engine, or as text where that takes its reader of tables."""

import os
from dataclasses import dataclass
from typing import Any

import pandas as pd

from . import _core
from ._edges import Edges
from ._errors import InputError
from ._ids import as_values, interleave
from ._options import Flags
from ._tables import plain_columns

_SAMPLED_ROWS = 2000


@dataclass
class Streamed:
    """What the engine reads by itself."""

    source: str | _core.Text
    has_integer_ids: bool = False


def is_path(data: object) -> bool:
    return isinstance(data, str | os.PathLike)


def is_parquet(data: Any) -> bool:
    return is_path(data) and os.fsdecode(data).endswith((".parquet", ".pq"))


def _from_arrow(table: Any) -> pd.DataFrame:
    """Integers with a gap among them would otherwise become floats, which cannot tell large ids apart."""
    frame: pd.DataFrame = table.to_pandas(integer_object_nulls=True, date_as_object=False)
    return frame


def as_frame(data: Any) -> pd.DataFrame | None:
    if is_parquet(data):
        import pyarrow.parquet

        return _from_arrow(pyarrow.parquet.read_table(data))
    if isinstance(data, pd.DataFrame):
        return data
    if hasattr(data, "collect") and hasattr(data, "lazy"):
        data = data.collect()
    if hasattr(data, "__arrow_c_stream__") and not isinstance(data, pd.Series):
        import pyarrow

        return _from_arrow(pyarrow.table(data))
    return data.to_pandas() if hasattr(data, "to_pandas") else None


def _roles_in(frame: pd.DataFrame, flags: Flags, is_log: bool) -> dict[str, Any]:
    named = not isinstance(frame.columns, pd.RangeIndex)
    head = frame.head(_SAMPLED_ROWS).to_csv(index=False, header=named)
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
    if roles["needs_text"]:
        text = frame.apply(_in_seconds).to_csv(
            index=False, header=not isinstance(frame.columns, pd.RangeIndex)
        )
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
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(path)
        columns = plain_columns(file.schema_arrow)
        head = next(file.iter_batches(_SAMPLED_ROWS, columns=columns), None)
    except (OSError, ValueError):
        # The engine says what is wrong with it.
        head = None
    if head is None:
        return Streamed(os.fsdecode(path))
    frame = _from_arrow(head)
    roles = _roles_in(frame, flags, is_log)
    kinds = _kinds_of_ids(frame, roles)
    if (
        has_state
        or roles["is_personal"]
        or (kinds in ({"integer"}, {"string"}) and not isinstance(frame.columns, pd.RangeIndex))
    ):
        return Streamed(os.fsdecode(path), kinds == {"integer"})
    return None
