"""A fitted formula."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sympy import Expr


class Law:
    """A Lagrangian with its forces, and their constants with error bars.

    It is in the recording's units, with angles in radians, and with `t` counted from the first row that was used.
    Where runs differ in their constants, it has the first run's.

    Attributes
    ----------
    coordinates
        Their names. The velocity of x is x'.
    lagrangian
        Such as ``x'^2/2 - k*x^2/2``.
    forces
        The generalised force on each coordinate that has one.
    constants
        The best values.
    deviations
        One standard deviation of each. None where the data do not fix it, so that many values fit as well.
    units
        Of each constant. None where the recording does not say.
    runs
        Each run's own constants, if they differ. ``model.of_run(i).law`` has their deviations.
    latex
        The Lagrangian and the forces, for LaTeX's math mode.
    system
        The law as the `system` of an experiment, for `run` and `sweep`.
    """

    coordinates: list[str]
    lagrangian: str
    forces: dict[str, str]
    constants: dict[str, float]
    deviations: dict[str, float | None]
    units: dict[str, str | None]
    runs: list[dict[str, float]]
    latex: str
    system: dict[str, Any]

    def __init__(self, described: dict[str, Any]) -> None:
        own = described["report"]
        self._described, self.system, self.latex = described, own["system"], own["latex"]
        self.coordinates, self.lagrangian = self.system["coordinates"], self.system["lagrangian"]
        self.forces, self.constants = self.system.get("forces", {}), self.system["parameters"]
        self.deviations, self.units = own["deviations"], {one["name"]: one["unit"] for one in own["constants"]}
        self.runs = [{one["name"]: one["value"] for one in run["constants"]} for run in own["runs"]]

    def __repr__(self) -> str:
        return str(self._described["written"][0]).rstrip()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Law) and self._described == other._described

    def _repr_latex_(self) -> str:
        return f"$$\\begin{{gathered}}{self._described['written'][1]}\\end{{gathered}}$$"

    def sympy(self, values: bool = False) -> Expr:
        """The Lagrangian, in plain symbols: x and x_dot for a coordinate x, and one for each constant.

        With `values`, the constants are replaced by their best values. It needs SymPy.
        """
        return self._build(self._described["symbols"][0][1], values)

    def sympy_forces(self, values: bool = False) -> dict[str, Expr]:
        """The force on each coordinate that has one, in the symbols of `sympy`, with t and each input's name."""
        return {name: self._build(parts, values) for name, parts in self._described["symbols"][1:]}

    def _sympy_(self) -> Expr:
        return self.sympy()

    def _build(self, parts: list[dict[str, Any]], values: bool) -> Expr:
        """From parts with operands before their operation, so that no name is read as code."""
        import sympy

        taken = {*self.coordinates, *self.constants, *self.system.get("inputs", {})}
        stack: list[Any] = []
        for part in parts:
            kind, own = part["kind"], part.get("value", "")
            if kind in ("unary", "binary"):
                function = sympy.Abs if own == "abs" else getattr(operator, own, None) or getattr(sympy, own)
                operands = [stack.pop() for _ in range(1 if kind == "unary" else 2)]
                stack.append(function(*reversed(operands)))
            elif kind == "number":
                stack.append(sympy.Integer(int(own)) if float(own).is_integer() and own < 1e9 else sympy.Float(own))
            elif kind == "constant" and values:
                stack.append(sympy.Float(self.constants[own]))
            elif kind == "velocity":
                stack.append(sympy.Symbol(f"{own}'" if f"{own}_dot" in taken else f"{own}_dot"))
            else:
                stack.append(sympy.pi if kind == "pi" else sympy.Symbol("t" if kind == "time" else own))
        return stack.pop()
