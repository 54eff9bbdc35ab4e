import numpy as np
import pandas as pd
import pytest
from conftest import PENDULUM, QUICK, swing

import noether_lab as nl

T, X = swing()
Q = np.c_[X, X[::-1]]
XY, YX = (pd.DataFrame(Q, columns=list(own)) for own in ("xy", "yx"))


def spoiled(array, value):
    array = array.copy()
    array.flat[5] = value
    return array


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nl.fit(T, spoiled(Q, np.nan)), r"q\[2, 1\] is NaN.*masked_invalid"),
        (lambda: nl.fit(spoiled(T, np.inf), X), r"t\[5\] is infinite"),
        (lambda: nl.fit(spoiled(T, 0), X), r"t\[5\] is not after"),
        (lambda: nl.fit([T, T], [X, X[1:]]), r"q\[1\] has the shape \(399,\), and there are 400"),
        (lambda: nl.fit([T, T], [X]), "q has 1 entries, and there are 2 runs"),
        (lambda: nl.fit([T, T], [X, Q]), "run 1 has other columns"),
        (lambda: nl.fit(T, Q.T), "transpose"),
        (lambda: nl.fit(Q, T), "times first"),
        (lambda: nl.fit(T, [X, X]), "coordinates or runs"),
        (lambda: nl.fit(T, X + 1j), "q holds complex128; give an array of real numbers"),
        (lambda: nl.fit(T, [[1, 2], [3]] * 200), "equal length"),
        (lambda: nl.fit(T), "q is missing"),
        (lambda: nl.fit([], []), r"shape \(0,\)"),
        (lambda: nl.fit(T[:5], X[:5]), "5 rows"),
        (lambda: nl.fit(T, np.zeros((400, 60))), "60 coordinates"),
        (lambda: nl.fit(T, 0 * X), "nothing moves"),
        (lambda: nl.fit(T, Q, names=["x"]), "names: there are 1"),
        (lambda: nl.fit(T, Q, names=["x", "x"]), '"x" is empty or taken'),
        (lambda: nl.fit(T, Q, bodies=[[0, 2]]), "no column 2"),
        (lambda: nl.fit(T, Q, bodies=[0, 1]), "for each body"),
        (lambda: nl.fit(T, Q, bodies=[[0, -1]]), "bodies: -1"),
        (lambda: nl.fit(T, X, deviations=0), "no standard deviation"),
        (lambda: nl.fit(T, X, inputs={"u": T[1:]}), "u has the shape"),
        (lambda: nl.fit(T, X, holdout=2), "^holdout: 2 is out of range"),
        (lambda: nl.fit(T, X, holdout=np.nan), "^holdout: NaN"),
        (lambda: nl.fit(T, X, form="best"), "^form: unknown value `best`"),
        (lambda: nl.fit(T, X, lagrangian="x'^2 +"), "^lagrangian: "),
        (lambda: nl.fit(T, X, test=(T, Q)), "^test: "),
        (lambda: nl.fit(PENDULUM, inputs=X), "names of its columns"),
        (lambda: nl.fit({"t": T, "x": X[1:]}), '"x" has 399 rows'),
        (lambda: nl.fit({}), "no rows"),
        (lambda: nl.fit(XY.assign(t=T).sample(frac=1, random_state=0)), "Sort the rows"),
        (lambda: nl.fit([T, T], [XY, YX]), r"q\[1\] has its columns in another order"),
        (lambda: nl.fit(T, XY, test=(T, YX)), "another order"),
        (lambda: nl.fit(T, YX, view="sky"), "x before y"),
        (lambda: nl.learn(XY, XY, YX), "a has its columns in another order"),
        (lambda: nl.learn(Q, Q, X), r"a has the shape \(400,\); give \(400, 2\)"),
        (lambda: nl.learn(Q, spoiled(Q, np.nan), Q), r"v\[2, 1\] is NaN"),
        (lambda: nl.learn(Q[:9], Q[:9], Q[:9]), "20 are needed"),
        (lambda: nl.learn(Q, Q, Q, symmetry=["spin"]), r"^symmetry\[0\]: unknown value `spin`"),
        (lambda: nl.learn(X, X, X, symmetry=["rotation"]), "no rotation symmetry"),
        (lambda: nl.run({**QUICK, "traning": {}}), "traning"),
        (lambda: nl.run({**QUICK, "rollout": {"q": [0, np.nan]}}), r"rollout.q\[1\]: NaN"),
        (lambda: nl.run("kepler"), "give a dict"),
        (lambda: nl.sweep({"base": QUICK, "vary": {"rollout.dt": [0.1, -1]}}), "rollout.dt: -1 is out of range"),
        (lambda: nl.sweep({"base": QUICK}, n_jobs=0), "n_jobs"),
        (lambda: nl.load(PENDULUM), "not a Noether Lab model"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda own: own.acceleration(Q.T, Q.T), r"shape \(2, 400\); give 2 numbers for each state \(x, y\)"),
        (lambda own: own.lagrangian(Q, Q[1:]), r"v has the shape \(399, 2\)"),
        (lambda own: own.charges(Q, spoiled(Q, np.nan)), r"v\[2, 1\] is NaN"),
        (lambda own: own.energy(Q, 1e200 * Q), "not finite in state 0"),
        (lambda own: own.acceleration(Q, Q, T[1:]), "t has the shape"),
        (lambda own: own.acceleration(Q, Q, inputs=T), "has none"),
        (lambda own: own.simulate(Q, Q, T), "give one start"),
        (lambda own: own.simulate(Q[0], Q[0], 10), "list of times"),
        (lambda own: own.simulate(Q[0], Q[0], []), "is empty"),
        (lambda own: own.simulate(Q[0], Q[0], [0, 2, 1]), r"t\[2\]"),
        (lambda own: own.simulate(Q[0], Q[0], T, dt=0), "dt: 0 is out of range"),
        (lambda own: own.simulate(Q[0], Q[0], T, dt=1e-9), "the limit is"),
        (lambda own: own.simulate(Q[0], Q[0], [0, 1e15]), "the limit is"),
        (lambda own: own.simulate(Q[0], Q[0], T, integrator="euler"), "`rk4` or `variational`"),
        (lambda own: own.simulate(Q[0], Q[0], [1e15, 1e15 + 1]), "too large"),
        (lambda own: own.simulate(YX.iloc[0], Q[0], T), "q0 has its columns in another order; give x, y"),
        (lambda own: own.energy(XY, YX), "v has its columns"),
        (lambda own: own.resized(5), "only a shared network"),
    ],
)
def test_a_model_refuses_bad_states(orbit, call, message):
    with pytest.raises(ValueError, match=message):
        call(orbit.model)


def test_a_damaged_model_file_is_refused_or_works(orbit):
    file, rng, refused = orbit.model.to_bytes(), np.random.default_rng(0), 0
    for _ in range(500):
        damaged = bytearray(file)
        damaged[rng.integers(len(file))] = rng.choice(list(b"0123456789,[]-x "))
        try:
            assert np.isfinite(nl.load(damaged).charges(Q, Q)).all()
        except ValueError:
            refused += 1
    assert 100 < refused < 500


def test_a_missing_file_is_pythons_own_error(tmp_path):
    for call in (nl.fit, nl.load):
        with pytest.raises(FileNotFoundError):
            call(tmp_path / "absent")
