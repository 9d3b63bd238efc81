import re
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LassoCV
from sklearn.model_selection import GroupKFold

import aftersearch as af
from aftersearch.analysis import alarms, suspicions
from aftersearch.analysis.methods import Analysis
from aftersearch.analysis.request import Request
from aftersearch.tables.preparation import prepare
from aftersearch.tables.table import Table

DAYS = pd.date_range("2020-01-01", periods=100)


def test_groups_reach_the_tuning(report, visits):
    train, new = visits(40, 10, 30), visits(3000, 1, 30)
    made = report(train, groups="patient_id")
    model, error, names = (
        made.analysis.recommended,
        made.analysis.new_rows,
        made.analysis.data.names,
    )
    ours = np.mean((new["y"] - model.intercept - new[names] @ model.coef) ** 2)
    splits = list(GroupKFold(5).split(train, groups=train["patient_id"]))
    grouped, by_sure = (
        np.mean((new["y"] - m.fit(train[names], train["y"]).predict(new[names])) ** 2)
        for m in (LassoCV(cv=splits, eps=0.03, alphas=20), af.LassoSURE())
    )
    assert ours < 1.1 * grouped < by_sure / 2
    assert error.low < ours < error.high
    assert "grouped cross-validation" in made.page("Answer")
    assert "Warning" not in made.page("Answer")
    for section in ("Same rows", "Risk curves", "Noise"):
        assert "Withheld" in made.page(section) and not made.picture(section)


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("patient_id", int),
        ("Subject", int),
        ("ID", "P{}".format),
        ("ward", "w{}".format),
    ],
)
@pytest.mark.parametrize("in_order", [False, True])
def test_a_repeated_identifier_is_named(top, visits, name, label, in_order):
    table = visits(70 if name == "ward" else 30, 4, 2)
    table = table.sort_values("patient_id") if in_order else table
    table[name] = table.pop("patient_id").map(label)
    text = top(table)
    assert f"'{name}' repeats" in text and f"--groups {name}" in text
    assert not re.search("future|cluster|curved", text)  # it explains those


def test_what_an_identifier_calls_for(top, frame):
    assert "repeats" not in top(frame.assign(id=np.arange(100) % 98))
    assert "--groups id" in top(frame.assign(id=np.arange(100) % 97))
    text = top(frame.assign(**{"site id": np.arange(100) % 5}))
    assert "--categorical 'site id'" in text and "--groups" not in text


def test_residuals_that_cluster_by_a_predictor_or_by_a_dropped_column(top, visits):
    table = visits(30, 6, 3).rename(columns={"patient_id": "clinic"})
    assert re.search(r"cluster by 'b\d'.*--groups b", top(table.drop(columns="clinic")))
    assert "--groups clinic" in top(table, columns=["dose"])


