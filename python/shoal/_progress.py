"""Showing how far a run has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

# True for a bar, or a function of the steps done and the steps in all.
Progress = bool | Callable[[int, int], object]
# Of the rows read, the steps done, and the steps in all.
Tick = Callable[[int, int, int], None]


@contextmanager
def ticking(progress: Progress) -> Iterator[Tick | None]:
    if callable(progress):
        told = 0

        def tell(_rows: int, steps: int, total: int) -> None:
            nonlocal told
            if steps > told:
                told = steps
                progress(steps, total)

        yield tell
    elif progress:
        from tqdm.auto import tqdm

        with tqdm(unit="step") as bar:

            def draw(rows: int, steps: int, total: int) -> None:
                bar.total = total or None
                bar.set_postfix_str(f"{rows:,} rows read", refresh=False)
                bar.update(steps - bar.n)

            yield draw
    else:
        yield None
