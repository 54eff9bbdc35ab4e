"""How far a long call is."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

# Seconds before the first line and between two: where a line can be redrawn, and in a log.
_REDRAWN = (1.0, 0.25)
_LOGGED = (3.0, 30.0)


class Progress(NamedTuple):
    """What a function that is given as `progress` is called with, up to 20 times a second.

    An exception that it raises stops the work, and is passed on.

    Attributes
    ----------
    phase
        reading, sampling, training, scoring, rollout, evaluating, sweep or done.
    done
        Steps of that phase, or points of a sweep.
    total
        Zero where they are not counted.
    loss
        Of the latest batch.
    """

    phase: str
    done: int
    total: int
    loss: float | None

    def __str__(self) -> str:
        count = f"{self.done} of {self.total}" if self.phase == "sweep" else f"{self.done / (self.total or 1):.0%}"
        loss = "" if self.loss is None else f", loss {self.loss:.2e}"
        return f"{self.phase} {count}{loss}" if self.total else self.phase


Watch: TypeAlias = bool | Callable[[Progress], object]


class _Line:
    """A line on standard error, which a terminal or a notebook redraws."""

    def __init__(self) -> None:
        self.started, self.shown, self.width = time.monotonic(), 0.0, 0

    def __call__(self, progress: Progress) -> None:
        elapsed, is_redrawn = time.monotonic() - self.started, "ipykernel" in sys.modules or sys.stderr.isatty()
        first, pause = _REDRAWN if is_redrawn else _LOGGED
        if elapsed < (self.shown + pause if self.shown else first) or progress.phase == "done":
            return
        text, self.shown = f"{progress} after {elapsed:.0f} s", elapsed
        print(f"\r{text:{self.width}}" if is_redrawn else f"{text}\n", end="", file=sys.stderr, flush=True)
        self.width = max(self.width, len(text)) if is_redrawn else 0

    def clear(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def watching(progress: Watch) -> Iterator[Callable[[str, int, int, float | None], None]]:
    """What the core is to call."""
    line = _Line()
    show = progress if callable(progress) else line if progress and sys.stderr is not None else None

    def tell(phase: str, done: int, total: int, loss: float | None) -> None:
        if show is not None:
            show(Progress(phase, done, total, loss))

    try:
        yield tell
    finally:
        line.clear()
