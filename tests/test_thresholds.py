"""Wherever the package changes method at some size or rank, the answer must not jump.

Columns of zeros carry a problem across a threshold and leave its answer alone.
"""

import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import aftersearch as af
from aftersearch.analysis.procedure import Training, searches
from aftersearch.estimators.new_rows import MOST_REPEATS, ROWS_TIMES_REPEATS
from aftersearch.fits import lasso, reduction, subsets
from aftersearch.fits.searches import FEWEST_TO_SHARE, _LassoSearch
from aftersearch.risk.noise import estimate_noise

NONE = np.empty(0, dtype=np.intp)
either_side = pytest.mark.parametrize("step", [-1, 0, 1])


def sparse(rng, n, p):
    X = rng.standard_normal((n, p))
    return X, X[:, 0] + X[:, 1] + rng.standard_normal(n)


def padded(X, p):
    return np.pad(X, [(0, 0), (0, p - X.shape[1])])


def new_error(model):
    """The error at a new row of ``sparse``."""
    miss = model.coef_ - (np.arange(len(model.coef_)) < 2)
    return 1 + model.intercept_**2 + miss @ miss


def sample(X, y):
    return Training(X, y, np.arange(len(y)), NONE, 0.0, 10, 0)


# The noise variance


@pytest.mark.parametrize("p", [19, 34, 38], ids=["half", "five spare", "one spare"])
def test_one_more_column_barely_moves_the_noise(p, rng):
    """Least squares alone moves by 0.2 at five spare rows, and by 1 at two."""
    moves = []
    for _ in range(20):
        X, y = sparse(rng, 40, p + 1)
        before, after = (af.noise_variance(Z, y, rng=0) for Z in (X[:, :p], X))
        moves.append(abs(np.log(after / before)))
    assert np.mean(moves) < 0.1


def test_the_lassos_take_over_gently_however_strong_the_signal(rng):
    X = rng.standard_normal((60, 30))
    y = 1e4 * X[:, :29].sum(axis=1) + rng.standard_normal(60)
    assert af.noise_variance(X, y, method="lasso-cv", rng=0) > 1e4
    assert_allclose(af.noise_variance(X, y), af.noise_variance(X[:, :29], y), rtol=0.15)


@pytest.mark.parametrize("p", [28, 34, 35, 39])
def test_not_knowing_the_noise_costs_little_on_the_way_to_a_square(p, rng):
    errors = [
        [new_error(af.LassoSURE(sigma2=sigma2).fit(X, y)) for sigma2 in (None, 1)]
        for X, y in (sparse(rng, 40, p) for _ in range(25))
    ]
    estimated, told = np.mean(errors, axis=0)
    assert estimated < 1.12 * told


@either_side
@pytest.mark.parametrize("p", [10, 25, 50])
def test_the_noise_when_only_some_columns_are_factorized(p, step, rng):
    X, y = sparse(rng, 30, p)
    late = padded(X, 2 * len(y) + step)[:, ::-1]
    assert_allclose(af.noise_variance(late, y, rng=0), af.noise_variance(X, y, rng=0))


@pytest.mark.parametrize("p", [25, 38, 39, 40, 80])
def test_a_copied_row_changes_nothing_whether_or_not_rows_are_spare(p, rng):
    X, y = sparse(rng, 40, p)
    rows = np.r_[0:40, 0:3]
    found = af.noise_variance(X[rows], y[rows], rng=0)
    assert found == af.noise_variance(X, y, rng=0)


@either_side
def test_the_rank_in_single_precision_tall_or_wide(step, rng):
    factors, y = sparse(rng, 40, 5)
    X = (factors @ rng.standard_normal((5, 40 + step))).astype(np.float32)
    assert_allclose(af.noise_variance(X, y), af.noise_variance(factors, y), rtol=1e-4)


# Solvers and searches


@either_side
def test_a_path_with_and_without_screening(step, rng):
    X, y = sparse(rng, 30, lasso.WIDE - 1)
    wider = af.lasso_path(padded(X, lasso.WIDE + step), y)
    assert_allclose(wider.knots, af.lasso_path(X, y).knots, rtol=1e-8)


def test_a_path_with_and_without_batches(rng):
    n = 2 * lasso.KNOTS_IN_A_BATCH
    p = math.ceil(lasso.WORK_FOR_BATCHES / n**2)
    X, y = sparse(rng, n, 200)
    below, above = (lasso.LassoDesign(padded(X, width), True) for width in (p - 1, p))
    assert (below.batch, above.batch) == (0, lasso.KNOTS_IN_A_BATCH)
    assert_allclose(above.path(y).knots, below.path(y).knots, rtol=1e-7)


