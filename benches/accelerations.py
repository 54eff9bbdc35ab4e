"""Times a network's accelerations for many states beside the same network in compiled JAX. Prints one line of JSON.

The JAX side reads the model file by docs/formats.md alone, and takes the fastest of several ways to write it.
"""

import functools
import itertools
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

import noether_lab as nl

STATES, ROUNDS = 100_000, 9
jax.config.update("jax_enable_x64", True)


def lagrangian_of(file: bytes, dtype: Any) -> tuple[Callable[..., Any], Any]:
    """L(q, v), and the masses if those are the whole mass matrix."""
    start = 8 + int.from_bytes(file[:8], "little")
    header = json.loads(file[8:start])
    model = json.loads(header.pop("__metadata__")["noether-lab"])["architecture"]
    w = {
        name: np.frombuffer(file[start:][slice(*own["data_offsets"])], "<f4").reshape(own["shape"]).astype(dtype)
        for name, own in header.items()
    }
    masses, factors = np.zeros(len(model["space"]["names"]), dtype), iter(np.exp(w.get("log_masses", [])))
    for part in model["kinetic"]:
        masses[part["coordinates"]] = part["mass"] * (next(factors) if part["learned"] else 1)
    if model["space"]["time"] is not None:
        masses[model["space"]["time"]] *= -1
    [term] = model["terms"]

    def lagrangian(q: Any, v: Any) -> Any:
        x = [*q, *v]
        for node in term["layer"]["nodes"]:
            [(kind, own)] = node.items()
            if kind == "polynomial":
                linear = sum(c * x[i] for c, i in own["linear"])
                x.append(own["constant"] + linear + sum(c * x[i] * x[j] for c, i, j in own["products"]))
            else:
                x.append(getattr(jnp, kind)(x[own]))
        h = jnp.stack([x[output["value"]] for output in term["layer"]["outputs"]])
        for i in "12":
            h = jax.nn.softplus(h @ w[f"term0.w{i}"] + w[f"term0.b{i}"])
        return masses @ v**2 / 2 + term["scale"] * h @ w["term0.w3"]

    return lagrangian, masses if model["form"] == "mechanical" else None


def eliminated(matrix: Any, right: Any) -> Any:
    """Gauss–Jordan, unrolled, which spares a call of LAPACK for each state."""
    rows = [jnp.append(row, own) for row, own in zip(matrix, right, strict=True)]
    for k in range(len(rows)):
        pivot = rows[k] / rows[k][k]
        rows = [pivot if i == k else row - row[k] * pivot for i, row in enumerate(rows)]
    return jnp.stack([row[-1] for row in rows])


def compiled(file: bytes, dtype: Any, solve: Callable[..., Any], chunk: int) -> Callable[..., Any]:
    lagrangian, masses = lagrangian_of(file, dtype)

    def acceleration(state: Any) -> Any:
        q, v = state
        if masses is not None:
            return jax.grad(lagrangian)(q, v) / masses
        (force, _), tangent = jax.linearize(lambda own: jax.grad(lagrangian, (0, 1))(q, own), v)
        mixed, mass = jax.vmap(tangent)(jnp.eye(len(v), dtype=dtype))
        return solve(mass, force - mixed @ v)

    return jax.jit(lambda q, v: jax.lax.map(acceleration, (q, v), batch_size=chunk))


def seconds(work: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    jax.block_until_ready(work(*arguments))
    return time.perf_counter() - start


def main(experiment: dict[str, Any]) -> dict[str, float]:
    result = nl.run(experiment, progress=False)
    model, path, rng = result.model, result.trajectories[0], np.random.default_rng(0)
    rows = rng.integers(len(path.t), size=STATES)
    q, v = (own[rows] + rng.normal(0, 1e-3, own[rows].shape) for own in (path.q, path.v))
    ours, figures = model.acceleration(q, v), {}
    for name, dtype in (("f32", np.float32), ("f64", np.float64)):
        given = jnp.asarray(q, dtype), jnp.asarray(v, dtype)
        ways = itertools.product((jnp.linalg.solve, eliminated), (250, 2000, STATES))
        every = [compiled(model.to_bytes(), dtype, *way) for way in ways]
        best = min(every, key=lambda way, given=given: min(seconds(way, *given) for _ in range(3)))
        own = functools.partial(model.acceleration, precision=name)
        # A shared machine's speed drifts, so the two take turns.
        turns = [(seconds(best, *given), seconds(own, q, v)) for _ in range(ROUNDS)]
        figures[f"jax_{name}"], figures[f"ours_{name}"] = np.median(turns, axis=0)
        figures[f"{name}_difference"] = float(np.abs(best(*given) - own(q, v)).max() / np.abs(ours).max())
    return figures


if __name__ == "__main__":
    print(json.dumps(main(json.load(sys.stdin))))
