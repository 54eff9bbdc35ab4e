"""Models of your own data: of a recording, and of samples in no order."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _arrays, _tables
from ._arrays import Source
from ._checks import FilePath, listed
from ._experiments import finish
from ._model import Model
from ._progress import Watch
from ._results import Fit, Result

# The most held-out samples that judge a model.
_JUDGES = 4096


@contextmanager
def _in_keywords() -> Iterator[None]:
    """Makes the core's messages name the keywords, and not an experiment's fields."""
    try:
        yield
    except ValueError as error:
        if type(error) is not ValueError:
            raise
        fields = "holdout|columns|bodies|time_step|pivot|view|sheet|from|to|mend|masses|gravitational|form|lagrangian"
        fields += "|forces|guess|symmetry|width|drag|method|seed|steps|learning_rate"
        text = re.sub(rf"\b(?:system|model|training)\.({fields})\b", r"\1", str(error))
        error.args = (re.sub(r"^from\b", "from_", text),)
        raise


def _given(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _as_fit(result: Result) -> Fit:
    if not isinstance(result, Fit):
        raise ValueError(f"training failed: {result['message']}")
    return result


def _table(value: Any) -> tuple[str, Source] | None:
    """A label and the source, of a path or of tables."""
    if isinstance(value, (str, os.PathLike)):
        os.stat(value)
        return os.fspath(value), os.fspath(value)
    tables = list(value) if isinstance(value, (list, tuple)) and value and _tables.is_table(value[0]) else [value]
    return ("table.csv", _tables.columns(tables)) if all(map(_tables.is_table, tables)) else None


def _test(value: Any, described: _arrays.Arrays) -> tuple[str, Source]:
    if table := _table(value):
        return table
    if not isinstance(value, (list, tuple)) or len(value) not in (2, 3):
        raise ValueError("test: give a path, a DataFrame, or a tuple (t, q) or (t, q, inputs)")
    try:
        return "the test", _arrays.runs(described, value[0], value[1], inputs=value[2] if value[2:] else None)
    except ValueError as error:
        raise ValueError(f"test: {error}") from None


def fit(
    t: Any,
    q: Any = None,
    *,
    v: Any = None,
    inputs: Any = None,
    deviations: Any = None,
    names: Sequence[str] | None = None,
    time_unit: str | None = None,
    bodies: Sequence[Sequence[int | str]] | None = None,
    angles: Sequence[int | str] | None = None,
    form: Literal["auto", "law", "network", "mechanical", "quadratic", "general"] = "auto",
    lagrangian: str | None = None,
    forces: Mapping[str, str] | None = None,
    guess: Mapping[str, float] | None = None,
    holdout: float = 0.3,
    test: Any = None,
    model: Model | FilePath | None = None,
    columns: Mapping[str, str] | None = None,
    time_step: float | None = None,
    pivot: bool | None = None,
    view: Literal["sky", "camera"] | None = None,
    sheet: str | int | None = None,
    from_: float | Sequence[float | None] | None = None,
    to: float | Sequence[float | None] | None = None,
    mend: bool | None = None,
    symmetry: Sequence[str] | None = None,
    seed: int = 1,
    progress: Watch = True,
) -> Fit:
    """Find the law of a recording, with error bars and a verdict, as ``noether fit`` does.

    ``fit(t, q)`` takes arrays, and ``fit([t1, t2], [q1, q2])`` several runs. ``fit(table)`` takes the path of any file
    that the command reads, a DataFrame or a dict of columns. A list of DataFrames or of dicts is several runs.

    Parameters
    ----------
    t
        The rising times, or the time step. Or the table.
    q
        The positions, of shape (times,), (times, coordinates) or (times, bodies, axes). Mask what is missing.
    v
        The velocities, if they were measured.
    inputs
        Drives, such as a motor's force: a dict of arrays by name, or one array. Of a table, their columns' names.
    deviations
        The standard deviations of `q`: one number, one for each coordinate, or all. Of a table, their columns' names.
    names, time_unit
        Of the arrays: names such as ``["x (m)", "theta"]``, and a unit such as "s". By default bodies have x, y, z or
        x1, y1, x2, …, and angles theta or theta1, ….
    bodies
        The columns of each body's position vector, such as ``[[0, 1], [2, 3]]``. By default they go by the x, y and z
        in the names. Without names, up to three columns are one body, and 4, 6, 8, … are bodies in a plane.
    angles
        The columns that are angles in radians. A name such as theta says that too.
    form
        "law" for a formula, "network" for the best network, "auto" for the better of the two, or one form of network.
    lagrangian, forces, guess
        Your own formula, such as ``"x'^2/2 - k*x^2/2"``, ``{"x": "-c*x'"}`` and ``{"k": 4}``. Any name that is no
        coordinate or input is a constant.
    holdout
        The last share of each run, which only judges the fit.
    test
        Another recording to score the model on, in the report's "test": a table, ``(t, q)`` or ``(t, q, inputs)``.
        Beside a table, `names` are those of these arrays.
    model
        A model or its file. Only the starts are then fitted.
    columns
        Roles by column name, where the guess is not wanted: "time", "position", "angle", "degrees", "run", "ignore", ….
    time_step, sheet
        The time from row to row of a table that has none, and which sheet of a workbook.
    pivot
        Whether a body's x and y are fitted as an angle about a pivot. By default, if it swings on an arm.
    view
        "sky" for an orbit's two places on the sky, or "camera" for a pendulum that was filmed at an angle.
    from_, to
        The ends of the rows that are used, in the recording's time: one number, or one for each run.
    mend
        False keeps rests, a sensor's limit, jumps in a box and dropped frames as they are.
    symmetry, seed
        Of a network: the symmetries that it has by construction, and the seed of its training.
    progress
        Whether a long call shows how far it is on standard error, or a function that takes a `Progress`.

    Returns
    -------
    Fit
        With its `law`, `verdict`, `report` and `model`. A poor one gives a `PoorFitWarning`.
    """
    is_nested = isinstance(q, (list, tuple)) and len(q) > 0
    if columns is not None and not isinstance(columns, Mapping):
        raise ValueError("columns: give a dict of roles by name; the names of arrays go in names")
    roles, described = dict(columns or {}), _arrays.Arrays()
    source: Source
    if q is not None:
        described = _arrays.roles(q[0] if is_nested else q, names, bodies, angles, time_unit)
        label, source, bodies = "arrays.csv", _arrays.runs(described, t, q, v, deviations, inputs), None
    elif table := _table(t):
        label, source = table
        if isinstance(test, tuple):
            described, names, time_unit = _arrays.roles(None, names, None, None, time_unit), None, None
        if unused := _given(v=v, names=names, time_unit=time_unit):
            raise ValueError(f"{next(iter(unused))} is for arrays, and a table has its own; leave it out")
        for keyword, role, own in (
            ("inputs", "input", inputs),
            ("deviations", "deviation", deviations),
            ("angles", "angle", angles),
        ):
            if isinstance(own, Mapping) or not all(isinstance(name, str) for name in listed(keyword, own)):
                raise ValueError(f"{keyword}: with a table, give the names of its columns")
            roles |= dict.fromkeys(listed(keyword, own), role)
    else:
        raise ValueError("q is missing; give fit(t, q), or one path or DataFrame")
    reading = _given(time_step=time_step, pivot=pivot, view=view, sheet=sheet, to=to, mend=mend, **{"from": from_})
    experiment = {
        "system": {"name": "data", "file": label, "holdout": holdout, "columns": roles, "bodies": bodies, **reading},
        "model": {
            "form": form,
            "symmetry": None if symmetry is None else listed("symmetry", symmetry),
            **_given(lagrangian=lagrangian, forces=forces, guess=guess),
        },
        "training": {"seed": seed},
    }
    with _in_keywords():
        return _as_fit(finish(experiment, model, progress, source, None if test is None else _test(test, described)))


def learn(
    q: ArrayLike,
    v: ArrayLike,
    a: ArrayLike,
    *,
    bodies: Sequence[Sequence[int | str]] | None = None,
    symmetry: Sequence[str] = (),
    method: Literal["fast", "paper"] = "fast",
    form: Literal["general", "quadratic", "mechanical", "law", "network", "auto"] | None = None,
    width: int | None = None,
    steps: int | None = None,
    learning_rate: float | None = None,
    seed: int = 1,
    holdout: float | None = None,
    drag: bool = False,
    masses: Sequence[float] | None = None,
    gravitational: bool = False,
    names: Sequence[str] | None = None,
    angles: Sequence[int | str] | None = None,
    progress: Watch = True,
) -> Model:
    """Train a Lagrangian network on samples in no order, as the paper does.

    Parameters
    ----------
    q, v, a
        At least 20 positions, velocities and accelerations, of shape (samples,), (samples, coordinates) or
        (samples, bodies, axes).
    bodies
        The columns of each body's position vector, in up to six dimensions. The default is that of `fit`.
    symmetry
        What the network has by construction, so that it conserves the charges: "rotation", "reflection",
        "translation", "galilean" and "permutation" act on bodies, and "shift" on the other coordinates.
    method
        "fast" takes seconds. "paper" is Adam on two layers of 128 units for 250,000 steps.
    form
        "general" assumes nothing more, and is the default. "mechanical" is ½mv² − V(q), and the default with
        "permutation". "quadratic" adds a mass matrix and a magnetic term. The others choose a model, as in `fit`.
    width, steps, learning_rate, seed
        Of the training. By default the method's own.
    holdout
        The share of the samples that only judges the model. By default a tenth, but no more than 4,096 of them.
    drag
        Whether a linear drag is learned too.
    masses, gravitational
        The bodies' masses, where they are not to be learned, and whether a pair's potential carries their product.
    names, angles, progress
        As for `fit`.

    Returns
    -------
    Model
        With its verdict and report in `result`. A poor one gives a `PoorFitWarning`.
    """
    source = _arrays.samples(_arrays.roles(q, names, bodies, angles), q, v, a)
    symmetries = listed("symmetry", symmetry)
    share = min(0.1, _JUDGES / len(source.q)) if holdout is None else holdout
    usual = "mechanical" if "permutation" in symmetries else "general"
    experiment = {
        "system": {
            "name": "data",
            "file": "samples.csv",
            "holdout": share,
            "masses": masses,
            "gravitational": gravitational,
        },
        "model": {"form": form or usual, "symmetry": symmetries, "width": width, "drag": drag},
        "training": {"method": method, "seed": seed, "steps": steps, "learning_rate": learning_rate},
    }
    with _in_keywords():
        result = _as_fit(finish(experiment, None, progress, source))
    return Model(result.model._core, result)