@either_side
def test_a_lasso_search_before_and_after_its_shortcut(step, rng):
    X, y = sparse(rng, 30, 40)
    p = _LassoSearch.MOST_COLUMNS + step
    search = af.selectors.lasso(5.0).on(padded(X, p), True)
    for drawn in y + rng.standard_normal((p // _LassoSearch.COLUMNS_PER_PATH + 5, 30)):
        assert_array_equal(search(drawn), af.lasso_path(X, drawn).support(5.0))


@either_side
def test_leave_one_out_in_one_block_of_penalties_or_two(step, rng):
    path = af.lasso_path(*sparse(rng, 30, 10))
    lams = np.linspace(0, path.knots[0], lasso.PENALTIES_AT_ONCE + step)
    assert_allclose(path.alo(lams), [path.alo(lam) for lam in lams])


@either_side
def test_best_subsets_of_a_tall_design_or_a_wide_one(step, rng):
    X, y = sparse(rng, 8, 8 + step)
    designs = (
        np.column_stack([np.ones(8), X[:, pair]])
        for pair in itertools.combinations(range(8 + step), 2)
    )
    least = min(np.linalg.lstsq(design, y)[1][0] for design in designs)
    assert_allclose(af.best_subsets(X, y, max_size=2).rss[2], least)


@either_side
def test_best_subsets_up_to_the_limit_of_pruning_and_past_it(step, rng):
    X, y = sparse(rng, 50, 12)
    wider = af.best_subsets(padded(X, subsets.MOST_CANDIDATES + step), y, max_size=3)
    assert_allclose(wider.rss, af.best_subsets(X, y, max_size=3).rss)


@either_side
def test_a_support_reduced_in_one_block_or_two(step, rng):
    X = rng.standard_normal((6, 3))[
        :, np.arange(6 + reduction.SMALLEST_BLOCK + step) % 3
    ]
    coef = rng.uniform(1, 2, X.shape[1])
    reduced = af.reduce_support(X, coef, intercept=False)
    assert reduced.df == 3
    assert_allclose(X @ reduced.coef, X @ coef)


# Estimates of risk


@either_side
@pytest.mark.parametrize("kind", ["lasso", "stepwise", "best_subset"])
def test_candidates_score_the_same_alone_or_sharing_a_search(kind, step, rng):
    X, y = sparse(rng, 30, 8)
    listed = [getattr(af.selectors, kind)(k + 1) for k in range(FEWEST_TO_SHARE + step)]
    options = {"sigma2": 1, "draws": 6, "rng": 0}
    together = af.tune_search(X, y, listed, **options).results
    alone = [af.prediction_error(X, y, select, **options) for select in listed]
    assert_allclose([r.error for r in together], [r.error for r in alone])


def test_criteria_are_the_same_for_nested_candidates_or_any(rng):
    X, y = sparse(rng, 30, 3)
    nested = [None, "x3 = 0", "x2 = 0, x3 = 0"]
    table = af.compare_models(X, y, [*nested, "x1 = x2"], rng=0)
    assert_allclose(table[:3], af.compare_models(X, y, nested, rng=0))


def test_the_error_at_new_rows_with_one_repeat_fewer(rng):
    n = ROWS_TIMES_REPEATS // (MOST_REPEATS - 1)
    X, y = sparse(rng, n, 4)
    below, above = (
        af.new_row_error(X[:rows], y[:rows], af.selectors.stepwise(2), rng=0)
        for rows in (n - 1, n)
    )
    assert below.repeats == above.repeats + 1
    assert_allclose(below.mse, above.mse, rtol=0.02)


# The report on a table


@either_side
def test_the_report_fits_the_same_lasso_on_compact_rows_or_not(step, rng):
    X, y = sparse(rng, 21 + step, 20)
    rows = sample(X, y).rows
    slopes = searches(*X.shape, NONE)[0].tune(rows, rows.y, 1.0, NONE)[1]
    expected = af.LassoSURE(sigma2=1).fit(X, y).coef_
    assert_allclose(rows.in_units(slopes)[1], expected, atol=1e-9)


@pytest.mark.parametrize("p", [29, 54, 58], ids=["half", "five spare", "one spare"])
def test_one_more_column_barely_moves_the_reports_noise(p, rng):
    moves = []
    for _ in range(10):
        X, y = sparse(rng, 60, p + 1)
        before, after = (sample(Z, y).noise.sigma2 for Z in (X[:, :p], X))
        moves.append(abs(np.log(after / before)))
    assert np.mean(moves) < 0.1


def test_the_noise_with_fewer_folds_where_time_is_short(rng):
    ratios = [
        estimate_noise(X, y, "auto", True, rng, folds=3).sigma2
        / af.noise_variance(X, y, rng=rng)
        for X, y in (sparse(rng, 50, 200) for _ in range(12))
    ]
    assert abs(np.mean(np.log(ratios))) < np.log(1.25)
