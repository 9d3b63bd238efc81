import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.pipeline import make_pipeline

import aftersearch as af
from aftersearch.analysis import budget
from aftersearch.analysis.methods import analyze
from aftersearch.analysis.report import Report
from aftersearch.analysis.request import Request, load
from aftersearch.risk.folds import assign_folds
from aftersearch.runtime.outputs import png_of
from aftersearch.simulation.runner import stream
from aftersearch.tables.preparation import Regression

FULL, LASSO, LASSO_OLS, SUBSET = "All predictors", "Lasso", "Lasso-OLS", "Best subset"
ESTIMATORS = {LASSO: af.LassoSURE, LASSO_OLS: af.LassoOLS, SUBSET: af.BestSubset}


def from_file(tmp_path, frame, **options):
    frame.to_csv(tmp_path / "t.csv", index=False)
    request = Request(file=str(tmp_path / "t.csv"), target="y", draws=4, **options)
    return analyze(request, load(request), 0)


def run(X, y, seed=0, **options):
    names = [f"x{j + 1}" for j in range(X.shape[1])]
    data = Regression(X, y, names, "y", np.arange(len(y)), {}, {}, [])
    return analyze(Request(file="t.csv", **options), data, seed)


@pytest.fixture(scope="module")
def diabetes():
    request = Request(restrictions=["age = 0"])
    return analyze(request, load(request), 0)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_compact_rows_give_the_estimators_own_answers(diabetes, name):
    X, y, outcome = diabetes.data.X, diabetes.data.y, diabetes.outcomes[name]
    model = ESTIMATORS[name]().fit(X, y)
    assert_allclose(outcome.coef, model.coef_, rtol=1e-7)
    assert_allclose(outcome.intercept, model.intercept_)
    assert_allclose(outcome.training, np.mean((y - model.predict(X)) ** 2))
    assert_allclose(
        outcome.curve.error.min(), model.curve_.risk.min() / len(y) + model.sigma2_
    )
    assert outcome.curve.sizes[outcome.curve.error.argmin()] == outcome.size

    estimate = af.coupled_bootstrap if name == LASSO else af.prediction_error
    direct = estimate(X, y, ESTIMATORS[name](sigma2=model.sigma2_), rng=0)
    margin = 4 * np.hypot(outcome.mc_se, direct.mc_se / len(y))
    assert abs(outcome.same_rows - direct.error / len(y)) < margin


def test_least_squares_agrees_with_scikit_learn(diabetes):
    X, y, full = diabetes.data.X, diabetes.data.y, diabetes.outcomes[FULL]
    folds = PredefinedSplit(assign_folds(len(y), 10, stream(0, "folds")))
    predicted = cross_val_predict(LinearRegression(), X, y, cv=folds)
    assert_allclose(full.cross_validated, np.mean((y - predicted) ** 2))
    assert_allclose(full.same_rows, diabetes.compare()[0]["Cp"].iloc[0] / len(y))


def test_the_answer_is_that_of_a_pipeline_that_imputes_in_each_fold(tmp_path, rng):
    X = pd.DataFrame(rng.exponential(size=(60, 3)), columns=["a", "b", "c"])
    y = X["a"] - X["b"] + rng.standard_normal(60)
    X.loc[::3, "a"] = np.nan
    analysis = from_file(tmp_path, X.assign(y=y))
    model = make_pipeline(SimpleImputer(add_indicator=True), af.LassoSURE())
    ours, theirs = (
        analysis.new_rows,
        af.new_row_error(X, y, model, repeats=1, rng=stream(0, "nested")),
    )
    assert_allclose(
        [ours.mse, ours.low, ours.high], [theirs.mse, theirs.low, theirs.high]
    )
    fitted = (
        analysis.recommended.intercept + analysis.data.X @ analysis.recommended.coef
    )
    assert_allclose(fitted, model.fit(X, y).predict(X))


