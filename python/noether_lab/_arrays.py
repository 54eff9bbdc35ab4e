"""Runs of a motion and samples in no order, from arrays in the shapes that people have them in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from ._checks import NONE, Floats, bare, check_labels, listed, numbers, whole


@dataclass
class Arrays:
    """The crate's `Arrays`. One that is empty is not given."""

    dof: int = 0
    names: list[str] = field(default_factory=list)
    angles: list[int] = field(default_factory=list)
    bodies: list[list[int]] | None = None
    time_unit: str | None = None
    t: Floats = field(default_factory=NONE.copy)
    run: Floats = field(default_factory=NONE.copy)
    q: Floats = field(default_factory=NONE.copy)
    deviations: Floats = field(default_factory=NONE.copy)
    v: Floats = field(default_factory=NONE.copy)
    a: Floats = field(default_factory=NONE.copy)
    inputs: list[tuple[str, Floats]] = field(default_factory=list)


Columns: TypeAlias = list[tuple[str, Floats | list[str]]]
Source: TypeAlias = str | Arrays | Columns


def roles(q: Any, names: Any, bodies: Any, angles: Any, time_unit: str | None = None) -> Arrays:
    """What the columns of `q` are, without its numbers. A DataFrame or a Series brings its own names."""
    if names is None:
        own = list(getattr(q, "columns", [getattr(q, "name", None)]))
        names = own if all(isinstance(name, str) for name in own) else None
    names = [str(name) for name in listed("names", names)]
    plain = [bare(name) for name in names]

    def columns(name: str, members: Any) -> list[int]:
        return [plain.index(own) if own in plain else whole(name, own) for own in listed(name, members)]

    if bodies is not None and any(np.ndim(body) == 0 for body in listed("bodies", bodies)):
        raise ValueError("bodies: give a list of columns for each body, as in [[0, 1]]")
    grouped = None if bodies is None else [columns("bodies", body) for body in bodies]
    unit = None if time_unit is None else str(time_unit)
    return Arrays(names=names, angles=columns("angles", angles), bodies=grouped, time_unit=unit)


def _with_states(described: Arrays, q: Floats) -> Arrays:
    """An array of (row, body, axis) also says what the bodies are."""
    dof = int(np.prod(q.shape[1:]))
    of_shape = [list(range(i, i + q.shape[2])) for i in range(0, dof, q.shape[2])] if q.ndim == 3 else None
    return replace(described, dof=dof, q=q, bodies=of_shape if described.bodies is None else described.bodies)


def _states(name: str, value: Any, *, gaps: bool) -> Floats:
    array = numbers(name, value, gaps=gaps)
    if not 1 <= array.ndim <= 3 or array.size == 0:
        shapes = "(rows,), (rows, coordinates) or (rows, bodies, axes)"
        raise ValueError(f"{name} has the shape {array.shape}; give {shapes}")
    return array


def _like(name: str, value: Any, q: Floats, *, gaps: bool) -> Floats:
    array = numbers(name, value, gaps=gaps)
    if array.shape != q.shape and not array.size == q.size == len(q) == len(np.atleast_1d(array)):
        raise ValueError(f"{name} has the shape {array.shape}; give {q.shape}, as q has")
    return array.reshape(q.shape)


def samples(described: Arrays, q: Any, v: Any, a: Any) -> Arrays:
    """Samples in no order."""
    for name, value in (("q", q), ("v", v), ("a", a)):
        check_labels(name, value, described.names)
    own = _states("q", q, gaps=False)
    rates = {name: _like(name, value, own, gaps=False) for name, value in (("v", v), ("a", a))}
    return replace(_with_states(described, own), v=rates["v"], a=rates["a"])


def _times(name: str, value: Any, rows: int) -> Floats:
    if getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M") and np.ndim(value) == 1 and len(value):
        stamps = np.asarray(value, dtype=f"{value.dtype.kind}8[ns]")
        value = (stamps - stamps[0]) / np.timedelta64(1, "s")
    t = numbers(name, value)
    if t.ndim == 0 and t <= 0:
        raise ValueError(f"{name}: {t} is no time step; give a positive one, or each row's time")
    t = t * np.arange(rows) if t.ndim == 0 else t
    if t.shape[1:] not in [(), (1,)]:
        raise ValueError(f"{name} has the shape {t.shape}; give the times first, and then the positions: fit(t, q)")
    t = t.reshape(-1)
    if (late := np.flatnonzero(t[1:] <= t[:-1])).size:
        remedy = "give the times first, as in fit(t, q), sort the rows, or give a list of runs"
        raise ValueError(f"{name}[{late[0] + 1}] is not after the time before it; {remedy}")
    return t


def _deviations(name: str, value: Any, q: Floats) -> Floats:
    own = numbers(name, value, gaps=True)
    if own.shape == (len(q),) and own.shape != q.shape[1:]:
        own = own.reshape(-1, *[1] * (q.ndim - 1))
    try:
        own = np.broadcast_to(own, q.shape)
    except ValueError:
        remedy = f"give one number, one for each coordinate, or {q.shape}, as q has"
        raise ValueError(f"{name} has the shape {own.shape}; {remedy}") from None
    if (own <= 0).any():
        raise ValueError(f"{name}: {np.nanmin(own)} is no standard deviation; give positive numbers")
    return own


