"""Adjacency matrices: sparse, dense, and as frames with names."""

from typing import Any

import numpy as np
import pandas as pd

from ._edges import Edges
from ._errors import InputError
from ._ids import Values, as_values, interleave, join

# With more columns, an array cannot be a list of edges.
_MOST_COLUMNS_OF_ROWS = 3


def from_sparse(matrix: Any, directed: bool, has_sides: bool) -> Edges:
    entries = matrix.tocoo()
    if has_sides:
        return Edges("the matrix", interleave(entries.row, entries.col), entries.data.astype(np.float64))
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, and its shape is {matrix.shape}")
    # A symmetric matrix lists each edge twice.
    mirrored = not directed and (matrix != matrix.T).nnz == 0
    kept = entries.row <= entries.col if mirrored else slice(None)
    ends = interleave(entries.row[kept], entries.col[kept])
    return Edges("the matrix", ends, entries.data[kept].astype(np.float64), np.arange(matrix.shape[0]))


def from_dense(data: Any, directed: bool, has_sides: bool) -> Edges:
    """The rows and columns of a frame go by their names, and its empty cells are no edges."""
    if isinstance(data, pd.DataFrame):
        if not (data.index.is_unique and data.columns.is_unique):
            raise InputError("two rows or two columns of the matrix have the same name; make them differ")
        if len(data.index) == len(data.columns) and (order := _columns_by_row(data)) is not None:
            data = data.iloc[:, order].set_axis(data.index, axis=1)
        rows, columns = as_values(data.index.to_flat_index()), as_values(data.columns.to_flat_index())
        data = data.astype(object).where(data.notna(), 0) if data.isna().any(axis=None) else data
    try:
        cells = np.asarray(data, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"the matrix has a cell that is no number ({error}); mend it") from None
    if not isinstance(data, pd.DataFrame):
        if cells.ndim != 2 or (cells.shape[0] != cells.shape[1] and not has_sides):
            raise InputError(f"an adjacency matrix must be square, and its shape is {cells.shape}")
        rows, columns = np.arange(cells.shape[0]), np.arange(cells.shape[1])
    is_square = rows.tolist() == columns.tolist()
    mirrored = is_square and not directed and not has_sides and np.array_equal(cells, cells.T, equal_nan=True)
    row, column = np.nonzero(np.triu(cells) if mirrored else cells)
    declared: Values = rows[:0] if has_sides else rows if is_square else pd.unique(join([rows, columns]))
    return Edges("the matrix", interleave(rows[row], columns[column]), cells[row, column], declared)


def _columns_by_row(frame: pd.DataFrame) -> list[int] | None:
    """The column of each row's name. A file's header has made text of names that are numbers."""
    places = {str(name): place for place, name in enumerate(frame.columns)}
    order = [places.get(str(name), -1) for name in frame.index]
    return order if sorted(order) == list(range(frame.shape[1])) else None


def _is_matrix(cells: Values, form: str | None, has_sides: bool) -> bool:
    if cells.ndim != 2 or cells.dtype.kind not in "biuf" or form is not None:
        return form == "matrix"
    if cells.dtype.kind == "b" or cells.shape[1] > _MOST_COLUMNS_OF_ROWS:
        return has_sides or cells.shape[0] == cells.shape[1]
    if cells.shape[0] != cells.shape[1] or len(cells) < 2:
        return False
    if not cells.diagonal().any() or (len(cells) == 3 and np.array_equal(cells, cells.T)):
        raise InputError(
            f"this {len(cells)} by {len(cells)} array could be an adjacency matrix or a list of edges; "
            'add format="matrix" or format="table"'
        )
    return False


def as_matrix(data: Any, form: str | None, has_sides: bool) -> Any:
    """The array or frame that is a dense matrix, or else None. `form` is the option `format`."""
    if isinstance(data, np.matrix):
        return np.asarray(data) if form != "table" else None
    if (
        isinstance(data, list)
        and data
        and all(isinstance(row, list) and len(row) == len(data) for row in data)
    ):
        data = np.array(data) if all(np.isscalar(cell) for row in data for cell in row) else data
    if isinstance(data, np.ndarray):
        return data if _is_matrix(data, form, has_sides) else None
    if not isinstance(data, pd.DataFrame) or form == "table":
        return data if form == "matrix" and isinstance(data, list) else None
    if isinstance(data.columns, pd.RangeIndex) and isinstance(data.index, pd.RangeIndex):
        is_square = data.shape[0] == data.shape[1]
        return (
            data if form == "matrix" or (is_square and _is_matrix(data.to_numpy(), form, has_sides)) else None
        )
    # As read from a file without index_col.
    if data.shape[1] == len(data) + 1 > 2 and _columns_by_row(named := data.set_index(data.columns[0])):
        data = named
    is_square = data.shape[0] == data.shape[1] > 1 and _columns_by_row(data) is not None
    # As from crosstab() or pivot().
    is_crossed = data.index.name is not None and data.columns.name is not None
    has_numbers = (is_square or is_crossed) and all(dtype.kind in "biuf" for dtype in data.dtypes)
    return data if form == "matrix" or has_numbers else None
