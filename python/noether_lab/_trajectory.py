"""States along a path."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ._checks import Floats


class BrokenPathWarning(RuntimeWarning):
    """A simulation ended before its last time."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """States along a path, as far as it got.

    Attributes
    ----------
    t
        The times, of shape (n,).
    q
        The positions, with a row for each time.
    v
        The velocities, likewise.
    outcome
        completed, or else diverged, singular or not_converged.
    message
        Why it ended early, and what to try.
    t_outside
        When a network's inputs first left the range that they had in training. From then on it may be far off.
    """

    t: Floats
    q: Floats
    v: Floats
    outcome: str = "completed"
    message: str | None = None
    t_outside: float | None = None


def of_rows(dof: int, rows: list[Floats], ending: dict[str, Any]) -> Trajectory:
    """From the core's flat arrays."""
    t, q, v = rows
    return Trajectory(t, q.reshape(len(t), dof), v.reshape(len(t), dof), **ending)
