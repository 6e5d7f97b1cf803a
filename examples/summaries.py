"""Keeps a summary of every community, at every level, up to date as a network grows.

Where a language model writes them, each summary costs money. So only those in `step.dirty` are written again.
"""

import sys

import pandas as pd
import shoal

ROWS_IN_BATCH = 10


def summarise(members: list[str]) -> str:
    """This is where the model would be asked."""
    return f"{len(members)} people, such as {', '.join(sorted(members)[:3])}"


def main(path: str) -> None:
    calls = pd.read_csv(path, dtype=str)
    edges = list(zip(calls.caller, calls.callee, strict=True))
    first = len(edges) * 9 // 10
    batches = [edges[:first]] + [
        edges[at : at + ROWS_IN_BATCH] for at in range(first, len(edges), ROWS_IN_BATCH)
    ]

    tracker = shoal.Tracker(nested=True, leaf_size=10)
    summaries: dict[int, str] = {}
    written = held = 0
    for batch in batches:
        step = tracker.update(added=batch)
        for community in step.ended:
            del summaries[community]
        for community in step.dirty:
            summaries[community] = summarise(tracker.members(community))
        written += len(step.dirty)
        held += len(summaries)

    assert summaries == {
        community: summarise(tracker.members(community)) for community in tracker.tree.community
    }
    print(f"{len(summaries)} summaries are up to date. {written} were written, and not {held}.")


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else "examples/calls.csv")
