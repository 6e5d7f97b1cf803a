"""Finds the communities of a changing network and follows them through time."""

from ._core import ALGORITHMS as _ALGORITHMS
from ._core import VERSION as __version__
from ._errors import Error, InputError, OptionError, OutputError
from ._hierarchical_leiden import HierarchicalCluster, hierarchical_leiden
from ._questions import Answer
from ._results import Result, Step, load
from ._runs import detect, report, score, track
from ._tracker import Tracker

ALGORITHMS: tuple[str, ...] = tuple(_ALGORITHMS)

__all__ = [
    "ALGORITHMS",
    "Answer",
    "Error",
    "HierarchicalCluster",
    "InputError",
    "OptionError",
    "OutputError",
    "Result",
    "Step",
    "Tracker",
    "__version__",
    "detect",
    "hierarchical_leiden",
    "load",
    "report",
    "score",
    "track",
]