def test_groups_are_held_out_whole(tmp_path, rng):
    """Each patient has ten copies of one row, which a model can learn by heart."""
    patients = pd.DataFrame(rng.standard_normal((12, 10))).add_prefix("x")
    frame = patients.assign(y=rng.standard_normal(12)).loc[np.arange(120) // 10]
    frame = frame.assign(y=frame["y"] + rng.normal(0, 0.1, 120), id=frame.index)
    mixed, grouped = from_file(tmp_path, frame), from_file(tmp_path, frame, groups="id")
    assert mixed.new_rows.high < frame["y"].var() / 2 < grouped.new_rows.mse
    for name in (FULL, LASSO):
        errors = [a.outcomes[name].cross_validated for a in (mixed, grouped)]
        assert errors[1] > 4 * errors[0]


@pytest.mark.parametrize("kept", [["x1", "x4"], ["x0", "x1", "x2", "x3", "x4"]])
def test_kept_columns_are_in_every_model_and_unshrunk(tmp_path, rng, kept):
    X = pd.DataFrame(rng.standard_normal((40, 5))).add_prefix("x")
    y = 2 * X["x0"] + rng.standard_normal(40)
    analysis = from_file(tmp_path, X.assign(y=y), keep=kept)
    for name, kind in ESTIMATORS.items():
        outcome = analysis.outcomes[name]
        assert_allclose(outcome.coef, kind(keep=kept).fit(X, y).coef_, atol=1e-9)
        assert outcome.coef[[1, 4]].all() and outcome.curve.sizes[0] == len(kept)
    report = Report(analysis)
    assert "Kept only" in report.terminal()
    assert png_of(report.picture("Risk curves").figure)


@pytest.mark.parametrize(("n", "p", "groups"), [(8, 1, ""), (8, 9, ""), (8, 3, "g")])
def test_the_smallest_tables_get_an_answer(tmp_path, rng, n, p, groups):
    frame = pd.DataFrame(rng.standard_normal((n, p))).add_prefix("x")
    # A fold that lacks the last row has a constant target.
    frame = frame.assign(y=[0] * (n - 1) + [1], g=np.arange(n) % 6)
    analysis = from_file(tmp_path, frame, groups=groups)
    assert 0 < analysis.new_rows.low < analysis.new_rows.high < np.inf
    assert "nan" not in Report(analysis).terminal()


def test_a_search_that_never_wavers_costs_exactly_cp(rng):
    X = rng.standard_normal((30, 2))
    outcome = run(X, X @ [50, 50] + rng.standard_normal(30), draws=4).outcomes[SUBSET]
    assert_allclose(outcome.same_rows, outcome.naive)


def test_on_pure_noise_the_same_rows_error_is_near_the_truth_and_the_naive_is_not(
    rng, monkeypatch
):
    monkeypatch.setattr(budget, "can_cross_validate", lambda *sizes: False)
    n, X, gaps = 30, rng.standard_normal((30, 12)), []
    for seed in range(80):
        y = rng.standard_normal(n)
        analysis = run(X, y, seed, sigma=1, draws=4)
        outcomes = [analysis.outcomes[name] for name in ESTIMATORS]
        truths = [1 + np.mean((o.intercept + X @ o.coef) ** 2) for o in outcomes]
        # The noise's own sum of squares has a known mean, and is most of the variance.
        control = np.mean(y**2) - 1
        gaps.append(
            np.array([[o.same_rows, o.naive] for o in outcomes]).T - truths - control
        )
    (same_rows, naive), (se, naive_se) = (
        np.mean(gaps, 0),
        np.std(gaps, 0) / np.sqrt(len(gaps)),
    )
    assert (np.abs(same_rows) < 4 * se).all()
    assert (naive < -4 * naive_se).all()


def test_a_wide_table_skips_what_does_not_apply(rng):
    X = rng.standard_normal((30, 80))
    analysis = run(
        X, 5 * X[:, 0] + rng.standard_normal(30), draws=4, restrictions=["x2 = 0"]
    )
    text = " ".join(Report(analysis).terminal().split())
    assert set(analysis.skipped) == {FULL, SUBSET}
    assert analysis.outcomes[LASSO_OLS].coef[0] > 4
    for words in (
        "more than 25",
        "two lassos",
        "Caution",
        "RAICc is infinite",
    ):
        assert words in text


def test_slow_estimates_are_skipped_with_a_reason(rng, monkeypatch):
    monkeypatch.setattr(budget, "SECONDS_PER_METHOD", 1e-3)
    X = rng.standard_normal((20, 22))
    analysis = run(X, 5 * X[:, 0] + rng.standard_normal(20))
    text = " ".join(Report(analysis).terminal().split())
    assert np.isnan(analysis.outcomes[LASSO].same_rows)
    for words in ("--draws 20", "Cross-validation of Mean only", "1 repeat,"):
        assert words in text


def test_a_sigma_that_is_far_too_small_is_exposed_by_cross_validation(rng):
    X, y = rng.standard_normal((30, 12)), rng.standard_normal(30)
    text = Report(run(X, y, sigma=0.1, draws=4)).terminal()
    assert "sigma is too small" in " ".join(text.split())


def test_agreement_raises_no_such_warning(diabetes):
    assert "Cross-validation finds" not in Report(diabetes).terminal()


def test_results_depend_on_the_seed_alone(rng):
    X, y = rng.standard_normal((20, 3)), rng.standard_normal(20)
    texts = [Report(run(X, y, seed, draws=4)).terminal() for seed in (1, 1, 2)]
    assert texts[0] == texts[1] != texts[2]


@pytest.mark.parametrize("units", [1e-60, 1e60])
def test_units_scale_the_errors_and_nothing_else(rng, units):
    X, y = rng.standard_normal((30, 3)), rng.standard_normal(30)
    plain, scaled = run(X, y, draws=4), run(X / units, y * units, draws=4)
    for name, outcome in plain.outcomes.items():
        assert_allclose(scaled.outcomes[name].same_rows / units**2, outcome.same_rows)
    assert scaled.residuals.checks == plain.residuals.checks
    assert "nan" not in Report(scaled).terminal()


@pytest.mark.parametrize(("p", "formula"), [(4, "x0 + x1"), (40, "1.8 * x1 + 32")])
def test_a_target_computed_from_predictors_is_refused(tmp_path, rng, p, formula):
    frame = pd.DataFrame(rng.standard_normal((15, p))).add_prefix("x")
    with pytest.raises(ValueError, match="exact linear function of ('x0', )?'x1', so"):
        from_file(tmp_path, frame.assign(y=frame.eval(formula)))
