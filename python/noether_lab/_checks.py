"""Arguments as the core takes them, or a ValueError that names the one that is wrong."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable, Mapping, Sized
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]

NONE: Floats = np.empty(0)
_DEEPEST = 32


def numbers(name: str, value: Any, *, gaps: bool = False) -> Floats:
    """Finite numbers as a C-ordered array of float64. With `gaps`, masked entries pass, as NaN."""
    if value is None:
        raise ValueError(f"{name} is missing; give an array of numbers")
    try:
        if isinstance(value, (list, tuple)) and any(map(np.ma.isMaskedArray, value)):
            value = np.ma.array(value)
        given = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} is no array of numbers; give rows of equal length") from None
    try:
        array = np.asarray(given, dtype=np.float64, order="C") if given.dtype.kind in "biufO" else None
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None:
        found = f"holds {given.dtype}" if given.ndim else f"is a {type(value).__name__}"
        raise ValueError(f"{name} {found}; give an array of real numbers")
    if np.ma.is_masked(value):
        if not gaps:
            raise ValueError(f"{name} has masked entries; leave their rows out")
        mask = np.ma.getmaskarray(value)
        _check_finite(name, np.where(mask, 0.0, array), gaps)
        return np.where(mask, np.nan, array)
    _check_finite(name, array, gaps)
    return array


def _check_finite(name: str, array: Floats, gaps: bool) -> None:
    if np.isfinite(array).all():
        return
    index = tuple(np.argwhere(~np.isfinite(array))[0])
    place = f"{name}[{', '.join(map(str, index))}]" if index else name
    remedy = ", or mark missing ones with numpy.ma.masked_invalid" if gaps else ""
    raise ValueError(f"{place} is {'NaN' if np.isnan(array[index]) else 'infinite'}; give finite numbers{remedy}")


def bare(heading: Any) -> str:
    """A column's name without its unit."""
    return str(heading).split(" (")[0]


def check_labels(name: str, value: Any, wanted: Iterable[str]) -> None:
    """Refuse a DataFrame, or one row of it, that has the `wanted` names in another order."""
    labels = getattr(value, "columns", getattr(value, "index", None))
    names = [bare(own) for own in wanted]
    if isinstance(labels, Sized) and isinstance(labels, Iterable) and len(labels) == len(names):
        found = [bare(own) for own in labels]
        if found != names and sorted(found) == sorted(names):
            raise ValueError(f"{name} has its columns in another order; give {', '.join(names)}")


def whole(name: str, value: Any, least: int = 0) -> int:
    """A count or an index."""
    if not isinstance(value, Integral) or isinstance(value, bool) or not least <= int(value) < 2**31:
        raise ValueError(f"{name}: {value!r:.60} does not fit here; give a whole number, {least} or more")
    return int(value)


def listed(name: str, value: Any) -> list[Any]:
    """The items of a list. None has none, and a single word or number stands for a list of one."""
    if isinstance(value, (str, Integral)):
        return [value]
    if value is not None and (isinstance(value, Mapping) or not isinstance(value, Iterable)):
        raise ValueError(f"{name}: {value!r:.60} does not fit here; give a list")
    return [] if value is None else list(value)


def as_json(name: str, value: Any) -> str:
    """A dictionary as JSON, with NumPy's numbers, ranges and paths in it."""
    if not isinstance(value, Mapping):
        raise ValueError(f"{name} is a {type(value).__name__}; give a dict, as json.load reads it from a file")
    return json.dumps(_plain(value, ()))


def _plain(value: Any, path: tuple[str, ...]) -> Any:
    if len(path) > _DEEPEST:
        raise ValueError(f"{path[0]}: it holds itself, or is nested too deeply; give plain lists and dicts")
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(own, (*path, f".{key}" if path else str(key))) for key, own in value.items()}
    if isinstance(value, (list, tuple, range, set, frozenset)):
        return [_plain(own, (*path, f"[{i}]")) for i, own in enumerate(value)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if value is None or isinstance(value, (str, int)) or (isinstance(value, float) and math.isfinite(value)):
        return value
    found = "NaN" if isinstance(value, float) and math.isnan(value) else f"{value!r:.60}"
    raise ValueError(f"{''.join(path)}: {found} does not fit here; give a finite number, a text, a list or a dict")
