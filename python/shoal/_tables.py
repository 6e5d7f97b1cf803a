"""Prints the Parquet file or workbook on standard input as CSV, a part at a time.

The engine runs this as a script, so it imports nothing of the package. An argument names a sheet, and
`--folder PATH` at the end a folder of Parquet parts to read instead.
"""

import csv
import io
import json
import sys
import uuid
import warnings
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import unquote

_ROWS_AT_ONCE = 65536
_UNITS_IN_A_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


class RefusedError(ValueError):
    """It says why, and what to do."""


def is_row_label(levels: Sequence[object]) -> bool:
    """Whether an index with these names only numbers the rows. Any other holds data."""
    labels = ("id", "index", "idx", "row", "rowid", "row_id", "key", "edge", "edge_id")
    return len(levels) == 1 and str(levels[0]).lower() in labels


def _parts_of(folder: Path) -> list[Path]:
    for name, cause in (
        (
            "_delta_log",
            "it is a Delta table, whose folder keeps deleted rows too; export it as plain Parquet",
        ),
        ("_temporary", "the job that writes it has not finished; wait for that, or run it again"),
    ):
        if (folder / name).exists():
            raise RefusedError(cause)
    files = (path for path in folder.rglob("*") if path.is_file())
    return sorted(
        path for path in files if not any(part[0] in "._" for part in path.relative_to(folder).parts)
    )


def _plain_columns(schema: Any) -> list[str]:
    """Those that pandas has stored as a named index come first, as after reset_index()."""
    import pyarrow as pa

    def is_plain(kind: Any) -> bool:
        return not pa.types.is_nested(getattr(kind, "value_type", kind)) and not pa.types.is_map(kind)

    index = [
        name for name in (schema.pandas_metadata or {}).get("index_columns", []) if isinstance(name, str)
    ]
    named = [] if is_row_label(index) else [name for name in index if not name.startswith("__index_level_")]
    return named + [field.name for field in schema if is_plain(field.type) and field.name not in index]


def _as_meant(column: Any, stored: Any) -> Any:
    """What Arrow does not take from the file's own description of a column."""
    import pyarrow as pa

    if stored is not None and stored.physical_type == "INT96" and pa.types.is_timestamp(column.type):
        return column.cast(pa.timestamp(column.type.unit, "UTC"))
    column = getattr(column, "storage", column)
    if pa.types.is_fixed_size_binary(column.type) and column.type.byte_width == 16:
        return pa.array([value and str(uuid.UUID(bytes=value)) for value in column.to_pylist()], pa.string())
    return column.cast(pa.string()) if str(column.type) in ("string_view", "binary_view") else column


def parquet_tables(source: BinaryIO | Path) -> Iterator[Any]:
    """The rows of a file or a folder, a part at a time. The first table has only the columns."""
    import pyarrow as pa
    import pyarrow.parquet

    def opened(part: Any) -> Any:
        # Nanoseconds do not reach the year 9999.
        return pyarrow.parquet.ParquetFile(part, coerce_int96_timestamp_unit="us")

    def folder_values(part: Any) -> dict[str, str | None]:
        """As in day=2024-03-01."""
        names = part.relative_to(source).parts[:-1] if part is not source else ()
        pairs = (name.split("=", 1) for name in names if "=" in name)
        return {key: None if text == "__HIVE_DEFAULT_PARTITION__" else unquote(text) for key, text in pairs}

    parts: list[Any] = list(_parts_of(source)) if isinstance(source, Path) and source.is_dir() else [source]
    names = list(
        dict.fromkeys(
            name
            for part in parts
            for name in (*_plain_columns(opened(part).schema_arrow), *folder_values(part))
        )
    )
    yield pa.table([pa.nulls(0)] * len(names), names=names)
    for part in parts:
        file, given = opened(part), folder_values(part)
        stored = {column.path: column for column in file.schema}
        own = _plain_columns(file.schema_arrow)
        for batch in file.iter_batches(_ROWS_AT_ONCE, columns=own):
            columns = [
                _as_meant(batch.column(name), stored.get(name))
                if name in own
                else pa.repeat(given.get(name), batch.num_rows)
                for name in names
            ]
            yield pa.table(columns, names=names)


