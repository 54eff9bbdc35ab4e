import json

import numpy as np
import pandas as pd
import pytest
from conftest import PENDULUM, SPRING, integrated, noether, noisy, swing, timeless

import noether_lab as nl


def within_errors(law, **truth):
    for name, value in truth.items():
        assert abs(law.constants[name] - value) < 4 * law.deviations[name] < 0.05 * value, name


def test_a_file_gives_the_commands_report_summary_and_figures(pendulum, tmp_path):
    assert timeless(pendulum.report) == timeless(json.loads(noether("fit", PENDULUM, "--json")))
    summary = noether("fit", PENDULUM, "--plot", tmp_path / "plot.svg", "--trajectory", tmp_path / "path.csv")
    assert str(pendulum) == summary.rstrip()
    assert pendulum.svg == (tmp_path / "plot.svg").read_text(encoding="utf-8")
    [path] = pendulum.predictions
    assert np.array_equal(np.c_[path.t, path.q, path.v], np.loadtxt(tmp_path / "path.csv", delimiter=",", skiprows=1))


def test_arrays_and_tables_give_the_files_law(pendulum):
    frame = pd.read_csv(PENDULUM, comment="#")
    t, theta = frame.to_numpy().T
    for fit in [
        nl.fit(t, theta, names=["theta (rad)"], time_unit="s"),
        nl.fit(frame),
        nl.fit(frame.set_index("t (s)")),
        nl.fit(frame.to_records(index=False)),
        nl.fit(frame.to_dict("list")),
    ]:
        assert (fit.law, fit.verdict) == (pendulum.law, "good")


def test_every_kind_of_array_gives_the_same_law():
    t, x = (own.astype(np.float32) for own in swing())
    expected = nl.fit(t.astype(float), x.astype(float), lagrangian=SPRING).law
    within_errors(expected, k=9)
    strided = np.repeat(np.c_[t, x], 2, axis=0)[::2]
    for given in [
        (t, x),
        (t.tolist(), x.tolist()),
        (t[:, None], x[:, None].tolist()),
        strided.T,
        ([t], [x.astype(">f8")]),
    ]:
        assert nl.fit(*given, lagrangian=SPRING).law == expected
    within_errors(nl.fit(0.05, x, lagrangian=SPRING).law, k=9)


def test_dates_and_durations_are_times():
    t, x = swing()
    durations = pd.to_timedelta(t, unit="s")
    for index in (durations, pd.Timestamp("2026-01-01") + durations, pd.Timestamp("2026-01-01", tz="UTC") + durations):
        law = nl.fit(pd.DataFrame({"x (m)": x}, index=index), lagrangian=SPRING).law
        within_errors(law, k=9)
        within_errors(nl.fit(index, x, lagrangian=SPRING).law, k=9)
        assert law.units["k"] == "s⁻²"


def test_runs_come_as_lists_stacks_or_tables():
    (t, first), (_, second) = swing(), swing(amplitude=0.4, seed=1)
    fits = [
        nl.fit([t, t], [first, second], lagrangian=SPRING),
        nl.fit(t, [first[:, None], second[:, None]], lagrangian=SPRING),
        nl.fit(t, np.stack([first, second])[..., None], lagrangian=SPRING),
        nl.fit([pd.DataFrame({"t": t, "x": own}) for own in (first, second)], lagrangian=SPRING),
    ]
    within_errors(fits[0].law, k=9)
    assert all(fit.law == fits[0].law and len(fit.trajectories) == 2 for fit in fits)
    assert len(nl.fit([t, t[:200]], [first, second[:200]], lagrangian=SPRING).trajectories[1].t) == 60


def test_masked_values_are_missing():
    t, x = swing()
    x[100:120] = np.nan
    for masked in (np.ma.masked_invalid(x), list(np.ma.masked_invalid(x[:, None]))):
        within_errors(nl.fit(t, masked, lagrangian=SPRING).law, k=9)


def test_deviations_weigh_the_samples():
    t, x = swing()
    deviations = np.where(np.arange(len(t)) % 3, 0.05, 0.003)
    x = noisy(x, deviations, seed=5)
    weighed, plain = (nl.fit(t, x, deviations=own, lagrangian=SPRING).law for own in (deviations, None))
    within_errors(weighed, k=9)
    assert weighed.deviations["k"] < 0.3 * plain.deviations["k"]
    assert nl.fit({"t": t, "x": x, "s": deviations}, deviations=["s"], lagrangian=SPRING).law == weighed


def test_an_input_drives_the_law(driven):
    within_errors(driven.law, k=4, c=0.3, b=0.5)
    assert driven.model.inputs == ["u"]


