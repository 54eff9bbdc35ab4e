"""A learned model: its values in any states, its paths, and its file."""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._checks import NONE, FilePath, Floats, check_labels, numbers, whole
from ._law import Law
from ._progress import Watch, watching
from ._trajectory import BrokenPathWarning, Trajectory, of_rows

if TYPE_CHECKING:
    from ._results import Fit

Inputs: TypeAlias = ArrayLike | Mapping[str, ArrayLike] | None

# One byte more than a model file may have, which the core then refuses.
_MOST_BYTES = (64 << 20) + 1


class DriveWarning(UserWarning):
    """A driven model was asked about a time at which its drive is not known."""


class Symmetry(NamedTuple):
    """One continuous symmetry of a model.

    Attributes
    ----------
    charge
        Its charge's formula, where p_x is the momentum of x.
    words
        What it is.
    conserved
        False where the model's forces drain or drive the charge.
    """

    charge: str
    words: str
    conserved: bool


class Model:
    """A formula or a network, with its forces. `fit`, `learn`, `run` and `load` give one. It pickles.

    Positions `q` and velocities `v` have a last axis with a number for each of its `coordinates`: one state, rows of
    them, or any grid. With a single coordinate, a plain list is rows. They are in its `units`, which may not be those of
    every column that it was fitted to. Its time counts from a run's first row that was used: see `Fit.origins`.

    Motion fixes a Lagrangian only up to a factor and a total derivative. So compare accelerations between models, and
    energies and charges only along a path. A network knows only the range of states that it was shown.

    Attributes
    ----------
    coordinates
        Their names, in their order.
    units
        Each coordinate's, where it is known. Angles are in radians, and all bodies share one length.
    time_unit
        That of its time and its rates, where it is known.
    inputs
        The names of the recorded drives that its forces read.
    law
        The formula, unless it is a network.
    experiment
        What made it.
    result
        Of a model from `learn`: its verdict, report, figures and link. A file does not keep that.
    """

    coordinates: list[str]
    units: dict[str, str | None]
    time_unit: str | None
    inputs: list[str]
    law: Law | None
    experiment: dict[str, Any]
    result: Fit | None

    def __init__(self, core: _core.Model, result: Fit | None = None) -> None:
        own = json.loads(core.describe())
        self._core, self.result, self.law = core, result, Law(own["law"]) if own["law"] else None
        self.coordinates, self.inputs, self.experiment = own["coordinates"], own["inputs"], own["experiment"]
        self._described, self.time_unit = own, own["units"][0]
        self.units = dict(zip(self.coordinates, own["units"][1:], strict=True))

    def __reduce__(self) -> tuple[Any, ...]:
        return load, (self.to_bytes(),), {"result": self.result, "units": self.units, "time_unit": self.time_unit}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.to_bytes() == other.to_bytes()

    def __hash__(self) -> int:
        return hash(self.to_bytes())

    def __repr__(self) -> str:
        labels = [f"{name} ({unit})" if unit else name for name, unit in self.units.items()]
        names = ", ".join(labels[:8]) + (", …" if len(labels) > 8 else "")
        return f"<Model of {names}: {f'L = {self.law.lagrangian}' if self.law else 'a network'}>"

    @property
    def symmetries(self) -> list[Symmetry]:
        """One for each column of `charges`."""
        return [Symmetry(*own) for own in self._core.charges()]

    def to_bytes(self) -> bytes:
        """Its file, in the safetensors format."""
        return self._core.to_bytes()

    def save(self, path: FilePath) -> None:
        """Write its file, which `load`, the page and the command's --model read."""
        Path(path).write_bytes(self.to_bytes())

    def of_run(self, run: int) -> Model:
        """The same with another run's constants, where the runs differ in them. It has run 0's, and keeps its drive."""
        return Model(self._core.of_run(whole("run", run)))

    def resized(self, size: int) -> Model:
        """The same shared network of `n_body` or `chain`, on another number of bodies or sites."""
        return Model(self._core.resized(whole("size", size, 1)))

    def lagrangian(self, q: ArrayLike, v: ArrayLike) -> Floats:
        """L in each state."""
        return self._evaluate("lagrangian", q, v)

    def acceleration(
        self,
        q: ArrayLike,
        v: ArrayLike,
        t: ArrayLike | None = None,
        inputs: Inputs = None,
        *,
        precision: Literal["f64", "f32"] = "f64",
    ) -> Floats:
        """The acceleration in each state, in the shape of `q`.

        Only a driven model reads `t` and `inputs`: one value, or one for each state. `inputs` is a dict by name, or has
        a last axis in their order. Without it the first run's recorded drive acts, as it did at the time `t`.

        The `precision` "f32" lets a network take many states about twice as fast, to about five digits.
        """
        if precision not in ("f64", "f32"):
            raise ValueError(f"precision: {precision!r:.60} does not fit here; give f64 or f32")
        if t is None and inputs is None and self._described["is_driven"]:
            warnings.warn("the model is driven, and acts as at t = 0; give t or inputs", DriveWarning, stacklevel=2)
        t = 0.0 if t is None else t
        self._check_recorded(t, inputs)
        return self._evaluate("acceleration", q, v, t, inputs, allows_f32=precision == "f32")

    def momentum(self, q: ArrayLike, v: ArrayLike) -> Floats:
        """p = ∂L/∂v in each state, in the shape of `q`."""
        return self._evaluate("momentum", q, v)

    def energy(self, q: ArrayLike, v: ArrayLike) -> Floats:
        """v·p − L in each state."""
        return self._evaluate("energy", q, v)

    def charges(self, q: ArrayLike, v: ArrayLike, t: ArrayLike = 0.0) -> Floats:
        """Noether's charges in each state, with a last axis in the order of `symmetries`.

        Only the charge of a Galilean boost reads the time `t`.
        """
        return self._evaluate("charges", q, v, t)

    def simulate(
        self,
        q0: ArrayLike,
        v0: ArrayLike,
        t: ArrayLike,
        *,
        integrator: Literal["rk4", "variational"] = "rk4",
        dt: float | None = None,
        inputs: Inputs = None,
        progress: Watch = True,
    ) -> Trajectory:
        """Integrate it from the state `q0`, `v0` at the time ``t[0]``.

        Parameters
        ----------
        t
            Any times that rise, or that fall.
        integrator
            Both are of order 4. "variational" keeps the charges to rounding.
        dt
            The longest step. By default the steps follow the motion, and err by about 1e-8 in each radian of it.
        inputs
            A driven model's drives at the times `t`, with cubics between. By default the recorded ones act.
        progress
            As for `fit`.

        Returns
        -------
        Trajectory
            The states at the times `t`. A path that breaks down has fewer rows, and gives a `BrokenPathWarning`.
        """
        (q, v), rows = self._states(("q0", "v0"), q0, v0)
        if q.size != len(self.coordinates):
            raise ValueError(f"q0 holds {int(np.prod(rows))} states; give one start")
        times = numbers("t", t)
        if times.ndim != 1:
            raise ValueError(f"t has the shape {times.shape}; give a list of times, the start's first")
        if dt is not None and numbers("dt", dt).ndim:
            raise ValueError("dt: give one number, or None")
        arrays, step = [q, v, times, self._inputs(inputs, times.shape)], None if dt is None else float(dt)
        with watching(progress) as tell:
            states, ending = self._core.simulate(arrays, str(integrator), step, tell)
        self._check_recorded(times, inputs)
        path = of_rows(len(self.coordinates), states, json.loads(ending))
        if path.message:
            warnings.warn(path.message, BrokenPathWarning, stacklevel=2)
        return path

    def _check_recorded(self, t: Any, inputs: Any) -> None:
        if inputs is None and (ends := self._described["recorded_times"]):
            times = numbers("t", t)
            if (times < ends[0]).any() or (times > ends[1]).any():
                known = f"the drive was recorded from t = {max(ends[0], 0):.4g} to {ends[1]:.4g} of the model's time"
                warnings.warn(f"{known}, and is held constant beyond that; give inputs", DriveWarning, stacklevel=3)

    def _states(self, names: tuple[str, str], q: Any, v: Any) -> tuple[list[Floats], tuple[int, ...]]:
        """Both arrays, and their shape without the axes of one state."""
        dof, (first, second) = len(self.coordinates), map(numbers, names, (q, v))
        check_labels(names[0], q, self.coordinates)
        check_labels(names[1], v, self.coordinates)
        if first.shape[-1:] == (dof,):
            rows = first.shape[:-1]
        elif dof == 1 and first.ndim < 2:
            rows = first.shape
        elif first.shape[-2:] == self._body_shape():
            rows = first.shape[:-2]
        else:
            wanted = f"{dof} numbers for each state ({', '.join(self.coordinates):.200}) along its last axis"
            raise ValueError(f"{names[0]} has the shape {first.shape}; give {wanted}")
        if second.shape != first.shape:
            raise ValueError(f"{names[1]} has the shape {second.shape}; give {first.shape}, as {names[0]} has")
        return [first, second], rows

    def _body_shape(self) -> tuple[int, int] | None:
        """(bodies, axes), if its coordinates are those of one body after another."""
        bodies = self._described["bodies"]
        is_plain = [i for body in bodies for i in body] == list(range(len(self.coordinates)))
        return (len(bodies), len(bodies[0])) if is_plain else None

    def _inputs(self, inputs: Any, rows: tuple[int, ...]) -> Floats:
        if inputs is None:
            return NONE
        if not self.inputs:
            raise ValueError("inputs: this model has none; leave them out")
        if isinstance(inputs, Mapping) or hasattr(inputs, "columns"):
            if missing := [name for name in self.inputs if name not in inputs]:
                raise ValueError(f"inputs: {missing[0]!r} is missing; give {', '.join(self.inputs)}")
            return np.stack([_spread(f"inputs[{name!r}]", inputs[name], rows) for name in self.inputs], axis=-1)
        is_bare = len(self.inputs) == 1 and np.ndim(inputs) <= len(rows)
        return _spread("inputs", inputs, rows if is_bare else (*rows, len(self.inputs)))

    def _evaluate(
        self, what: str, q: Any, v: Any, t: Any = 0.0, inputs: Any = None, *, allows_f32: bool = False
    ) -> Floats:
        states, rows = self._states(("q", "v"), q, v)
        times = NONE if isinstance(t, float) and t == 0 else _spread("t", t, rows)
        with watching(True) as tell:
            values, width = self._core.evaluate(what, [*states, times, self._inputs(inputs, rows)], allows_f32, tell)
        shape = {"lagrangian": rows, "energy": rows, "charges": (*rows, width)}.get(what, states[0].shape)
        shaped: Floats = values.reshape(shape)[()]
        return shaped


def _spread(name: str, value: Any, shape: tuple[int, ...]) -> Floats:
    array = numbers(name, value)
    try:
        return np.array(np.broadcast_to(array, shape), order="C")
    except ValueError:
        raise ValueError(f"{name} has the shape {array.shape}; give {shape}, or one value for all") from None


def load(file: FilePath | bytes) -> Model:
    """Read a model file that this package, the page or the command has saved, from its path or its bytes."""
    if isinstance(file, (bytes, bytearray)):
        return Model(_core.Model(bytes(file)))
    with Path(file).open("rb") as stream:
        return Model(_core.Model(stream.read(_MOST_BYTES)))
