import numpy as np
import pytest
from conftest import gravity

import noether_lab as nl

pytestmark = pytest.mark.filterwarnings("ignore::noether_lab.PoorFitWarning")


def ring(count, seed):
    rng = np.random.default_rng(seed)
    q = rng.normal(size=(count, 2))
    q *= rng.uniform(0.7, 1.5, (count, 1)) / np.linalg.norm(q, axis=1, keepdims=True)
    return q, rng.normal(0, 0.6, (count, 2))


def miss(found, truth):
    return np.sqrt(np.mean((found - truth) ** 2) / np.mean(truth**2))


def test_a_symmetric_network_learns_gravity_and_keeps_its_charge():
    q, v = ring(1500, 0)
    model = nl.learn(q, v, gravity(0, q, v), bodies=[[0, 1]], symmetry=["rotation"])
    q, v = ring(200, 1)
    assert miss(model.acceleration(q, v), gravity(0, q, v)) < 0.005
    assert (model.result.verdict, model.law) == ("good", None)
    path = model.simulate([1, 0], [0, 1.05], np.linspace(0, 20, 50), integrator="variational", dt=0.1)
    charges = model.charges(path.q, path.v)
    assert [own.charge for own in model.symmetries] == ["x*p_y - y*p_x"]
    assert np.ptp(charges) < 1e-12 * abs(charges[0, 0])


def test_without_a_symmetry_there_is_no_charge_and_seeds_differ():
    q, v = ring(100, 0)
    first, again, other = (nl.learn(q, v, -q, steps=5, seed=seed) for seed in (1, 1, 2))
    assert first.charges(q, v).shape == (100, 0)
    assert first == again != other


def test_the_papers_method_learns_the_papers_orbit():
    [path] = nl.run({"system": {"name": "kepler"}, "model": {"form": "exact"}, "rollout": {"t_end": 30}}).trajectories
    a = gravity(0, path.q, path.v)
    model = nl.learn(path.q, path.v, a, symmetry="rotation", method="paper", steps=2000)
    assert (model.experiment["training"]["method"], model.experiment["model"]["width"]) == ("paper", 128)
    assert miss(model.acceleration(path.q, path.v), a) < 0.15


def test_two_bodies_in_four_dimensions_in_any_columns():
    rng = np.random.default_rng(0)
    q, v = rng.normal(size=(2, 600, 2, 4))
    pull = q[:, 1] - q[:, 0]
    a = np.stack([pull, -pull / 0.8], axis=1)
    options = {"symmetry": ["rotation", "translation"], "form": "mechanical", "steps": 40}
    model = nl.learn(q, v, a, **options)
    assert miss(model.acceleration(q, v), a) < 0.01
    assert model.charges(q, v).shape == (600, 6 + 4)

    q, v, a = (own.transpose(0, 2, 1).reshape(600, 8) for own in (q, v, a))
    model = nl.learn(q, v, a, bodies=[[0, 2, 4, 6], [1, 3, 5, 7]], **options)
    assert model.coordinates[:3] == ["x1", "x2", "y1"]
    assert miss(model.acceleration(q, v), a) < 0.01


def test_a_shared_network_and_a_formula_are_learned_too():
    rng = np.random.default_rng(0)
    q, v = rng.normal(size=(2, 300, 3, 2))
    a = q.sum(axis=1, keepdims=True) - 3 * q
    model = nl.learn(q, v, a, symmetry=["rotation", "translation", "permutation"], masses=[1, 1, 1], steps=40)
    assert miss(model.acceleration(q, v), a) < 0.01
    x = q[:, 0, 0]
    law = nl.learn(x, v[:, 0, 0], -4 * x + rng.normal(0, 0.01, 300), form="law").law
    assert law.constants == pytest.approx({"k": 4}, abs=0.01)
