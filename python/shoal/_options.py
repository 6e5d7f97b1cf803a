"""Keyword arguments as the command line's flags, which the engine checks."""

from collections.abc import Mapping
from datetime import timedelta

import numpy as np

Flags = list[tuple[str, str]]


def _text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return str(value)


def as_flags(options: Mapping[str, object]) -> Flags:
    return [
        ("--" + name.replace("_", "-"), _text(value)) for name, value in options.items() if value is not None
    ]


def keeps_sides_apart(flags: Flags) -> bool:
    return dict(flags).get("--bipartite") in ("true", "yes")
