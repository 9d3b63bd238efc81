from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.datasets import load_diabetes
from sklearn.linear_model import Lasso
from statsmodels.datasets import longley

import aftersearch as af
from aftersearch.fits.lasso import WIDE, LassoDesign
from aftersearch.fits.least_squares import project
from aftersearch.fits.refit import Refitter
from aftersearch.fits.solvers.descent import settle


def design(kind, n, p, rng):
    X = rng.standard_normal((n, p))
    if kind == "signs":
        return np.sign(X)
    if kind == "integers":
        return np.round(X)
    if kind == "duplicates":
        return X[:, rng.integers(max(1, p // 2), size=p)] * rng.choice([-1, 1], p)
    if kind == "averages":
        weights = rng.multinomial(2, np.ones(min(3, p)) / min(3, p), size=p) / 2
        return np.hstack([X, X[:, :3] @ weights.T])
    if kind == "low rank":
        return rng.standard_normal((n, 3)) @ rng.standard_normal((3, p))
    if kind == "dummies":
        return np.hstack([np.eye(k)[rng.integers(k, size=n)] for k in (2, 3, p + 1)])
    if kind == "near copies":
        return X[:, :1] + 10.0 ** rng.integers(-14, -2) * X
    if kind == "powers":
        return np.vander(np.linspace(0, 1, n), min(p, 14), increasing=True)
    if kind == "blur":
        return np.exp(-((np.arange(n)[:, None] - np.linspace(0, n, p)) ** 2) / 18)
    if kind == "units":
        return X * 10.0 ** rng.integers(-8, 9, size=p)
    if kind == "offsets":
        return X + 1e4 * rng.standard_normal(p)
    return X


KINDS = [
    "gaussian",
    "signs",
    "integers",
    "duplicates",
    "averages",
    "low rank",
    "dummies",
    "near copies",
    "powers",
    "blur",
    "units",
    "offsets",
]


def assert_optimal(path, X, y, intercept):
    """The optimality conditions at and between all knots, in each column's units."""
    if intercept:
        X, y = X - X.mean(axis=0), y - y.mean()
    knots = path.knots
    assert (np.diff(knots) < 0).all()
    lams = np.concatenate([knots, (knots[1:] + knots[:-1]) / 2, [2 * knots[0]]])
    beta = path.coef(lams)
    norms = np.linalg.norm(X, axis=0)
    correlation = (y - beta @ X.T) @ X
    excess = np.where(
        beta != 0,
        np.abs(correlation - lams[:, None] * np.sign(beta)),
        np.abs(correlation) - lams[:, None],
    )
    # The second term is the rounding error of forming X beta in this check.
    allowed = 2e-10 * np.linalg.norm(y) + 1e-13 * (np.abs(beta) @ norms).max()
    assert (excess <= allowed * norms + 1e-25).all()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("batch", [0, 3, 16])
@settings(max_examples=40)
@given(
    n=st.integers(2, 30),
    p=st.integers(1, 50),
    seed=st.integers(0, 2**32),
    response=st.sampled_from(["noisy", "integers", "exact"]),
    intercept=st.booleans(),
    watched=st.sampled_from([3, 16, 1000]),
)
def test_optimality_conditions(kind, n, p, seed, response, intercept, watched, batch):
    rng = np.random.default_rng(seed)
    X = design(kind, n, p, rng)
    y = {
        "noisy": X[:, 0] + rng.standard_normal(n),
        "integers": rng.integers(-2, 3, size=n).astype(float),
        "exact": X[:, :3].sum(axis=1),
    }[response]
    solver = LassoDesign(X, intercept)
    solver.watched, solver.batch = watched, batch
    assert_optimal(solver.path(y), X, y, intercept)


@pytest.mark.parametrize("kind", ["gaussian", "signs", "duplicates", "blur", "units"])
def test_wide_designs_stay_optimal_under_screening(kind, rng):
    X = design(kind, 60, 1500, rng)
    y = X[:, :6].sum(axis=1) + rng.standard_normal(60)
    assert_optimal(af.lasso_path(X, y), X, y, True)


@pytest.mark.parametrize("p", [WIDE - 1, WIDE])
def test_designs_on_both_sides_of_wide(p, rng):
    X, X_new = rng.standard_normal((2, 25, p)) + 3
    y = X[:, :3].sum(axis=1) + rng.standard_normal(25)
    path = af.lasso_path(X, y)
    assert_optimal(path, X, y, True)
    for lam in (path.knots, path.knots[4], 2 * path.knots[0]):
        coef, level = path.coef(lam), path.intercept(lam)
        assert_allclose(path.fitted(lam), (X @ coef.T + level).T)
        assert_allclose(path.predict(X_new, lam), (X_new @ coef.T + level).T)


@pytest.mark.parametrize("p", [5, 14, 31, WIDE])
def test_the_first_of_two_equal_columns_enters_first(p, rng):
    X, y = rng.standard_normal((45, p)), rng.standard_normal(45)
    path = af.lasso_path(np.hstack([X, X]), y)
    seen = np.logical_or.accumulate(path.coef(path.knots) != 0)
    assert seen.any() and not (seen[1:, p:] & ~seen[:-1, :p]).any()


def test_penalties_in_any_order_find_their_segments():
    path = af.lasso_path(np.eye(4), [4, 3, 2, 1], lam_min=0.5, intercept=False)
    above, below = np.nextafter(3, 4), np.nextafter(3, 2)
    lams = [0.5, 3, 1e300, below, 1, above, 4, 0.75]
    assert path.df(lams).tolist() == [4, 1, 0, 2, 3, 1, 0, 4]


@pytest.mark.parametrize("kind", ["signs", "duplicates", "dummies", "blur"])
def test_both_solvers_fit_a_degenerate_design_alike(kind, rng):
    solver, y = LassoDesign(design(kind, 40, 90, rng), True), rng.standard_normal(40)
    qr, solver.batch = solver.path(y), 8
    batched, lams = solver.path(y), qr.knots[0] * np.geomspace(0.99, 1e-3, 30)
    assert_allclose(batched.fitted(lams), qr.fitted(lams), atol=1e-8)
    assert_allclose(batched.rss(lams), qr.rss(lams), atol=1e-8)


def test_threads_and_earlier_paths_do_not_disturb_a_path(rng):
    X, Y = rng.standard_normal((40, 60)), rng.standard_normal((24, 40))
    solver = LassoDesign(X, True)
    alone = [solver.path(y) for y in Y]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(solver.path, Y[::-1]))[::-1]
    for one, other in zip(alone, together, strict=True):
        assert np.array_equal(one.coef(one.knots), other.coef(one.knots))


@pytest.mark.parametrize("kind", ["gaussian", "signs", "duplicates", "dummies"])
@pytest.mark.parametrize("intercept", [True, False])
def test_refits_df_and_rss_agree_with_least_squares(kind, intercept, rng):
    X = design(kind, 20, 30, rng)
    y = rng.integers(0, 4, size=20).astype(float)
    path = af.lasso_path(X, y, intercept=intercept)
    for lam in (path.knots[1:] + path.knots[:-1]) / 2:
        used = X[:, path.coef(lam) != 0]
        used = np.column_stack([used, np.ones(20)]) if intercept else used
        refit = used @ np.linalg.lstsq(used, y)[0]
        assert path.df(lam) == used.shape[1] == np.linalg.matrix_rank(used)
        assert_allclose(path.ols_fitted(lam), refit, atol=1e-9)
        assert_allclose(
            X @ path.ols_coef(lam) + path.ols_intercept(lam), refit, 0, 1e-9
        )
        assert_allclose(
            X @ path.coef(lam) + path.intercept(lam), path.fitted(lam), 0, 1e-9
        )
        assert_allclose(path.ols_rss(lam), np.sum((y - refit) ** 2), atol=1e-9)
        assert_allclose(path.rss(lam), np.sum((y - path.fitted(lam)) ** 2), atol=1e-9)


@pytest.mark.parametrize("kind", ["gaussian", "signs", "integers", "dummies"])
def test_df_and_refit_at_a_knot_are_those_of_the_nonzero_columns(kind, rng):
    for _ in range(60):
        X, y = design(kind, 8, 14, rng), rng.integers(-2, 3, size=8)
        path = af.lasso_path(X, y, intercept=False)
        for lam in path.knots:
            used = X[:, np.abs(path.coef(lam)) > 1e-11]
            assert path.df(lam) == used.shape[1] == np.count_nonzero(path.coef(lam))
            refit = used @ np.linalg.lstsq(used, y)[0]
            assert_allclose(path.ols_fitted(lam), refit, atol=1e-9)
            assert_allclose(path.ols_rss(lam), np.sum((y - refit) ** 2), atol=1e-9)


def test_agrees_with_coordinate_descent(rng):
    X, y = rng.standard_normal((40, 70)), rng.standard_normal(40)
    other = Lasso(alpha=3 / 40, tol=1e-14, max_iter=100_000).fit(X, y)
    path = af.lasso_path(X, y, lam_min=3)
    assert path.knots[-1] == 3
    assert_allclose(path.coef(3), other.coef_, atol=1e-9)
    assert_allclose(path.intercept(3), other.intercept_)


def test_diabetes_matches_r_lars():
    X, y = load_diabetes(return_X_y=True)
    path = af.lasso_path(X, y)
    published = [949.435, 889.316, 452.901, 316.074, 130.131, 88.782, 68.965, 19.981]
    assert_allclose(path.knots, [*published, 5.477, 5.089, 2.182, 1.310, 0], rtol=1e-3)
    between = np.append(2000, (path.knots[1:] + path.knots[:-1]) / 2)
    changes = np.diff((path.coef(between) != 0).astype(int), axis=0)
    assert list(changes @ np.arange(1, 11)) == [3, 9, 4, 7, 2, 10, 5, 8, 6, 1, -7, 7]
    sigma2 = path.rss(0) / (442 - 11)
    cp = path.rss(path.knots) / sigma2 - 442 + 2 * path.df(path.knots)
    assert cp.argmin() == 7
    assert_allclose([cp[7], path.rss(path.knots[7])], [8.877, 1275355], rtol=1e-3)


def test_longley_ends_at_the_certified_values():
    data = longley.load_pandas()
    path = af.lasso_path(data.exog, data.endog)
    slopes = [15.0618722713733, -0.0358191792925910, -2.02022980381683]
    slopes += [-1.03322686717359, -0.0511041056535807, 1829.15146461355]
    assert_allclose(path.coef(0), slopes, rtol=1e-11)
    assert_allclose(path.intercept(0), -3482258.63459582, rtol=1e-11)
    assert_allclose(path.rss(0), 836424.055505915, rtol=1e-11)


def test_exact_ties_share_a_knot(u):
    path = af.lasso_path(u[1:4].T, 3 * u[1] + 3 * u[2] + u[3] + u[4])
    assert_allclose(path.coef(2), [1, 1, 0])
    assert_allclose(path.knots, [3, 1, 0])


@pytest.mark.parametrize("y_unit", [1e-60, 1e-8, 1e8, 1e60])
@pytest.mark.parametrize("x_unit", [1e-60, 1.0, 1e60])
def test_any_units(small, x_unit, y_unit):
    X, y = small
    coef = af.lasso_path(X * x_unit, y * y_unit).coef(2.5 * x_unit * y_unit)
    assert_allclose(coef * x_unit / y_unit, [2.5, 0.5, 0])


@pytest.mark.parametrize("columns", [[0, 1, 2, 0], [0, 1, 2] * 4])
def test_duplicate_columns_count_once(small, u, columns):
    X, y = small
    path = af.lasso_path(X[:, columns], y)
    assert_allclose(path.fitted(2.5), 2.5 * u[1] + 0.5 * u[2])
    assert path.df(2.5) == 3


def test_no_noise_gives_no_spurious_knots(small, u):
    path = af.lasso_path(small[0], 5 * u[1])
    assert_allclose(path.knots, [5, 0])
    assert_allclose(path.coef(0), [5, 0, 0])


def test_constant_response_and_constant_column(rng):
    X = np.column_stack([rng.standard_normal(7), np.full(7, 0.1)])
    flat = af.lasso_path(X, np.full(7, 0.3))
    assert list(flat.knots) == [0]
    assert_allclose(flat.fitted(0), 0.3)
    assert af.lasso_path(X, rng.standard_normal(7)).coef(0)[1] == 0


def test_lam_min_above_the_first_knot(small):
    path = af.lasso_path(*small, lam_min=9)
    assert list(path.knots) == [9]
    assert not path.coef(9).any()


def test_input_is_left_alone_and_not_shared(small):
    X, y = np.asfortranarray(small[0] + 1), small[1] + 1
    before = X.copy(), y.copy()
    path = af.lasso_path(X, y, intercept=False)
    fitted = path.fitted(1)
    assert (before[0] == X).all() and (before[1] == y).all()
    X[:] = 0
    assert_allclose(path.fitted(1), fitted)


def test_data_frames_and_lists_of_penalties(small):
    X, y = small
    path = af.lasso_path(pd.DataFrame(X), pd.Series(y))
    assert_allclose(path.coef([4, 2.5]), [[1, 0, 0], [2.5, 0.5, 0]])
    assert path.fitted([4, 2.5, 1]).shape == (3, 8)
    assert repr(path) == "LassoPath(8 x 3, 4 knots, lam from 5 to 0)"


def test_bad_penalties(small):
    with pytest.raises(ValueError, match="lam_min must not be negative"):
        af.lasso_path(*small, lam_min=-1)
    path = af.lasso_path(*small, lam_min=1)
    for lam, cause in [
        (-1, "negative"),
        (np.nan, "NaN"),
        ([2, np.inf], "infinity"),
        ([], "non-empty"),
        ([[2, 3]], "list of penalties"),
        (0.5, "lam_min smaller"),
        ([2, np.nextafter(1, 0)], "lam_min smaller"),
    ]:
        with pytest.raises(ValueError, match=cause):
            path.coef(lam)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("intercept", [True, False])
def test_a_repeated_search_always_agrees_with_the_path(kind, intercept, rng):
    X = design(kind, 25, 40, rng)
    for share in (0.5, 0.05, 0.0):
        y = X[:, 0] / np.abs(X[:, 0]).max() + rng.standard_normal(25)
        lam = share * af.lasso_path(X, y, intercept=intercept).knots[0]
        search = af.selectors.lasso(lam).on(X, intercept)
        for perturbed in y + rng.standard_normal((15, 25)):
            exact = af.lasso_path(X, perturbed, intercept=intercept).coef(lam)
            assert list(search(perturbed)) == list(np.flatnonzero(exact))


def test_the_shortcut_proves_an_ordinary_solution_and_declines_a_tie(rng, small):
    X, y = rng.standard_normal((50, 80)), rng.standard_normal(50)
    found = settle(X.T @ X, X.T @ y, 6.0, np.linalg.norm(y), np.zeros(80))
    assert_allclose(found, af.lasso_path(X, y, intercept=False).coef(6), atol=1e-12)
    assert not len(settle(np.eye(2), np.array([3.0, 2.0]), 2.0, 4.0, np.zeros(2)))


@pytest.mark.parametrize(
    "kind", ["gaussian", "duplicates", "dummies", "low rank", "units"]
)
@pytest.mark.parametrize("p", [5, 30])
def test_the_two_least_squares_fits_agree(kind, p, rng):
    X, y = design(kind, 20, p, rng), rng.standard_normal(20)
    fitted, df = Refitter(X, True)(np.arange(X.shape[1]), y)
    assert df == project(X, True).df
    assert_allclose(fitted, project(X, True).fitted(y), atol=1e-10)
