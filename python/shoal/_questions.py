"""Asking the engine about results. It reads a folder, so results in memory get a temporary one."""

import csv
import html
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from . import _core
from ._errors import InputError
from ._result_frames import ArrayFrames, tree_frame

# A step's number, or a date or time.
When = int | str | date
_LISTS_OF_IDS = ("members", "key_members", "joiners", "leavers")


class Answer(dict[str, Any]):
    """What `shoal show --json` gives. Printed, it is the text of `shoal show`."""

    text = ""

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"


def _write(frame: pd.DataFrame, path: Path) -> None:
    frame.to_csv(path, index=False, quoting=csv.QUOTE_NONNUMERIC, encoding="utf-8", lineterminator="\n")


class Asker:
    """For a folder that the engine wrote. With `ids`, the answers have those in place of their texts."""

    def __init__(self, folder: Path, ids: Any = ()) -> None:
        self.folder, self._title = folder, str(folder)
        originals = [] if pd.api.types.infer_dtype(ids) == "string" else list(ids)
        self._text_of = str if len(set(map(str, originals))) == len(originals) else repr
        self._originals = {self._text_of(vertex): vertex for vertex in originals}

    def _restore(self, part: dict[str, Any]) -> dict[str, Any]:
        def original(text: str) -> Any:
            return self._originals.get(text, text)

        for key in part.keys() & _LISTS_OF_IDS:
            part[key] = list(map(original, part[key]))
        if "vertex" in part:
            part["vertex"] = original(part["vertex"])
        if part.get("kind") == "renumbered":
            part["other"] = original(part["other"])
        if "names" in part:
            part["names"] = {original(text): name for text, name in part["names"].items()}
        return part

    @contextmanager
    def _hiding(self, scratch: Path) -> Iterator[None]:
        """The user has never seen the temporary files that an error may name."""
        try:
            yield
        except InputError as error:
            message = str(error).replace(str(scratch / "attributes.csv"), "attributes")
            raise InputError(message.replace(str(self.folder), self._title)) from None

    def tree_at(self, at: When) -> pd.DataFrame:
        with self._hiding(self.folder):
            return tree_frame(_core.tree(str(self.folder), str(at))["tree"])

    def ask(
        self,
        *,
        vertex: Any = None,
        community: int | None = None,
        new_groups: bool = False,
        at: When | None = None,
        since: When | None = None,
        top: int | None = None,
        attributes: Any = None,
    ) -> Answer:
        for name, number, least in (("community", community, 0), ("top", top, 1)):
            if number is not None and number < least:
                raise InputError(f"{name} must be at least {least}, and is {number}")
        with TemporaryDirectory() as scratch, self._hiding(Path(scratch)):
            facts, text = _core.ask(
                str(self.folder),
                None if vertex is None else self._text_of(vertex),
                community,
                new_groups,
                None if at is None else str(at),
                None if since is None else str(since),
                top,
                attributes_path(attributes, Path(scratch)),
            )
        answer = Answer(self._restore(json.loads(facts)))
        for part in [*answer.get("groups", []), *(answer.get("confirmed") or [])]:
            self._restore(part)
        answer["notes"] = list(map(_core.in_python_terms, answer["notes"]))
        answer.text = _core.in_python_terms(text)
        return answer


def attributes_path(attributes: Any, scratch: Path) -> str:
    """A frame is written into `scratch`. Its ids may be its index, and a mapping has the name of each id."""
    if isinstance(attributes, Mapping):
        attributes = pd.DataFrame({"vertex": list(attributes), "name": list(attributes.values())})
    if isinstance(attributes, pd.Series):
        attributes = attributes.to_frame(attributes.name or "name")
    if not isinstance(attributes, pd.DataFrame):
        return "" if attributes is None else str(attributes)
    index = attributes.index
    has_ids_as_index = index.name is not None or index.dtype.kind not in "iu" or attributes.shape[1] == 1
    _write(attributes.reset_index() if has_ids_as_index else attributes, scratch / "attributes.csv")
    return str(scratch / "attributes.csv")


class MemoryAsker(Asker):
    """The folder lasts as long as this object."""

    def __init__(self, frames: ArrayFrames) -> None:
        self._scratch = TemporaryDirectory(prefix="shoal-result-")
        super().__init__(Path(self._scratch.name), frames.moves.vertex.drop_duplicates())
        self._title = "the result"

        def with_texts(frame: pd.DataFrame) -> pd.DataFrame:
            return frame.assign(vertex=frame.vertex.map(self._text_of)) if self._originals else frame

        weights = frames.weights_at_end
        ties = pd.concat(
            [
                pd.DataFrame(
                    {
                        "community": weights.community,
                        "other": weights.community.astype("Int64"),
                        "weight": weights.inner_weight,
                    }
                ),
                pd.DataFrame({"community": weights.community, "weight": weights.outer_weight}),
            ]
        )
        tables = {
            "steps": frames.steps.astype({"abnormal": int, "filling": int}).round(
                {"modularity": 9, "quality": 9}
            ),
            "moves": with_texts(frames.moves),
            "membership": with_texts(frames.membership),
            "events": frames.events,
            "communities": frames.community_changes,
            "hubs": with_texts(frames.hubs),
            **({"ties": ties} if len(weights) else {}),
        }
        if frames.run["options"].get("confirm"):
            tables["confirmed"] = self._with_texts_of_changes(frames.confirmed)
        if frames.run["options"].get("nested"):
            tables["tree"] = frames.tree
        for name, frame in tables.items():
            _write(frame, self.folder / f"{name}.csv")
        run = {**frames.run, "options": {**frames.run["options"], "verbatim_ids": True}}
        (self.folder / "run.json").write_text(json.dumps(run), encoding="utf-8")

    def _with_texts_of_changes(self, confirmed: pd.DataFrame) -> pd.DataFrame:
        def text_of(vertex: Any) -> str | None:
            return None if vertex is None else self._text_of(vertex)

        others = [
            text_of(other) if kind == "renumbered" else other
            for kind, other in zip(confirmed.kind, confirmed.other, strict=True)
        ]
        return confirmed.assign(vertex=confirmed.vertex.map(text_of), other=pd.Series(others, dtype=object))

    def __del__(self) -> None:
        self._scratch.cleanup()
