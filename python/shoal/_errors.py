import os
import sys
import warnings


class Error(Exception):
    """The base of Shoal's errors."""


class OptionError(Error, ValueError):
    """An option, or a combination of options, that makes no sense."""


class KeywordError(OptionError, TypeError):
    """A keyword that a function does not have."""


class InputError(Error, ValueError):
    """Data that cannot be read, or cannot mean what was asked."""


class OutputError(Error, OSError):
    """A result that cannot be written."""


def warn(message: str) -> None:
    """As from the line that has called the package."""
    level, package = 2, os.path.dirname(__file__)
    while os.path.dirname(sys._getframe(level - 1).f_code.co_filename) == package:
        level += 1
    warnings.warn(message, stacklevel=level)
