import json
import warnings

import numpy as np
import pytest
import sympy
from conftest import PENDULUM, QUICK, ROOT, SPRING, drive, integrated, noether, noisy, swing

import noether_lab as nl

BRIEF = {"training": {"steps": 12, "samples": 512}, "rollout": {"t_end": 0.3}}
TILTED = {
    "name": "formula",
    "coordinates": ["x", "y"],
    "vectors": [["x", "y"]],
    "lagrangian": "(x'^2 + y'^2)/2 - ((x - 2)^2 + y^2)^2/4",
    "q": [3, 0],
    "v": [0, 0.6],
}
KINDS = {
    "general": {"system": {"name": "kepler", "eccentricity": 0.3}},
    "quadratic": {"system": {"name": "schwarzschild"}, "model": {"form": "quadratic", "width": 4}},
    "galilean": {"system": {"name": "two_particle"}, "model": {"form": "mechanical", "symmetry": ["galilean"]}},
    "pairs": {"system": {"name": "n_body", "bodies": 3, "dimension": 2}},
    "chain": {"system": {"name": "chain", "sites": 5}},
    "lorentz": {"system": {"name": "lorentz_oscillator"}},
    "placed": {"system": TILTED, "model": {"form": "network"}},
    "law": {"system": TILTED, "model": {"form": "law", "lagrangian": "(x'^2 + y'^2)/2 - k*((x - c)^2 + y^2)^2"}},
}


@pytest.fixture(scope="module", params=KINDS)
def result(request):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nl.PoorFitWarning)
        return nl.run({**BRIEF, **KINDS[request.param]})


def slopes(function, x, step=1e-5):
    return np.array([function(x + step * own) - function(x - step * own) for own in np.eye(len(x))]) / (2 * step)


def test_its_values_are_those_of_its_lagrangian(result):
    model, [path] = result.model, result.trajectories
    q, v = noisy(path.q[-1], 0.01), noisy(path.v[-1], 0.01, seed=1)
    p = slopes(lambda own: model.lagrangian(q, own), v)
    np.testing.assert_allclose(model.momentum(q, v), p, atol=1e-6 * abs(p).max())
    assert model.energy(q, v) == pytest.approx(v @ model.momentum(q, v) - model.lagrangian(q, v))
    mass, mixed = slopes(lambda own: model.momentum(q, own), v), slopes(lambda own: model.momentum(own, v), q)
    expected = np.linalg.solve(mass, slopes(lambda own: model.lagrangian(own, v), q) - v @ mixed)
    np.testing.assert_allclose(model.acceleration(q, v), expected, atol=1e-5 * abs(expected).max())


def test_rows_give_what_single_states_do(result):
    model, [path] = result.model, result.trajectories
    q, v = (noisy(np.resize(own[-1], (3, 7, own.shape[1])), 0.01) for own in (path.q, path.v))
    for method in (model.lagrangian, model.acceleration, model.momentum, model.energy, model.charges):
        single = np.array([[method(*state) for state in zip(*rows, strict=True)] for rows in zip(q, v, strict=True)])
        np.testing.assert_allclose(method(q, v), single, atol=1e-10 * abs(single).max())
        assert method(q, v).shape == single.shape
        assert len(method(q[0, :0], v[0, :0])) == 0
    exact, rounded = (model.acceleration(q, v, precision=own) for own in ("f64", "f32"))
    assert abs(rounded - exact).max() < 1e-4 * abs(exact).max()
    assert np.array_equal(rounded, exact) == (model.law is not None)