@pytest.mark.parametrize("names", [["theta", "x", "y"], ["y", "theta", "x"]])
def test_a_model_keeps_the_order_of_the_columns(names, tmp_path):
    t, rates = 0.05 * np.arange(400), np.array([{"theta": 1.0, "x": 4.0, "y": 9.0}[name] for name in names])
    q, _ = integrated(lambda t, q, v: -rates * q, [0.5, 0.6, 0.7], [0, 0, 0], t)
    lagrangian = "(theta'^2 + x'^2 + y'^2 - a*theta^2 - b*x^2 - c*y^2)/2"
    nl.fit(t, noisy(q, 0.001), names=names, lagrangian=lagrangian).model.save(tmp_path / "model")
    model = nl.load(tmp_path / "model")
    assert model.coordinates == names
    np.testing.assert_allclose(model.acceleration([1, 1, 1], [0, 0, 0]), -rates, rtol=1e-3)
    pd.DataFrame(np.c_[t, q], columns=["t", *names]).to_csv(tmp_path / "own.csv", index=False)
    assert nl.fit(tmp_path / "own.csv", model=model).verdict == "good"
    assert "good: " in noether("fit", tmp_path / "own.csv", "--model", tmp_path / "model")


def swinging_bob():
    t = 0.03 * np.arange(400)
    theta, _ = integrated(lambda t, q, v: -9.8 * np.sin(q), [0.9], [0.0], t)
    return t, theta[:, 0], noisy(np.c_[np.sin(theta), -np.cos(theta)], 0.002)


def test_a_pivot_is_found_in_either_order_of_the_columns():
    t, _, q = swinging_bob()
    plain, swapped = nl.fit(t, q, form="law"), nl.fit(t, q[:, ::-1], names=["y", "x"], form="law")
    within_errors(plain.law, w=9.8)
    assert swapped.law.constants == pytest.approx(plain.law.constants)
    np.testing.assert_allclose(swapped.predictions[0].q, q[280:, ::-1], atol=0.01)
    with pytest.raises(ValueError, match=r"give 1 numbers for each state \(angle\)"):
        plain.model.energy(q, q)


def test_a_fits_trajectories_are_its_models_own_and_its_predictions_the_recordings():
    t, theta, _ = swinging_bob()
    degrees = np.degrees(noisy(theta))
    fit = nl.fit(t + 5, degrees, names=["theta"], lagrangian="theta'^2/2 + w*cos(theta)")
    [own], [recorded] = fit.trajectories, fit.predictions
    assert (fit.origins, fit.model.units) == ([5], {"theta": "rad"})
    np.testing.assert_allclose(np.c_[own.t, own.q], np.c_[t, theta][280:], atol=0.003)
    np.testing.assert_allclose(np.c_[recorded.t, recorded.q], np.c_[t + 5, degrees][280:], atol=1)
    np.testing.assert_allclose(fit.model.simulate(own.q[0], own.v[0], own.t).q, own.q, atol=1e-6)
    assert fit.to_dataframe().loc[0, "law.w.deviation"] == fit.law.deviations["w"]


def test_each_run_has_its_model_where_their_constants_differ():
    (t, first), (_, second) = swing(), swing(2.0, seed=1)
    model = nl.fit([t, t], [first, second], lagrangian=SPRING).model
    within_errors(model.of_run(1).law, k=4)
    assert [own.acceleration(1, 0) for own in (model, model.of_run(1))] == pytest.approx([-9, -4], rel=1e-3)


def test_a_slow_motion_takes_no_more_steps_than_a_quick_one():
    t, x = swing()
    path = nl.fit(1e9 * t, x, form="law").model.simulate(1, 0, 1e9 * t)
    np.testing.assert_allclose(path.q[:, 0], np.cos(3 * t), atol=0.005)


def test_another_recording_tests_the_law():
    t, x = swing()
    same, other = (nl.fit(t, x, deviations=0.003, lagrangian=SPRING, test=swing(own, seed=2)) for own in (3.0, 4.0))
    assert [same["test"]["verdict"], other["test"]["verdict"]] == ["good", "poor"]
    assert "On the test: poor." in str(other)
    beside_table = nl.fit({"t": t, "z": x}, form="law", test=swing(seed=2), names=["z"])
    assert (
        beside_table["test"]["verdict"] == nl.fit(t, x, form="law", test={"x": x, "t": t})["test"]["verdict"] == "good"
    )


def test_a_poor_fit_warns():
    t, x = swing()
    with pytest.warns(nl.PoorFitWarning, match="The fit is poor") as caught:
        fit = nl.fit(t, x, lagrangian="x'^2/2 - g*x")
    assert (fit.verdict, caught[0].filename) == ("poor", __file__)
    assert "no result" in fit._repr_html_()


def test_a_notebook_shows_the_law_the_figures_and_a_link_and_names_stay_text(monkeypatch):
    monkeypatch.setenv("NOETHER_PAGE", "https://example.org/lab/#old")
    t, x = swing()
    fit = nl.fit({"t": t, "x (<i>)": x, "<script>": x**2}, form="law")
    shown = fit._repr_html_()
    assert all(part in shown for part in ("<math", "±", "Verdict: good", "image/svg+xml", "&lt;script&gt;"))
    assert "<script" not in shown + fit.svg
    assert "<i>" not in shown + fit.svg
    assert f'href="{fit.link()}"' in shown
    assert fit.link().startswith("https://example.org/lab/#published/p1.")
    assert len(fit.link(recording=False)) < len(fit.link()) - 2000
