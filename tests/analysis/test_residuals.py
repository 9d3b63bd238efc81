import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import binom

import aftersearch as af
from aftersearch.analysis.residuals import examine
from aftersearch.fits.least_squares import project

ASSUMPTIONS = ["Equal variance", "Normal noise", "Independent rows", "Linearity"]


def alarms(X, respond, runs, rng):
    """How often each check fails."""
    hat, names, rows = (
        project(X, True),
        list(map(str, range(X.shape[1]))),
        np.arange(len(X)),
    )
    results = [
        examine(hat, X, respond(rng), names, rows, rows).checks for _ in range(runs)
    ]
    assert [check.assumption for check in results[0]] == ASSUMPTIONS
    return np.sum([[check.failed for check in checks] for checks in results], axis=0)


@pytest.mark.parametrize(
    ("n", "design"), [(25, "normal"), (200, "normal"), (60, "awkward")]
)
def test_each_check_raises_about_one_false_alarm_in_a_hundred(n, design, rng):
    X = rng.standard_normal((n, 4))
    if design == "awkward":  # smooth trends, high leverage, and a level with one row
        trends = np.vander(np.linspace(-1, 1, n), 7)[:, :-1]
        X = np.column_stack([trends, np.exp(2 * X[:, 0]), np.arange(n) == 3])
    runs = 300
    counts = alarms(X, lambda rng: X[:, 0] + rng.standard_normal(n), runs, rng)
    assert counts.max() <= binom.isf(1e-3, runs, 0.01)


DEPARTURES = {
    "fan": (0, lambda x, e: np.exp(x / 2) * e),
    "two groups": (0, lambda x, e: np.where(x > 0, 2, 1) * e),
    "heavy tails": (1, lambda x, e: e**3),
    "skew": (1, lambda x, e: np.exp(e / 2)),
    "one outlier": (1, lambda x, e: e + 8 * (np.arange(len(e)) == 17)),
    "autocorrelation": (2, lambda x, e: lfilter([1], [1, -0.4], e)),
    "curvature": (3, lambda x, e: 0.4 * x**2 + e),
}


@pytest.mark.parametrize("departure", DEPARTURES)
def test_power(departure, rng):
    check, noise = DEPARTURES[departure]
    X = rng.standard_normal((200, 4))
    x = X[:, 0]
    counts = alarms(X, lambda rng: x + noise(x, rng.standard_normal(200)), 40, rng)
    assert counts[check] >= 36


def test_a_departure_too_small_to_matter_passes_however_many_rows(rng):
    X = rng.standard_normal((50_000, 1))
    x = X[:, 0]
    y = x + 0.03 * x**2 + (1 + 0.03 * np.sign(x)) * rng.standard_normal(len(x))
    assert not alarms(X, lambda rng: y, 1, rng).any()


def test_too_few_residuals_are_not_judged(small):
    X, y = small
    rows = np.arange(8)
    assert examine(project(X, True), X, y, list("abc"), rows, rows) is None


def test_false_alarms_stay_rare_after_a_search(rng):
    X, runs, counts = rng.standard_normal((50, 100)), 150, np.zeros(4)
    for _ in range(runs):
        y = X[:, :3].sum(axis=1) + rng.standard_normal(50)
        chosen = X[:, af.lasso_ols_risk(X, y, sigma2=1).support]
        counts += alarms(chosen, lambda rng, y=y: y, 1, rng)
    assert counts.max() <= binom.isf(1e-3, runs, 0.01)
