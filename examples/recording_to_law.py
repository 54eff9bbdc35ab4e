"""From a recording to its law: a simulated pendulum with friction."""

from pathlib import Path

import numpy as np

import noether_lab as nl

fit = nl.fit(Path(__file__).parent.parent / "www/own/examples/simulated-pendulum.csv")
print(fit)

# The law holds from any start, such as a swing from rest at one radian.
path = fit.model.simulate([1.0], [0.0], np.linspace(0, 10, 501))
energy = fit.model.energy(path.q, path.v) - fit.model.energy([0.0], [0.0])
print(f"\nFriction takes {1 - energy[-1] / energy[0]:.0%} of its energy in 10 s.")
