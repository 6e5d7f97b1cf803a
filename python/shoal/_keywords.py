"""Typed keywords as options for the engine."""

import inspect
import os
import re
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from . import _core
from ._errors import KeywordError, warn

PathLike = str | os.PathLike[str]
# As in "15min", "7d" or "5000rows". A number is seconds.
Period = str | timedelta | float
Texts = str | Iterable[str]

_Parameters = ParamSpec("_Parameters")
_Returned = TypeVar("_Returned")

OPTIONS = frozenset(flag[2:].replace("-", "_") for flag in _core.FLAGS)


def options_among(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that set an option of the engine. For `weight`, None means something."""
    for name in ("every", "window", "half_life"):
        if isinstance(period := arguments.get(name), str) and re.fullmatch(r"[\d. ]+m", period):
            warn(f'{name}="{period}" is taken as minutes; write "{period}in", or "{period}o" for months')
    return {
        name: value
        for name, value in arguments.items()
        if name in OPTIONS and value is not ... and (name in ("weight", "header") or value is not False)
    }


def checks_keywords(
    ignores_other_options: bool = False,
) -> Callable[[Callable[_Parameters, _Returned]], Callable[_Parameters, _Returned]]:
    """Says what a mistyped keyword may have meant. Another function's option may be given as None."""

    def decorate(function: Callable[_Parameters, _Returned]) -> Callable[_Parameters, _Returned]:
        known = list(inspect.signature(function).parameters)
        title = function.__qualname__.removesuffix(".__init__")

        @wraps(function)
        def checked(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Returned:
            for name in [name for name in keywords if name not in known]:
                value = keywords.pop(name)
                if value is None or (name in OPTIONS and (ignores_other_options or value is False)):
                    continue
                if name in OPTIONS:
                    raise KeywordError(f"{name} does not apply to {title}")
                closest = _core.closest_word(name, known)
                raise KeywordError(
                    f"{title} has no option {name}" + (f"; did you mean {closest}?" if closest else "")
                )
            return function(*arguments, **keywords)

        return checked

    return decorate
