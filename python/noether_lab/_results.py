"""What experiments and sweeps leave."""

from __future__ import annotations

import base64
import contextlib
import csv
import html
import io
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._checks import FilePath
from ._law import Law
from ._model import Model
from ._trajectory import Trajectory

if TYPE_CHECKING:
    import pandas

# Where `cargo xtask serve` puts the page.
_PAGE = "http://127.0.0.1:8080/"
# Keys of a report that hold a list or a dict where they apply, and otherwise None.
_NESTED = ("final_q", "final_v", "law", "network")


def _scalars(report: dict[str, Any]) -> dict[str, Any]:
    return {key: own for key, own in report.items() if not isinstance(own, (list, dict)) and key not in _NESTED}


class Result(dict[str, Any]):
    """A finished experiment. As a dict it is the report that the command prints. It pickles.

    Attributes
    ----------
    model
        None for the form "exact", and where training failed.
    trajectories
        Of a simulation: its one path, thinned to about 16,000 times. Of a fit: each run's held-out part, as predicted.
        They are in the model's own coordinates, units and time, so its methods take them.
    """

    model: Model | None
    trajectories: list[Trajectory]

    def __init__(self, described: dict[str, Any], model: Model | None, trajectories: list[Trajectory]) -> None:
        super().__init__(described["report"])
        self.model, self.trajectories, self._links = model, trajectories, described["links"]

    def __repr__(self) -> str:
        figures = (f"{key}={own:.3g}" for key, own in self.items() if key.startswith("max_") and own is not None)
        return f"<Result of {self['experiment']['system']['name']}: {', '.join([self['outcome'], *figures])}>"

    @property
    def report(self) -> dict[str, Any]:
        """The report as a plain dict."""
        return dict(self)

    @property
    def law(self) -> Law | None:
        """The formula, unless the model is a network."""
        return self.model.law if self.model else None

    def to_dataframe(self) -> pandas.DataFrame:
        """One row with the report's single values, and for a constant k law.k and law.k.deviation. It needs pandas."""
        import pandas

        row = _scalars(self)
        if self.law and self.get("verdict") != "poor":
            for name, value in self.law.constants.items():
                row |= {f"law.{name}": value, f"law.{name}.deviation": self.law.deviations[name]}
        return pandas.DataFrame([row])

    def link(self, page: str | None = None, *, recording: bool = True) -> str:
        """A link that opens this result in the page, with live figures. All of it is in the link.

        Parameters
        ----------
        page
            The page's address. By default the environment's NOETHER_PAGE, or else that of ``cargo xtask serve``.
        recording
            Whether the link holds the measurements too, and so the prediction beside them. Only a few thousand numbers
            fit; a longer recording is left out.
        """
        state = (recording and self._links["with_recording"]) or self._links["alone"]
        if state is None:
            raise ValueError("this result does not fit into a link; save its model, and drop that file on the page")
        return str((page or os.environ.get("NOETHER_PAGE") or _PAGE).partition("#")[0] + state)


class Fit(Result):
    """The law of a recording, with its verdict. Printed, it is the command's summary; a notebook adds the figures.

    Attributes
    ----------
    model
        The formula or the network.
    predictions
        The same held-out parts as the recording has them: in its times, columns and units, to lay over the data.
    origins
        For each run, the recording's time at which the model's time is 0.
    system
        The experiment that simulates the model, for `run` and `sweep`.
    svg
        The figures: the prediction, its residuals, the charges, the potential and the friction.
    """

    model: Model
    predictions: list[Trajectory]
    origins: list[float]
    system: dict[str, Any] | None
    svg: str

    def __init__(
        self, described: dict[str, Any], model: Model, trajectories: list[Trajectory], predictions: list[Trajectory]
    ) -> None:
        super().__init__(described, model, trajectories)
        self.predictions, self.origins, self.system = predictions, described["origins"], described["system"]
        self._text, self._html, self.svg = (described["explanation"][key] for key in ("text", "html", "svg"))

    @property
    def verdict(self) -> str:
        """good, rough or poor. The report's verdict_reason says why. A poor fit's law is no result."""
        return str(self["verdict"])

    def _tested(self) -> str:
        test = self.get("test")
        return f"On {test['file']}: {test['verdict']}. {test['verdict_reason']}" if test else ""

    def __repr__(self) -> str:
        return f"{self._text}\n\n{self._tested()}".rstrip()

    def _repr_html_(self) -> str:
        picture = f"data:image/svg+xml;base64,{base64.b64encode(self.svg.encode()).decode()}"
        parts = [self._html, f"<p>{html.escape(self._tested())}</p>"]
        parts.append(f'<img src="{picture}" alt="The figures of the fit" style="max-width:100%">')
        if self._links["alone"]:
            held = " The link holds the recording." if self._links["with_recording"] else ""
            parts.append(f'<p><a href="{html.escape(self.link())}" target="_blank">Open in the page</a>.{held}</p>')
        return f"<div>{''.join(parts)}</div>"

    def plot(self, path: FilePath) -> None:
        """Write the figures as an SVG file."""
        if Path(path).suffix.lower() != ".svg":
            raise ValueError("path: the figures are written as SVG; give a name that ends in .svg")
        Path(path).write_text(self.svg, encoding="utf-8")


class Sweep(list[dict[str, Any]]):
    """A finished sweep. As a list it has the rows of results.csv: the varied fields, then the report's single values.

    A varied list or dict is its JSON text, so that rows can be grouped by it. It pickles.

    Attributes
    ----------
    reports
        Each point's whole report.
    """

    reports: list[dict[str, Any]]

    def __init__(self, paths: list[str], results: str, summary: str) -> None:
        points = json.loads(results)["points"]
        super().__init__({**dict(_settings(paths, own["values"])), **_scalars(own["report"])} for own in points)
        self.reports, self._paths = [own["report"] for own in points], paths
        self._results, self._summary = results, summary

    def __repr__(self) -> str:
        failed = sum(own["outcome"] != "completed" for own in self)
        return f"<Sweep of {len(self)} points over {', '.join(self._paths)}; {failed} failed>"

    def to_dataframe(self) -> pandas.DataFrame:
        """One row for each point. It needs pandas."""
        import pandas

        return pandas.DataFrame(list(self))

    def summary(self) -> pandas.DataFrame:
        """One row for each setting, with medians over its seeds in which a failed run ranks last. It needs pandas."""
        import pandas

        rows = csv.DictReader(io.StringIO(self._summary.removeprefix("\ufeff")))
        return pandas.DataFrame([{key: _cell(text) for key, text in row.items()} for row in rows])

    def save(self, path: FilePath) -> None:
        """Write the results file, which the page opens."""
        Path(path).write_text(self._results, encoding="utf-8")


def _settings(paths: list[str], values: list[Any]) -> Iterable[tuple[str, Any]]:
    for path, own in zip(paths, values, strict=True):
        yield path, json.dumps(own, separators=(",", ":")) if isinstance(own, (list, dict)) else own


def _cell(text: str) -> Any:
    """A cell of the summary, without the mark that keeps a spreadsheet from running it."""
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(text)
    return {"": None, "true": True, "false": False}.get(text, text.removeprefix("'"))
