"""Ids into the engine and out again, with their Python type."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._errors import InputError, warn

Values = NDArray[Any]


def as_values(items: Any) -> Values:
    """A flat array in which a tuple is one id, and 1 and "1" stay apart."""
    # Whole numbers with a gap would become floats, which cannot tell large ids apart.
    if isinstance(items, pd.Series) and items.dtype.kind in "iuO" and items.hasnans:
        return items.astype(object).to_numpy()
    if isinstance(items, pd.Series | pd.Index | np.ndarray):
        return np.asarray(items)
    return np.fromiter(items, dtype=object)


def interleave(first: Values, second: Values) -> Values:
    both = np.empty(2 * len(first), dtype=first.dtype if first.dtype == second.dtype else object)
    both[0::2], both[1::2] = first, second
    return both


def join(parts: Sequence[Values]) -> Values:
    parts = [part for part in parts if len(part)] or [np.empty(0, np.int64)]
    if len(parts) == 1:
        return parts[0]
    alike = len({part.dtype.kind for part in parts}) == 1
    return np.concatenate(parts, dtype=None if alike else object)


def as_integers(values: Values) -> NDArray[np.int64] | None:
    if values.dtype.kind not in "iu" and pd.api.types.infer_dtype(values, skipna=False) != "integer":
        return None
    if (
        values.dtype != np.int64
        and len(values)
        and not -(2**63) <= int(values.min()) <= int(values.max()) < 2**63
    ):
        return None
    return np.ascontiguousarray(values, dtype=np.int64)


class Codec:
    """Codes all the ids of one call together.

    Integers and strings go in as they would come from a file, so the results are the command line's. Ids
    of other types, or of several, go in by their position among the distinct ones, unless they must be
    `as_text` because a file is read or written beside them. With `is_ordered`, those positions do not depend
    on the order of the rows. The empty string is a missing id, unless `has_empty_id`.
    """

    def __init__(
        self, columns: Sequence[Values], as_text: bool, is_ordered: bool, has_empty_id: bool
    ) -> None:
        self._originals: pd.Series[Any] | None = None
        whole = [integers for column in columns if (integers := as_integers(column)) is not None]
        self.wants_numbers = len(whole) == len(columns)
        if self.wants_numbers:
            self.ids = [_core.Ids(column, None) for column in whole]
            return
        codes, distinct = pd.factorize(join(columns))
        are_strings = pd.api.types.infer_dtype(distinct) == "string"
        if is_ordered and not are_strings:
            order = np.argsort(np.array([_sorting_text(vertex) for vertex in distinct.tolist()], object))
            codes, distinct = np.append(np.argsort(order), -1)[codes], distinct[order]
        texts = list(map(str, distinct.tolist() if as_text or are_strings else range(len(distinct))))
        if pd.api.types.infer_dtype(distinct) == "integer" and as_integers(distinct) is not None:
            texts = list(map(str, distinct.tolist()))
            distinct = distinct.astype(np.int64)
        elif not are_strings:
            _warn_of_twins(distinct)
        if has_empty_id:
            texts = [text or '""' for text in texts]
        if not are_strings or has_empty_id:
            self._originals = pd.Series(distinct, index=pd.Index(texts, dtype=object), dtype=distinct.dtype)
        bounds = np.cumsum([len(column) for column in columns])[:-1]
        self.ids = [_own_share(part, texts, len(columns)) for part in np.split(codes, bounds)]

    def return_text(self, as_numbers: bool = False) -> None:
        """For when ids come from a file as well."""
        self._originals, self.wants_numbers = None, as_numbers

    @property
    def returns_text(self) -> bool:
        return self._originals is None and not self.wants_numbers

    @property
    def decode(self) -> "Decoder":
        return Decoder(self._originals, self.wants_numbers)


@dataclass
class Decoder:
    """All that a result keeps of a codec."""

    originals: "pd.Series[Any] | None"
    wants_numbers: bool

    def __call__(self, vertices: Values, texts: list[str] | None) -> Values:
        if texts is None:
            return vertices
        if self.originals is None:
            return np.array(texts, dtype=np.int64 if self.wants_numbers else object)[vertices]
        if not self.originals.index.is_unique:
            raise InputError("two ids of different types read the same as text; give all ids one type")
        return np.asarray(self.originals.loc[texts])[vertices]


def _sorting_text(vertex: object) -> str:
    if isinstance(vertex, tuple | frozenset):
        items = list(map(_sorting_text, vertex))
        return f"{type(vertex).__name__}{items if isinstance(vertex, tuple) else sorted(items)}"
    # 1 and 1.0 are one vertex, whichever comes first.
    return repr(int(vertex) if isinstance(vertex, float) and vertex.is_integer() else vertex)


def _warn_of_twins(distinct: Values) -> None:
    strings = {vertex for vertex in distinct.tolist() if isinstance(vertex, str)}
    twins = (
        [vertex for vertex in distinct.tolist() if not isinstance(vertex, str) and str(vertex) in strings]
        if strings
        else []
    )
    if twins:
        warn(f"the ids {twins[0]!r} and {str(twins[0])!r} are two vertices; give all ids one type")


def _own_share(codes: Values, texts: list[str], columns: int) -> _core.Ids:
    """Among many snapshots, each gets only the texts that it uses."""
    if columns <= 3:
        return _core.Ids(codes.astype(np.int64), texts)
    used, own = np.unique(codes, return_inverse=True)
    return _core.Ids(own.astype(np.int64), np.array([*texts, ""], dtype=object)[used].tolist())