def list_text(items: Any) -> str:
    """As the engine reads a list of recipients."""
    whole = (int(item) if isinstance(item, float) and item.is_integer() else item for item in items)
    return json.dumps([str(item) for item in whole if item is not None], ensure_ascii=False)


def _printable(column: Any) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_nested(column.type):
        return pa.array([list_text(items or ()) for items in column.to_pylist()], pa.string())
    if pa.types.is_duration(column.type):
        column = pc.divide(
            column.cast(pa.int64()).cast(pa.float64(), safe=False), _UNITS_IN_A_SECOND[column.type.unit]
        )
    if pa.types.is_floating(column.type):
        # A phone number in a column of floats must not get an exponent.
        column = column.cast(pa.float64())
        is_whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**53))
        digits = pc.if_else(is_whole, column, 0.0).cast(pa.int64()).cast(pa.string())
        return pc.if_else(
            pc.is_nan(column),
            pa.scalar(None, pa.string()),
            pc.if_else(is_whole, digits, column.cast(pa.string())),
        )
    if pa.types.is_timestamp(column.type) and column.type.tz:
        return column.cast(pa.timestamp(column.type.unit, "UTC"))
    return column


def _print_parquet(source: BinaryIO | Path, out: BinaryIO) -> None:
    import pyarrow as pa
    import pyarrow.csv

    for number, table in enumerate(parquet_tables(source)):
        columns = [_printable(column.combine_chunks()) for column in table.columns]
        options = pyarrow.csv.WriteOptions(include_header=number == 0)
        pyarrow.csv.write_csv(pa.table(columns, names=table.column_names), out, options)


def _cell_text(value: object) -> str:
    # A duration of a day or more that is formatted as a time of day comes as a date in 1900.
    if isinstance(value, datetime) and value < datetime(1900, 3, 1):
        value -= datetime(1899, 12, 31)
    if hasattr(value, "total_seconds"):
        value = value.total_seconds()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # A date comes with midnight, which would be in the way of a clock time in the next column.
    return "" if value is None else str(value).removesuffix(" 00:00:00" if hasattr(value, "year") else "")


def _print_workbook(source: BinaryIO, out: BinaryIO, wanted: str | None) -> None:
    import openpyxl

    sheets = openpyxl.load_workbook(source, read_only=True, data_only=True).worksheets
    for sheet in sheets:
        # Some programs declare a size that is too small.
        sheet.reset_dimensions()
    filled = [sheet for sheet in sheets if any(cell is not None for row in sheet.values for cell in row)]
    chosen = [sheet for sheet in filled if wanted in (None, sheet.title)]
    chosen = [sheet for sheet in chosen if sheet.sheet_state == "visible"] or chosen
    if len(chosen) != 1 and filled:
        titles = ", ".join(repr(sheet.title) for sheet in filled)
        sys.exit(f"the workbook has the sheets {titles}; choose one with --sheet")
    text = io.TextIOWrapper(out, "utf-8", newline="")
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    for sheet in chosen:
        writer.writerows(map(_cell_text, row) for row in sheet.values)
    text.detach()


def main() -> None:
    warnings.simplefilter("ignore")
    source, out = sys.stdin.buffer, sys.stdout.buffer
    is_parquet = source.read(4) == b"PAR1"
    source.seek(0)
    try:
        if sys.argv[-2:-1] == ["--folder"]:
            _print_parquet(Path(sys.argv[-1]), out)
        elif is_parquet:
            _print_parquet(source, out)
        else:
            _print_workbook(source, out, sys.argv[1] if sys.argv[1:] else None)
    except RefusedError as error:
        sys.exit(str(error))
    except ImportError as error:
        sys.exit(f"reading it needs the Python package {error.name}; install that, or export it as CSV")
    except Exception as error:
        # A damaged file can make these libraries raise nearly anything.
        sys.exit(
            f"it is damaged, or holds no table ({' '.join(str(error).split())}); copy or export it again"
        )


if __name__ == "__main__":
    main()