def test_whole_numbers_that_do_better_as_categories(top, frame, rng):
    frame["store"] = rng.integers(1, 9, 100)
    assert "Warning" not in top(frame.assign(y=frame["y"] + frame["store"]))
    frame["y"] += 3 * rng.standard_normal(9)[frame["store"]]
    assert "--categorical store" in top(frame)
    assert "--categorical store" in top(frame.assign(g=np.arange(100) // 2), groups="g")
    assert "Warning" not in top(frame, categorical=["store"])


def test_a_curved_effect_of_an_amount_is_no_cluster(top, frame, rng):
    age = rng.integers(20, 70, 100)
    text = top(frame.assign(age=age, y=frame["y"] + (age - 45) ** 2 / 50))
    assert "square of 'age'" in text and not re.search("--[cg]", text)


@pytest.mark.parametrize("binary", [False, True])
def test_copies_are_named_unless_they_are_held_out_together(top, frame, binary):
    frame["y"] = (frame["y"] > 20) * 1 if binary else frame["y"].round(1)
    twice = pd.concat([frame, frame])
    assert "100 duplicate rows (row 102, 103" in top(twice)
    assert "duplicate" in top(twice.assign(g=np.arange(200)), groups="g")
    assert "duplicate" not in top(twice.assign(g=twice.index), groups="g")


def test_a_binary_target_that_a_few_levels_all_but_decide_has_no_copies(top, rng):
    table = pd.DataFrame(rng.integers(0, 2, (400, 3)), columns=[*"abc"])
    assert "duplicate" not in top(table.assign(y=table["a"] ^ (table.index < 8)))


@pytest.mark.parametrize("p", [19, 25, 50])
@pytest.mark.parametrize("copies", [1, 20])
def test_copies_never_get_a_wide_table_refused(report, rng, p, copies):
    X = pd.DataFrame(rng.standard_normal((20, p))).add_prefix("x")
    table = X.assign(y=3 * X["x0"] + rng.standard_normal(20))
    analysis = report(pd.concat([table, table[:copies]])).analysis
    assert analysis.full is None
    assert analysis.noise.sigma2 == pytest.approx(report(table).analysis.noise.sigma2)


@pytest.fixture
def walk(rng):
    return pd.DataFrame(rng.standard_normal((100, 3)).cumsum(0), columns=[*"aby"])


@pytest.mark.parametrize(
    ("times", "order", "options"),
    [
        ({}, slice(None), {}),
        ({"n": np.arange(100)}, slice(None), {"groups": "n"}),
        ({"n": np.arange(100) // 2}, slice(None), {"groups": "n", "seed": 1}),
        ({"when": DAYS}, slice(None), {"groups": "when"}),
        ({"when": DAYS.strftime("%d/%m/%Y")}, slice(None, None, -1), {}),
        ({"when": DAYS.strftime("%m/%d/%Y")}, np.arange(100) * 37 % 100, {}),
        ({"when": pd.period_range("1990Q1", periods=100, freq="Q")}, slice(None), {}),
        (
            {"Year": np.arange(1900, 2000)},
            np.arange(100) * 37 % 100,
            {"drop": ["Year"]},
        ),
    ],
)
def test_rows_in_time_get_the_error_at_the_latest(top, walk, times, order, options):
    text = top(walk.assign(**times).iloc[order], **options)
    assert re.search("Warning: [^:]*not independent.*not apply to the future", text)
    said = float(re.search(r"earlier 80 rows.*latest 20 by ([\d.]*\d)", text)[1])
    if "seed" not in options:  # with real groups the lasso is tuned otherwise
        X, y = walk[["a", "b"]], walk["y"]
        misses = af.LassoSURE().fit(X[:80], y[:80]).predict(X[80:]) - y[80:]
        assert said == pytest.approx(np.sqrt(np.mean(misses**2)), rel=0.005)


@pytest.mark.parametrize(("years", "said"), [(5, True), (4, False)])
def test_a_panel_is_split_by_time_and_not_by_its_groups(top, frame, years, said):
    firm, year = np.divmod(np.arange(100), years)
    text = top(frame.assign(firm=firm, year=2000 + year), groups="firm")
    assert ("follow each other in time, by 'year'" in text) == said


def test_strong_effects_of_a_few_levels_are_seldom_called_leaks(rng):
    runs, found = 500, 0
    for run in range(runs):
        X = rng.integers(0, 2 + run % 4, ((30, 100, 400)[run % 3], 2)) * 1.0
        y = X @ [rng.choice([1, 5, 20]), 1] + rng.standard_normal(len(X))
        found += bool(suspicions.monotone_in_target(X, y.round(rng.integers(3))))
    assert found <= 0.02 * runs


def test_order_alone_is_no_alarm(top, frame, rng):
    text = top(frame.assign(date=DAYS))
    assert "In time:" in text and "the future" in text and "Warning" not in text
    for table in (frame.assign(date=rng.permutation(DAYS)), frame.sort_values("y")):
        assert "future" not in top(table)


@pytest.mark.slow
def test_false_alarms_are_rare(rng):
    runs, found = 100, Counter()
    for run in range(runs):
        n = (30, 100, 300)[run % 3]
        table = pd.DataFrame(
            {
                "x": rng.normal(size=n).round(run % 2),
                "age": rng.integers(20, 80, n),
                "children": rng.poisson(1.2, n),
                "rare": (rng.random(n) < 0.04) * 1,
                "id": rng.integers(0, 10**6, n),
                "date": rng.choice(DAYS.astype(str), n),
            }
        ).iloc[:, slice(None) if run % 4 else [0, 2, 3]]
        y = table["x"] + table["children"] / 2 + rng.standard_t(4, n)
        data = prepare(Table(table.assign(y=y.round(run % 5)), np.arange(n)), "y")
        analysis = Analysis(Request(), data, 0)
        analysis.new_rows, analysis.residuals = SimpleNamespace(mse=2.0), True
        texts, group = alarms.rows_together(analysis)
        found["together"] += bool(texts)
        found["in time"] += bool(list(alarms.rows_in_time(analysis, group)))
        found["monotone"] += bool(suspicions.monotone_in_target(data.X, data.y))
    assert max(found.values()) <= 0.02 * runs
