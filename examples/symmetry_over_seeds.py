"""Your own samples, with and without a symmetry, over five seeds: how well is the angular momentum kept?"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

import noether_lab as nl

# Noisy samples (q, v, a) of a body in the plane, under a force that goes as 1/r².
rng = np.random.default_rng(0)
angle, radius = rng.uniform(0, 2 * np.pi, 400), rng.uniform(0.6, 1.6, (400, 1))
q, v = radius * np.column_stack([np.cos(angle), np.sin(angle)]), rng.normal(0, 0.7, (400, 2))
a = -q / radius**3 + rng.normal(0, 0.01, q.shape)


def drift(symmetry: list[str], seed: int) -> float:
    model = nl.learn(q, v, a, bodies=[[0, 1]], symmetry=symmetry, form="mechanical", seed=seed, progress=False)
    path = model.simulate([1.0, 0.0], [0.0, 1.05], np.linspace(0, 50, 501))
    momentum = path.q[:, 0] * path.v[:, 1] - path.q[:, 1] * path.v[:, 0]
    return float(np.ptp(momentum) / momentum[0])


# Training releases the GIL, so threads use every core.
with ThreadPoolExecutor() as pool:
    for symmetry in (["rotation"], []):
        drifts = list(pool.map(drift, [symmetry] * 5, range(1, 6)))
        print(f"{symmetry!s:12} median {np.median(drifts):.1e}, from {min(drifts):.1e} to {max(drifts):.1e}")
