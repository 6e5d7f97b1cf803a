from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

VERSION: str
ALGORITHMS: list[str]
OVERLAPPING: list[str]
FLAGS: list[str]
EVENT_KINDS: list[str]
CHANGE_KINDS: list[str]
ROLES: list[str]
ADD_WEIGHT: int
TAKE_WEIGHT: int
REMOVE_EDGE: int
ADD_VERTEX: int
REMOVE_VERTEX: int

_Whole: TypeAlias = NDArray[np.int64]
_Real: TypeAlias = NDArray[np.float64]
_Flags: TypeAlias = Sequence[tuple[str, str]]
_Given: TypeAlias = tuple[Ids, _Whole, _Whole]
_Communities: TypeAlias = str | _Given

class Ids:
    def __init__(self, values: _Whole, texts: Sequence[str] | None, /) -> None: ...

class Table:
    def __init__(
        self,
        name: str,
        ids: Ids,
        rows: int,
        weights: _Real,
        repeats_add_up: bool,
        time_kind: int,
        whole_times: _Whole,
        fractional_times: _Real,
        time_texts: Sequence[str],
        /,
    ) -> None: ...

class Text:
    def __init__(self, csv: str, /) -> None: ...

class Tracker:
    def __init__(
        self,
        method: _Flags,
        threads: int,
        initial: _Given | None,
        keep_initial: bool,
        fixed: _Given | None,
        /,
    ) -> None: ...
    def objective(self) -> str: ...
    def warnings(self) -> list[str]: ...
    def keeps_sides_apart(self) -> bool: ...
    @staticmethod
    def load(path: str, threads: int, runtime: str, /) -> Tracker: ...
    def update(self, ids: Ids, operations: _Whole, weights: _Real, /) -> dict[str, Any]: ...
    def advance(self, rows: Table, until: Table | None, time_format: str, /) -> dict[str, Any]: ...
    def communities_of(self, ids: Ids, /) -> list[int]: ...
    def membership(self) -> dict[str, Any]: ...
    def members(self, community: int, /) -> dict[str, Any]: ...
    def profiles(self) -> dict[str, Any]: ...
    def near(self, ids: Ids, silent: bool, top: int | None, /) -> dict[str, Any]: ...
    def tree(self) -> dict[str, Any]: ...
    def save(self, path: str, /) -> None: ...

def run(
    tracks: bool,
    inputs: Sequence[str | Table | Text],
    changes: Sequence[str | Table | Text],
    snapshots: bool,
    initial: _Communities | None,
    fixed: _Communities | None,
    flags: _Flags,
    out: str,
    overwrite: bool,
    state: str,
    wants_numbers: bool,
    tick: Callable[[int, int, int], None] | None,
    /,
) -> dict[str, Any]: ...
def score(
    membership: _Communities,
    graph: Sequence[str | Table | Text],
    truth: _Communities | None,
    truth_format: str,
    directed: bool,
    flags: _Flags,
    /,
) -> dict[str, float]: ...
def choose_columns(head: str, flags: _Flags, is_log: bool, /) -> dict[str, Any]: ...
def report(folder: str, page: str, attributes: str, /) -> None: ...
def tree(folder: str, at: str, /) -> dict[str, Any]: ...
def ask(
    folder: str,
    vertex: str | None,
    community: int | None,
    new_groups: bool,
    at: str | None,
    since: str | None,
    top: int | None,
    attributes: str,
    /,
) -> tuple[str, str]: ...
def code_edges(edges: list[Any], /) -> tuple[_Whole, _Real, list[Any]]: ...
def cluster_rows(row: type[Any], nodes: list[Any], leaves: _Whole, tree: _Whole, /) -> list[Any]: ...
def in_python_terms(message: str, /) -> str: ...
def closest_word(word: str, known: Sequence[str], /) -> str: ...
def unguard(field: str, /) -> str: ...
