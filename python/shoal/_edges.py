"""Edges in memory, as the columns that the engine takes."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._ids import Values, join


class _Times(IntEnum):
    ABSENT, UTC_MICROS, WALL_MICROS, WHOLE_NUMBERS, NUMBERS, TEXTS = range(6)


@dataclass
class Edges:
    name: str
    ends: Values
    weights: Any = None
    declared: Values = field(default_factory=lambda: np.empty(0, np.int64))
    times: "pd.Series[Any] | None" = None
    repeats_add_up: bool = False

    @property
    def ids(self) -> Values:
        return join([self.ends, self.declared])

    def table(self, ids: _core.Ids, name: str) -> _core.Table:
        weights = np.empty(0) if self.weights is None else as_weights(self.weights)
        kind, times, texts = _encode_times(self.times)
        whole, fractional = (times[:0], times) if kind == _Times.NUMBERS else (times, times[:0])
        return _core.Table(
            name,
            ids,
            len(self.ends) // 2,
            weights,
            self.repeats_add_up,
            kind,
            np.ascontiguousarray(whole, np.int64),
            np.ascontiguousarray(fractional, np.float64),
            texts,
        )


def as_weights(values: Any) -> Values:
    """What is not a number becomes NaN, which the engine refuses with its row. Times are in seconds."""
    column = pd.Series(values, copy=False)
    if column.dtype == object and pd.api.types.infer_dtype(column) in ("timedelta", "timedelta64"):
        column = pd.to_timedelta(column)
    numbers = pd.to_numeric(
        column.dt.total_seconds() if column.dtype.kind == "m" else column, errors="coerce"
    )
    return np.ascontiguousarray(numbers.to_numpy(np.float64, na_value=np.nan))


def _encode_times(times: "pd.Series[Any] | None") -> tuple[_Times, Values, list[str]]:
    if times is None:
        return _Times.ABSENT, np.empty(0, np.int64), []
    if times.dtype.kind == "M":
        kind = _Times.WALL_MICROS if getattr(times.dt, "tz", None) is None else _Times.UTC_MICROS
        plain = times if kind == _Times.WALL_MICROS else times.dt.tz_convert("UTC").dt.tz_localize(None)
        return kind, plain.to_numpy("datetime64[us]", na_value=np.datetime64("NaT")).view(np.int64), []
    if times.dtype.kind in "iu":
        return _Times.WHOLE_NUMBERS, times.to_numpy(np.int64, na_value=-(2**63)), []
    if times.dtype.kind == "f":
        return _Times.NUMBERS, times.to_numpy(np.float64, na_value=np.nan), []
    codes, distinct = pd.factorize(times)
    return _Times.TEXTS, codes, list(map(str, distinct.tolist()))