@pytest.mark.parametrize("integrator", ["rk4", "variational"])
def test_its_path_is_scipys_and_keeps_its_charges(result, integrator):
    model, [own] = result.model, result.trajectories
    q0, v0, t = noisy(own.q[0], 0.01), noisy(own.v[0], 0.01, seed=1), 2 + np.array([0, 0.001, 0.2, 0.73, 1.0])
    path = model.simulate(q0, v0, t, integrator=integrator)
    q, v = integrated(lambda t, q, v: model.acceleration(q, v), q0, v0, t)
    np.testing.assert_allclose(np.c_[path.t, path.q, path.v], np.c_[t, q, v], atol=1e-7)
    charges = model.charges(path.q, path.v, path.t)
    assert charges.shape[1] == len(model.symmetries) > 0
    # The centre of a formula's rotation is found numerically, to about eight digits.
    is_exact = integrator == "variational" and model.law is None
    assert np.ptp(charges, axis=0).max() < (1e-11 if is_exact else 1e-7) * abs(charges).max()
    assert np.ptp(model.energy(path.q, path.v)) < 1e-7 * abs(model.momentum(path.q, path.v) * path.v).max()


def test_the_command_takes_its_file_and_integrates_the_same_path(result, tmp_path):
    model, experiment = result.model, result["experiment"]
    model.save(tmp_path / "model")
    report = json.loads(noether("run", "-", "--model", tmp_path / "model", given=experiment))
    [own], dt = result.trajectories, experiment["rollout"]["dt"]
    path = model.simulate(own.q[0], own.v[0], [0, report["t_reached"]], dt=dt)
    np.testing.assert_allclose(path.q[-1], report["final_q"], atol=1e-10)


def test_the_commands_files_open(tmp_path, pendulum):
    noether("run", "-", "--save-model", tmp_path / "network", given=QUICK)
    assert nl.load(tmp_path / "network") == nl.run(QUICK).model
    noether("fit", PENDULUM, "--save-model", tmp_path / "law")
    assert nl.load(tmp_path / "law").law == pendulum.law
    assert nl.fit(PENDULUM, model=tmp_path / "law").law.constants == pendulum.law.constants


@pytest.mark.parametrize("name", ["fast-model-1", "law-2", "network-3"])
def test_every_version_of_the_file_opens(name):
    model = nl.load(ROOT / f"tests/fixtures/{name}.safetensors")
    q0, v0, t = np.linspace(0.6, 0.7, len(model.coordinates)), np.full(len(model.coordinates), 0.3), [0, 0.1]
    expected, _ = integrated(lambda t, q, v: model.acceleration(q, v, t), q0, v0, t)
    np.testing.assert_allclose(model.simulate(q0, v0, t).q, expected, atol=1e-7)


def test_a_fixed_step_has_order_four_and_times_may_fall(spring):
    w = spring.law.constants["k"] ** 0.5
    for integrator in ("rk4", "variational"):
        paths = [spring.model.simulate(1, 0, [0, -2], integrator=integrator, dt=dt) for dt in (0.02, 0.01)]
        coarse, fine = (np.hypot(own.q[-1, 0] - np.cos(2 * w), own.v[-1, 0] / w - np.sin(2 * w)) for own in paths)
        assert coarse / fine == pytest.approx(16, rel=0.05)


def test_a_found_charge_is_about_the_found_centre(orbit):
    model = nl.load(orbit.model.to_bytes())
    assert [own.charge for own in model.symmetries] == [own["charge"] for own in orbit["symmetries"]]
    q, v = np.random.default_rng(0).normal(size=(2, 20, 2))
    np.testing.assert_allclose(model.charges(q, v)[:, 0], (q[:, 0] - 3) * v[:, 1] - (q[:, 1] + 2) * v[:, 0], atol=0.01)


def test_the_network_of_a_recording_has_its_charge_and_its_friction():
    t = np.linspace(0, 25, 600)
    q, _ = integrated(lambda t, q, v: -q * (1 + q @ q) - 0.05 * v, [1.0, 0.0], [0.0, 0.6], t)
    model = nl.load(nl.fit(t, noisy(q, 0.001), form="network").model.to_bytes())
    path = model.simulate([0.8, 0], [0, 0.6], [0, 4])
    [symmetry], charges = model.symmetries, model.charges(path.q, path.v)
    assert (model.law, symmetry.conserved) == (None, False)
    assert charges[1, 0] / charges[0, 0] == pytest.approx(np.exp(-0.2), rel=0.01)


