import io

import numpy as np
import pandas as pd
import pytest
from mapie.regression import CrossConformalRegressor
from numpy.testing import assert_allclose
from sklearn.model_selection import KFold

import aftersearch as af
from aftersearch.analysis.predictions import COEFFICIENTS, PREDICTIONS, as_csv, tables
from aftersearch.analysis.report import report_on
from aftersearch.analysis.sections import variables
from aftersearch.runtime.resources import DATA

LIMITS = ["prediction", "low", "high"]


def written(report, name=PREDICTIONS):
    data = io.BytesIO(as_csv(tables(report.analysis)[name]))
    return pd.read_csv(data, dtype={"id": str})


@pytest.fixture
def predict(report, tmp_path):
    def predict(frame, new, *arguments, **options):
        text = new if isinstance(new, str) else new.to_csv(index=False)
        (tmp_path / "new.csv").write_text(text, "utf-8")
        return report(frame, *arguments, predict=str(tmp_path / "new.csv"), **options)

    return predict


@pytest.mark.parametrize("n", [29, 45])
def test_against_mapie(predict, frame, n):
    X, y = frame.drop(columns="y").to_numpy(), frame["y"].to_numpy()
    made = predict(frame[:n], frame[n:])
    fold = made.analysis.held_out.fold

    class SameFolds(KFold):
        def split(self, *_, **__):
            return (np.nonzero(fold != k) + np.nonzero(fold == k) for k in range(10))

    oracle = CrossConformalRegressor(
        af.LassoSURE(), 0.9, method="plus", cv=SameFolds(10)
    )
    limits = oracle.fit_conformalize(X[:n], y[:n]).predict_interval(X[n:])[1][..., 0]
    fitted = af.LassoSURE().fit(X[:n], y[:n]).predict(X[n:])
    assert_allclose(written(made)[LIMITS], np.column_stack([fitted, limits]))


@pytest.mark.parametrize("name", ["biomass", "cars", "concrete", "houses", "voters"])
def test_coverage_on_real_tables(predict, name):
    table = pd.read_csv(DATA / "tables" / f"{name}.csv.gz").sample(
        frac=1, random_state=0
    )
    half, target = len(table) // 2, table.columns[-1]
    found = written(predict(table[:half], table[half:], target))
    y = table[target].to_numpy()[half:]
    assert 0.86 <= np.mean((found["low"] <= y) & (y <= found["high"])) <= 0.96


def test_the_coefficients_give_the_predictions_despite_a_timestamp(predict, frame, rng):
    frame["stamp"] = 1.7e9 + rng.integers(0, 600_000, 100)
    frame["y"] += (frame["stamp"] - 1.7e9) / 70_000
    made, X = predict(frame, frame, draws=4), frame.assign(**{"(intercept)": 1})
    coef = written(made, COEFFICIENTS).set_index("term")["coefficient"]
    assert_allclose(X[coef.index] @ coef, written(made)["prediction"], rtol=1e-10)
    rows = variables(made.analysis)["coefficients"]
    printed = sum(X[name] * float(value) for name, value, *_ in rows if value != "-")
    assert_allclose(printed, written(made)["prediction"], atol=0.01)


