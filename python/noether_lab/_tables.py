"""Tables with named columns, from pandas, Polars, a dict or a structured array. None of those is imported."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrays import Columns
from ._checks import Floats


def is_table(value: Any) -> bool:
    """Whether it has named columns."""
    is_structured = isinstance(value, np.ndarray) and value.dtype.names is not None
    return is_structured or isinstance(value, Mapping) or hasattr(value, "columns") or hasattr(value, "to_frame")


def _cells(name: str, value: Any) -> Floats | list[str]:
    array = np.asanyarray(value)
    if array.ndim != 1 or array.dtype.kind == "c":
        raise ValueError(f"the column {name!r} holds {array.dtype} of shape {array.shape}; give a real number a row")
    if array.dtype.kind in "biuf":
        return np.ascontiguousarray(np.ma.filled(array.astype(np.float64), np.nan))
    if array.dtype.kind == "m":
        return np.ascontiguousarray(array / np.timedelta64(1, "s"))
    texts = np.datetime_as_string(array) if array.dtype.kind == "M" else map(str, array)
    return ["" if text in ("None", "nan", "NaT", "<NA>") else str(text) for text in texts]


def _named(table: Any) -> list[tuple[str, Any]]:
    if hasattr(table, "to_frame") and not hasattr(table, "columns"):
        table = table.to_frame(table.name or "x")
    if hasattr(table, "reset_index"):
        # An index counts, unless it only numbers the rows.
        is_count = table.index.names == [None] and table.index.dtype.kind in "iu"
        levels = [] if is_count else [table.index.get_level_values(i) for i in range(table.index.nlevels)]
        unnamed = "t" if len(levels) == 1 and levels[0].dtype.kind in "fmM" else "run"
        pairs = [(own.name or unnamed, own) for own in levels if (own.name or unnamed) not in table.columns]
        pairs += table.items()
    else:
        names = table.dtype.names if isinstance(table, np.ndarray) else getattr(table, "columns", table)
        pairs = [(name, table[name]) for name in names]

    def heading(name: Any, own: Any) -> str:
        text = " ".join(map(str, name)) if isinstance(name, tuple) else "" if isinstance(name, int) else str(name)
        return f"{text} (s)" if np.asarray(own).dtype.kind == "m" and "(" not in text else text

    return [(heading(name, own), own) for name, own in pairs]


def columns(tables: list[Any]) -> Columns:
    """The columns of one table, or of several runs below each other."""
    every = [[(name, _cells(name, own)) for name, own in _named(table)] for table in tables]
    if len(every) == 1:
        return every[0]
    for number, own in enumerate(every):
        if sorted(name for name, _ in own) != sorted(dict(every[0])) or not own:
            raise ValueError(f"run {number} has other columns than run 0, or none; give all runs the same")
    labels = np.repeat(np.arange(1.0, len(every) + 1), [len(own[0][1]) for own in every])
    joined = [(name, np.concatenate([dict(own)[name] for own in every])) for name, _ in every[0]]
    return [("run", labels), *((name, _cells(name, own)) for name, own in joined)]
