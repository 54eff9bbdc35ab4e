import json
import shutil
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import noether_lab as nl

ROOT = Path(__file__).parents[2]
PENDULUM = ROOT / "www/own/examples/simulated-pendulum.csv"
NOETHER = shutil.which("noether", path=sysconfig.get_path("scripts"))
QUICK = {"system": {"name": "kepler"}, "training": {"steps": 6, "samples": 256}, "rollout": {"t_end": 0.5}}
SPRING = "x'^2/2 - k*x^2/2"


def noether(*arguments, given=None):
    done = subprocess.run(
        [NOETHER, *map(str, arguments)], input=json.dumps(given), capture_output=True, encoding="utf-8", check=True
    )
    return done.stdout


def timeless(report):
    return {key: own for key, own in report.items() if not key.endswith("_seconds")}


def integrated(acceleration, q0, v0, t):
    """Positions and velocities by SciPy."""
    dof = len(q0)

    def rate(time, y):
        return np.r_[y[dof:], acceleration(time, y[:dof], y[dof:])]

    y = solve_ivp(rate, (t[0], t[-1]), np.r_[q0, v0], "DOP853", t, rtol=1e-11, atol=1e-12).y.T
    return y[:, :dof], y[:, dof:]


def noisy(q, size=0.003, seed=0):
    return q + np.random.default_rng(seed).normal(0, size, np.shape(q))


def swing(frequency=3.0, rows=400, amplitude=1.0, seed=0):
    t = 0.05 * np.arange(rows)
    return t, noisy(amplitude * np.cos(frequency * t), seed=seed)


def gravity(_, q, v):
    return -q / np.linalg.norm(q, axis=-1, keepdims=True) ** 3


@pytest.fixture(scope="session")
def spring():
    return nl.fit(*swing(), form="law")


@pytest.fixture(scope="session")
def pendulum():
    return nl.fit(PENDULUM)


@pytest.fixture(scope="session")
def orbit():
    t = np.linspace(0, 30, 600)
    return nl.fit(t, noisy(integrated(gravity, [1.0, 0.0], [0.0, 1.15], t)[0] + [3.0, -2.0]), form="law")


@pytest.fixture(scope="session")
def driven():
    t = 0.04 * np.arange(700)
    q, _ = integrated(lambda t, q, v: -4 * q - 0.3 * v + 0.5 * drive(t), [0.2], [0.0], t)
    return nl.fit(t, noisy(q, 0.001), inputs={"u": drive(t)}, lagrangian=SPRING, forces={"x": "-c*x' + b*u"})


def drive(t):
    return np.sin(1.3 * t) + np.cos(2.9 * t)