def test_names_gaps_and_levels(predict, frame):
    frame["town"] = ["Ys", "Ur", "Ys", "2", None] * 20
    frame["y"] += 5 * (frame["town"] == "Ur") + 9 * frame["town"].isna()
    frame["y"] -= 4 * (frame["town"] == "2")
    frame.loc[:19, "a"], frame["id"] = np.nan, np.arange(100)
    new = (
        "TOWN;d;c;b;A ;id;other\nYs;1;2;3;4,5;007;x\nUr;1;2;3;4,5;8;x\n"
        "NA;1;2;3;4,5;9;x\n"
        "2,0;1;2;3;4,5;10;x\nRome;1;2;3;4,5;11;x\nYs;1;2;3;;12;x\nYs;1;2;n/a;4,5;13;x\n"
    )
    made = predict(frame, new.replace("2,0", "2.0"))
    found, coef = (
        written(made),
        written(made, COEFFICIENTS).set_index("term").iloc[:, 0],
    )
    base = coef[["(intercept)", *"dcba"]] @ [1, 1, 2, 3, 4.5]
    changes = [0, coef["town_Ur"], coef["town_NA"], coef["town_2"], 0]
    changes += [coef["a"] * (frame["a"].mean() - 4.5) + coef["a_missing"]]
    changes += [coef["b"] * (frame["b"].mean() - 3)]
    assert_allclose(found["prediction"], base + np.array(changes))
    assert found["row"].tolist() == list(range(2, 9)) and found["id"][0] == "007"
    assert found["note"].dropna().to_dict() == {
        4: "unseen level of 'town'",
        5: "gap in 'a'",
        6: "gap in 'b'",
    }
    text = made.page("Predictions")
    assert "'Rome'. It was taken for the commonest level, 'Ys'" in text
    assert "In 1 row, a gap is in a column that had none" in text
    strict = written(predict(frame, new, incomplete="drop"))
    assert strict["prediction"].isna().tolist() == [0, 0, 1, 0, 0, 1, 1]


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        ("a,b,d\n1,2,3\n", "new.csv: The rows to predict lack 'c'"),
        ("a,b,c,d\n1,2,3,4\n1,ask,3,4\n", "new.csv: .*'b'.*row 3 has 'ask'"),
        ("a,b,c,d\n", "no rows of data"),
    ],
)
def test_refusals(predict, frame, new, cause):
    with pytest.raises(ValueError, match=cause):
        predict(frame, new)


@pytest.mark.parametrize(
    ("layout", "options", "new"),
    [
        ({"sep": ";", "decimal": ","}, {}, "a;b;c;d\n1,234;2;3;-99\n"),
        ({"sep": ";"}, {"columns": ["a"]}, "a\n1,2340\n"),
        ({"header": False}, {"header": 0, "target": "x1"}, "1.234,2,3,-99\n"),
        ({"sep": "~"}, {"separator": "~"}, "a~b~c~d\n1.234~2~3~-99\n"),
        ({"sep": "~"}, {"separator": "~"}, "a,b,c,d\n1.234,2,3,-99\n"),
    ],
)
def test_new_rows_are_read_as_the_table_was(frame, tmp_path, layout, options, new):
    frame[[*"yabcd"]].to_csv(tmp_path / "t.csv", index=False, **layout)
    (tmp_path / "new.csv").write_text(new, "utf-8")
    files = {"file": str(tmp_path / "t.csv"), "predict": str(tmp_path / "new.csv")}
    made = report_on(**files, **{"target": "y", "missing": ["-99"]} | options)
    p = len(made.analysis.data.names)
    assert_allclose(made.analysis.new.X, [[1.234, 2, 3, np.nan][:p]])


def test_another_unit_is_pointed_out(predict, frame):
    frame["a"] = frame["a"].map("{:.2f} kg".format)
    for unit, said in [("kg", False), ("", False), ("lb", True)]:
        text = predict(frame, f"a,b,c,d\n5 {unit},1,2,3\n").page("Predictions")
        assert ("The unit of 'a' is 'lb'" in text) == said


def test_eight_rows_are_too_few_for_a_finite_interval(predict, frame):
    for n in (8, 9):
        assert np.isinf(written(predict(frame[:n], frame[:1]))["high"][0]) == (n == 8)


def test_no_text_becomes_a_formula(predict, frame):
    frame = frame.rename(columns={"a": "=1+1", "b": '-é,"b"', "c": "(intercept)"})
    frame["@id"] = [f"+cmd {i}" for i in range(100)]
    made = predict(frame, frame[:1])
    terms = ["(intercept)", "'=1+1", '\'-é,"b"', "(intercept) (2)", "d"]
    assert written(made, COEFFICIENTS)["term"].tolist() == terms
    assert written(made)["'@id"][0] == "'+cmd 0"
