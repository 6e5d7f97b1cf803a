"""Prints the Parquet file or workbook on standard input as CSV, a part at a time.

The engine runs this as a script, so it imports nothing of the package. The argument, if any, names a sheet.
"""

import csv
import io
import sys
import warnings
from typing import Any, BinaryIO

_ROWS_AT_ONCE = 65536
_UNITS_IN_A_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


def _printable(column: Any) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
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


def plain_columns(schema: Any) -> list[str]:
    """Without lists, records and the index that pandas has stored."""
    import pyarrow as pa

    index = (schema.pandas_metadata or {}).get("index_columns", [])
    return [field.name for field in schema if not pa.types.is_nested(field.type) and field.name not in index]


def _print_parquet(source: BinaryIO, out: BinaryIO) -> None:
    import pyarrow as pa
    import pyarrow.csv
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(source)
    names = plain_columns(file.schema_arrow)
    pyarrow.csv.write_csv(pa.table([pa.array([], pa.string())] * len(names), names=names), out)
    for batch in file.iter_batches(_ROWS_AT_ONCE, columns=names):
        columns = [_printable(batch.column(name)) for name in names]
        pyarrow.csv.write_csv(
            pa.table(columns, names=names), out, pyarrow.csv.WriteOptions(include_header=False)
        )


def _cell_text(value: object) -> str:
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
        if is_parquet:
            _print_parquet(source, out)
        else:
            _print_workbook(source, out, sys.argv[1] if sys.argv[1:] else None)
    except ImportError as error:
        sys.exit(f"reading it needs the Python package {error.name}; install that, or export it as CSV")
    except Exception as error:
        # A damaged file can make these libraries raise nearly anything.
        sys.exit(
            f"it is damaged, or holds no table ({' '.join(str(error).split())}); copy or export it again"
        )


if __name__ == "__main__":
    main()
