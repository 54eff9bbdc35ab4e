"""The command's experiments and sweeps."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Mapping
from typing import Any

from . import _core
from ._arrays import Source
from ._checks import FilePath, as_json, whole
from ._model import Model, load
from ._progress import Watch, watching
from ._results import Fit, Result, Sweep
from ._trajectory import of_rows


class PoorFitWarning(UserWarning):
    """A fit's verdict is poor, so its law and its constants are no result."""


def finish(
    experiment: Mapping[str, Any],
    model: Model | FilePath | None,
    progress: Watch,
    source: Source | None = None,
    test: tuple[str, Source] | None = None,
) -> Result:
    """Do an experiment, for a caller whose own caller is to be warned."""
    given = None if model is None else (model if isinstance(model, Model) else load(model))._core
    with watching(progress) as tell:
        text, core, paths = _core.run(as_json("experiment", experiment), source, test, given, tell)
    described, learned = json.loads(text), core and Model(core)
    report = described["report"]
    ending = {key: report[key] for key in ("outcome", "message", "t_outside")} if len(paths[0]) == 1 else {}
    recorded = [of_rows(dof, rows, ending) for dof, rows in paths[0]]
    # The report's times are the recording's.
    states = [of_rows(dof, rows, {**ending, "t_outside": None}) for dof, rows in paths[1]]
    if report.get("verdict") == "poor":
        reason = f"{report['verdict_reason']} {report['advice'] or ''}".rstrip()
        warnings.warn(f"The fit is poor. {reason}", PoorFitWarning, stacklevel=3)
    if learned and described["explanation"]:
        return Fit(described, learned, states, recorded)
    return Result(described, learned, recorded)


def run(experiment: Mapping[str, Any], *, model: Model | FilePath | None = None, progress: Watch = True) -> Result:
    """Do an experiment, as ``noether run`` does.

    Parameters
    ----------
    experiment
        Such as ``{"system": {"name": "kepler"}}``. docs/experiment.md lists the fields.
    model
        A model or its file, which is used instead of training one.
    progress
        As for `fit`.

    Returns
    -------
    Result
        The report, with the model and its path. For the system "data" it is a `Fit`.
    """
    return finish(experiment, model, progress)


def sweep(
    definition: Mapping[str, Any], *, out: FilePath | None = None, n_jobs: int = -1, progress: Watch = True
) -> Sweep:
    """Run many experiments side by side, as ``noether sweep`` does.

    Parameters
    ----------
    definition
        Such as ``{"base": {"system": {"name": "kepler"}}, "vary": {"training.seed": [1, 2, 3]}}``. docs/sweeps.md lists
        the fields.
    out
        A folder that keeps each point as soon as it is finished, so that a sweep that was stopped goes on from there.
    n_jobs
        The points to run at once, or -1 for one on each core.
    progress
        As for `fit`.
    """
    jobs = None if n_jobs in (-1, None) else whole("n_jobs", n_jobs, 1)
    folder = None if out is None else os.fspath(out)
    with watching(progress) as tell:
        return Sweep(*_core.sweep(as_json("definition", definition), folder, jobs, tell))