def _inputs(suffix: str, value: Any, rows: int) -> dict[str, Floats]:
    if value is None:
        return {}
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        named = {str(key): numbers(f"inputs[{key!r}]{suffix}", value[key], gaps=True) for key in value}
    else:
        array = np.atleast_1d(numbers(f"inputs{suffix}", value, gaps=True))
        columns = list(array.T) if array.ndim == 2 and len(array) == rows else [array]
        named = {"u" if len(columns) == 1 else f"u{i + 1}": own for i, own in enumerate(columns)}
    for key, own in named.items():
        if own.shape not in [(rows,), (rows, 1)]:
            raise ValueError(f"inputs{suffix}: {key} has the shape {own.shape}; give a value at each of {rows} times")
    return {key: own.reshape(-1) for key, own in named.items()}


def _run(suffix: str, names: list[str], t: Any, q: Any, v: Any, deviations: Any, inputs: Any) -> Arrays:
    for name, value in (("q", q), ("v", v), ("deviations", deviations)):
        check_labels(name + suffix, value, names)
    own = _states(f"q{suffix}", q, gaps=True)
    times = _times(f"t{suffix}", t, len(own))
    if len(own) != len(times):
        remedy = "transpose it" if own.shape[-1] == len(times) else "give a row for each"
        raise ValueError(f"q{suffix} has the shape {own.shape}, and there are {len(times)} times; {remedy}")
    return Arrays(
        t=times,
        q=own,
        v=NONE if v is None else _like(f"v{suffix}", v, own, gaps=True),
        deviations=NONE if deviations is None else _deviations(f"deviations{suffix}", deviations, own),
        inputs=list(_inputs(suffix, inputs, len(own)).items()),
    )


def _is_list_of_arrays(value: Any) -> bool:
    return isinstance(value, (list, tuple)) and len(value) > 0 and hasattr(value[0], "__len__")


def _count_runs(t: Any, q: Any) -> int | None:
    """None where the arrays are one run's, and not in lists."""
    if _is_list_of_arrays(t) and len(t[0]) > 1:
        return len(t)
    if isinstance(q, np.ndarray):
        is_stack = q.ndim > 1 and np.ndim(t) == 2 and np.shape(t) == q.shape[:2] and q.shape[1] > 1
        return len(q) if is_stack or (q.ndim == 3 and np.ndim(t) == 1 and len(q) != len(t) == q.shape[1]) else None
    if not _is_list_of_arrays(q) or (len(q) == len(t) if hasattr(t, "__len__") else len(q) > len(q[0])):
        return None
    if np.ndim(q[0]) == 1 and len(q) > 1 and len(q[0]) > len(q):
        raise ValueError(
            f"q is a list of {len(q)} series, which could be coordinates or runs; "
            "give numpy.column_stack(q) for coordinates, or for runs a list of times too"
        )
    return len(q) if len(q[0]) > 1 and (np.ndim(q[0]) > 1 or len(q) == 1) else None


def _each(name: str, value: Any, count: int) -> list[Any]:
    """One value for each run. None and a plain number hold for all."""
    if isinstance(value, Mapping):
        split = {key: _each(f"{name}[{key!r}]", own, count) for key, own in value.items()}
        return [{key: own[run] for key, own in split.items()} for run in range(count)]
    if not hasattr(value, "__len__"):
        return [value] * count
    if len(value) != count:
        raise ValueError(f"{name} has {len(value)} entries, and there are {count} runs; give one for each run")
    return list(value)


def runs(described: Arrays, t: Any, q: Any, v: Any = None, deviations: Any = None, inputs: Any = None) -> Arrays:
    """One run, or lists of several."""
    count = _count_runs(t, q)
    if count is None:
        every = [_run("", described.names, t, q, v, deviations, inputs)]
    else:
        times = list(t) if _is_list_of_arrays(t) or np.ndim(t) == 2 else [t] * count
        others = {"q": q, "v": v, "deviations": deviations, "inputs": inputs}
        each = zip(times, *(_each(name, own, count) for name, own in others.items()), strict=True)
        every = [_run(f"[{number}]", described.names, *own) for number, own in enumerate(each)]

    def layout(run: Arrays) -> object:
        return run.q.shape[1:], run.v.size > 0, run.deviations.size > 0, [name for name, _ in run.inputs]

    for number, run in enumerate(every):
        if layout(run) != layout(every[0]):
            raise ValueError(f"run {number} has other columns than run 0; give all runs the same")

    def joined(name: str) -> Floats:
        return np.ascontiguousarray(np.concatenate([getattr(run, name) for run in every]))

    labels = np.repeat(np.arange(1.0, len(every) + 1), [len(run.t) for run in every])
    return replace(
        _with_states(described, joined("q")),
        t=joined("t"),
        run=labels if len(every) > 1 else NONE,
        v=joined("v"),
        deviations=joined("deviations"),
        inputs=[(name, np.concatenate([dict(run.inputs)[name] for run in every])) for name, _ in every[0].inputs],
    )
