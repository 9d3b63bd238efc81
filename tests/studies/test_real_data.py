import ast
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import LinearRegression

import aftersearch as af
from aftersearch.publishing.chapters import find_chapter
from aftersearch.runtime.resources import DATA
from aftersearch.simulation.runner import stream
from aftersearch.studies import real_data
from aftersearch.studies.real_data import TALL, TRAINING_ROWS, WIDE, load

NAMES = list(TRAINING_ROWS)
BOOKS_OWN = {"penalty": 0.1, "draws": 10}


def test_the_problems_are_tall_and_then_wide():
    wide = np.array([load(name)[0].shape[1] > n for name, n in TRAINING_ROWS.items()])
    assert not wide[TALL].any() and wide[WIDE].all()


def test_every_table_is_credited_with_its_size():
    text = (DATA / "tables" / "README.md").read_text(encoding="utf-8")
    listed = re.findall(r"`(\w+)\.csv\.gz` \| (\d+) \S (\d+)", text)
    assert len(listed) == len(list(DATA.glob("tables/*.gz")))
    for name, rows, columns in listed:
        table = pd.read_csv(DATA / "tables" / f"{name}.csv.gz")
        assert table.shape == (int(rows), int(columns) + 1)


@pytest.mark.parametrize("name", NAMES)
def test_a_split_divides_a_table_in_standard_units(name, rng):
    rows = real_data.split(name, rng)
    assert len(rows.y) == TRAINING_ROWS[name]
    assert not pd.DataFrame(np.column_stack(load(name))).duplicated().any()
    assert_allclose(np.sort(np.append(rows.y, rows.y_new)), np.sort(load(name)[1]))
    assert_allclose(np.vstack([rows.X, rows.X_new]).std(axis=0), 1)


def test_the_simulated_noise_has_the_variance_stated(rng):
    draws = [real_data.simulated_split("cars", rng) for _ in range(30)]
    noise = [rows.y - mean for rows, mean, _ in draws]
    assert_allclose(np.mean(np.square(noise)), draws[0][2], rtol=0.1)


def test_the_refit_is_least_squares_on_the_columns_chosen(rng):
    X, y, X_new, _ = real_data.split("concrete", rng)
    expected = LinearRegression().fit(X[:, :3], y).predict(X_new[:, :3])
    assert_allclose(real_data.refit(lambda X, y: [0, 1, 2], X, y, X_new), expected)


def test_a_long_series_gives_back_its_covariance(rng):
    Sigma = real_data.series_covariance(np.geomspace(0.5, 1.5, 1000), 0.6)
    noise = np.linalg.cholesky(Sigma) @ rng.standard_normal(1000)
    found = real_data.fit_series_covariance(rng.standard_normal((1000, 1)), noise)
    assert np.linalg.norm(found - Sigma) < 0.25 * np.linalg.norm(Sigma)


def test_the_log_ratios_are_those_of_the_estimates_to_their_errors():
    logs, pairs = (
        function("voters", 0.1, 2, np.random.default_rng(0))
        for function in (real_data.all_estimates, real_data.estimates_and_errors)
    )
    assert_allclose(np.exp(list(logs.values())), [a / b for a, b in pairs.values()])
    X, y, X_new, y_new = real_data.split("voters", np.random.default_rng(0))
    M = af.selectors.lasso(0.1 * len(y))(X, y)
    fit = LinearRegression().fit(X[:, M], y)
    squares = [(v - fit.predict(A[:, M])) ** 2 for A, v in ((X, y), (X_new, y_new))]
    assert_allclose(pairs["refit: Training error"], list(map(np.mean, squares)))


def functions_of_the_chapter():
    """What chapter 13 imports and defines, with none of its experiments run."""
    names = {"NAMES": NAMES}
    for cell in find_chapter("13").read().cells:
        if cell.cell_type == "code":
            kinds = ast.Import | ast.ImportFrom | ast.FunctionDef
            body = [s for s in ast.parse(cell.source).body if isinstance(s, kinds)]
            exec(compile(ast.Module(body, []), "chapter 13", "exec"), names)
    return names


@pytest.mark.slow
@pytest.mark.parametrize(
    ("run", "label", "function", "options"),
    [
        ("models", "models", "tuned_models", {}),
        ("coverage", "coverage", "around_tuning", {}),
        ("estimates", "every estimate", "estimates_and_errors", BOOKS_OWN),
    ],
)
def test_the_record_begins_as_the_chapter_would_today(run, label, function, options):
    chapter, rng = functions_of_the_chapter(), stream(0, label, 1)
    today = [chapter[function](name, rng=rng, **options) for name in NAMES]
    record = chapter["recorded"](run)
    assert list(record) == list(today[0])
    for key, values in record.items():
        # A leverage of one gives infinity or a huge number, as the rounding falls.
        ours = np.minimum([found[key] for found in today], real_data.CAP)
        kept, unique = np.minimum(values[0], real_data.CAP), np.ones(ours.shape, bool)
        if key == "Nested CV":
            # In some folds two columns of cars are collinear, and rounding picks one.
            unique[NAMES.index("cars"), :2] = False
        assert_allclose(kept[unique], ours[unique], rtol=1e-3)
        assert_allclose(kept[~unique], ours[~unique], rtol=0.1)
