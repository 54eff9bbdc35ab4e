import csv
import json
import pickle

import joblib
import numpy as np
import pandas as pd
from conftest import PENDULUM, QUICK, SPRING, noether, swing, timeless

import noether_lab as nl

SWEEP = {"base": QUICK, "vary": {"model.symmetry": [[], ["rotation"]], "training.seed": [1, 2]}}


def value(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def test_a_run_gives_the_commands_report():
    result = nl.run({**QUICK, "system": {"name": "kepler", "mass": np.float32(2)}, "rollout": {"t_end": np.int64(1)}})
    given = {**QUICK, "system": {"name": "kepler", "mass": 2}, "rollout": {"t_end": 1}}
    assert timeless(result) == timeless(json.loads(noether("run", "-", given=given)))
    assert result.trajectories[0].q[-1].tolist() == result["final_q"]
    assert result.to_dataframe().loc[0, "test_mse"] == result["test_mse"]


def test_an_experiment_on_a_file_is_a_fit_whose_system_runs(pendulum):
    fit = nl.run({"system": {"name": "data", "file": PENDULUM}, "model": {"form": "auto"}})
    assert fit.law == pendulum.law
    [path] = nl.run(fit.system).trajectories
    np.testing.assert_allclose(fit.model.simulate(path.q[0], path.v[0], path.t).q, path.q, atol=1e-4)


def test_a_sweep_gives_the_commands_tables(tmp_path):
    noether("sweep", "-", "--out", tmp_path, given=SWEEP)
    swept = nl.sweep({**SWEEP, "vary": {**SWEEP["vary"], "training.seed": np.arange(1, 3)}})
    for frame, name in (
        (swept.to_dataframe(), "results"),
        (pd.DataFrame(swept), "results"),
        (swept.summary(), "summary"),
    ):
        with (tmp_path / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = [{key: value(text) for key, text in timeless(row).items()} for row in csv.DictReader(file)]
        assert [timeless(row) for row in frame.astype(object).where(frame.notna(), None).to_dict("records")] == rows
    assert len(swept) == len(swept.reports) == 4


def test_a_sweep_goes_on_from_its_folder(tmp_path):
    first = nl.sweep({**SWEEP, "vary": {**SWEEP["vary"], "training.seed": [1]}}, out=tmp_path, n_jobs=1)
    whole = nl.sweep(SWEEP, out=tmp_path)
    assert whole[::2] == first
    whole.save(tmp_path / "own.json")
    assert (tmp_path / "own.json").read_bytes() == (tmp_path / "results.json").read_bytes()


def test_results_pickle(orbit):
    q = np.linspace(-1, 1, 50)
    learned = nl.learn(q, q[::-1] ** 3, -q, form="mechanical", steps=20)
    fit, model, swept, law = pickle.loads(pickle.dumps([orbit, learned, nl.sweep(SWEEP), orbit.law]))
    assert (fit, fit.model, fit.link(), fit._repr_html_()) == (orbit, orbit.model, orbit.link(), orbit._repr_html_())
    assert (model, model.result, law) == (learned, learned.result, orbit.law)
    assert len(swept) == len(swept.reports) == 2 * len(swept.summary())


def test_joblib_spreads_fits_and_models_over_processes(spring):
    jobs = [joblib.delayed(nl.fit)(*swing(frequency), lagrangian=SPRING) for frequency in (2, 4)]
    *fits, a = joblib.Parallel(2)([*jobs, joblib.delayed(spring.model.acceleration)(1.0, 0.0)])
    np.testing.assert_allclose([*(fit.law.constants["k"] for fit in fits), a], [4, 16, -9], rtol=1e-3)
