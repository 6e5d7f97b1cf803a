"""Keyword arguments as the command line's flags, which the engine checks."""

import sys
from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path

import numpy as np

Flags = list[tuple[str, str]]

# The engine runs this for a Parquet file or a workbook.
TABLE_READER = [sys.executable, str(Path(__file__).with_name("_tables.py"))]


def _text(name: str, value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, np.timedelta64):
        return f"{value / np.timedelta64(1, 's'):f}s"
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, list | tuple | set | frozenset):
        items = sorted(map(str, value)) if isinstance(value, set | frozenset) else map(str, value)
        return ("\n" if name == "where" else ",").join(items)
    return str(value)


def as_flags(options: Mapping[str, object]) -> Flags:
    return [
        ("--" + name.replace("_", "-"), _text(name, value))
        for name, value in options.items()
        if value is not None
    ]


def keeps_sides_apart(flags: Flags) -> bool:
    return dict(flags).get("--bipartite") in ("true", "yes")