def test_a_drive_is_the_recorded_one_or_your_own(driven):
    model, (k, c, b) = driven.model, (driven.law.constants[name] for name in "kcb")
    x, t = np.array([0.1, 0.2, 0.3]), np.array([0.0, 1.0, 2.0])
    np.testing.assert_allclose(model.acceleration(x, -x, t), (c - k) * x + b * drive(t))
    for inputs in (t, t[:, None], {"u": t}):
        np.testing.assert_allclose(model.acceleration(x, -x, inputs=inputs), (c - k) * x + b * t)
    t = np.linspace(5, 15, 500)
    for inputs, force in ((None, drive), (np.cos(t), np.cos)):
        expected, _ = integrated(lambda t, q, v, force=force: b * force(t) - k * q - c * v, [1], [0], t)
        np.testing.assert_allclose(model.simulate(1, 0, t, inputs=inputs).q, expected, atol=1e-5)


def test_a_drive_that_is_not_known_warns(driven):
    with pytest.warns(nl.DriveWarning, match="recorded from t = 0 to 28 "):
        driven.model.simulate(0, 0, [0, 30])
    with pytest.warns(nl.DriveWarning, match="give t or inputs"):
        driven.model.acceleration(0, 0)


def test_a_path_that_breaks_down_ends_there_and_warns(orbit):
    centre = orbit["symmetries"][0]["centre"]
    with pytest.warns(nl.BrokenPathWarning, match="the path ends at t = 1.11"):
        path = orbit.model.simulate(np.add(centre, [1, 0]), [0, 0], np.arange(0, 3, 0.5))
    assert (path.outcome, path.q.shape) == ("diverged", (3, 2))


def test_a_network_says_when_it_leaves_its_data():
    model = nl.load(ROOT / "www/models/kepler-rotation-fast.safetensors")
    assert model.simulate([1, 0, 0], [0, 1, 0], [0, 0.1]).t_outside is None
    assert model.simulate([9, 0, 0], [0, 0.3, 0], [0, 0.1]).t_outside == 0
    assert 0.5 < model.simulate([1, 0, 0], [0, 0.3, 0], [0, 2.38]).t_outside < 1.2


def test_a_shared_network_takes_more_bodies():
    model = nl.run({**BRIEF, **KINDS["pairs"]}).model
    q, masses = np.random.default_rng(0).normal(size=(9, 2)), np.resize([1, 0.8, 1.2, 0.6], 9)
    larger = nl.load(model.resized(9).to_bytes())
    a = larger.acceleration(q, 0 * q)
    assert a.shape == (9, 2)
    assert abs(masses @ a).max() < 1e-12 < abs(a).min()


def test_sympy_derives_the_models_acceleration_from_the_law(pendulum):
    law, (theta, rate) = pendulum.law, sympy.symbols("theta theta_dot")
    lagrangian, force = law.sympy(values=True), law.sympy_forces(values=True)["theta"]
    acceleration = (lagrangian.diff(theta) + force) / lagrangian.diff(rate, 2)
    assert float(acceleration.subs({theta: 0.7, rate: -2})) == pytest.approx(pendulum.model.acceleration(0.7, -2))
    assert {str(own) for own in sympy.sympify(law).free_symbols} < {"theta", "theta_dot", *law.constants}
    assert r"\dot{\theta}" in law.latex
    assert r"\pm" in law._repr_latex_()


def test_sympy_takes_every_function_and_any_name():
    small = "sin(x)+cos(x)+tan(x/2)+asin(x/2)+acos(x/3)+atan(x)+sinh(x)+cosh(x)+tanh(x)+exp(-x)+ln(x+3)+sqrt(x+2)"
    text = f"{SPRING.replace('k', 'lambda')} + 1e-4*({small} + abs(x+2) + atan2(x, 2) + pi)"
    fit = nl.fit(*swing(), lagrangian=text)
    value = fit.law.sympy().subs({"x": 0.4, "x_dot": 0.2, sympy.Symbol("lambda"): fit.law.constants["lambda"]})
    assert float(value) == pytest.approx(fit.model.lagrangian(0.4, 0.2), rel=1e-13)
