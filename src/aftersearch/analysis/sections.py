"""Each section's values, if it has any. The template of its name has the words."""

from typing import Any

import numpy as np
import pandas as pd

from aftersearch.analysis import suspicions
from aftersearch.analysis.alarms import NAMES_SHOWN, alarms
from aftersearch.analysis.layout import number
from aftersearch.analysis.methods import Analysis
from aftersearch.analysis.predictions import PREDICTIONS, cautions, tables
from aftersearch.analysis.procedure import Fixed
from aftersearch.analysis.residuals import FEWEST_SPARE
from aftersearch.tables.names import count, listing, quote
from aftersearch.tables.preparation import Regression

Values = dict[str, Any]
ROWS_SHOWN, SIZES_LISTED = 5, 8
# An interval whose ends are in a smaller ratio gets one more digit.
NARROW = 1.1
DISAGREEMENT = 1.5
# Errors that differ by this share are the same number.
ROUNDING = 1e-9
# With fewer residual df than this, sigma squared is uncertain by over a quarter.
FEW_DF = 30


def answer(analysis: Analysis) -> Values:
    """The rows, the model, its error, the data in brief, and the warnings."""
    data, model, error = analysis.data, analysis.recommended, analysis.new_rows
    strongest = np.argsort(-np.abs(model.coef) * analysis.rows.scale)[: model.size]
    digits = 3 if error.high > NARROW * error.low else 4
    roots = np.sqrt([error.mse, error.low, error.high, data.y.var(ddof=1)])
    return {
        "strongest": listing((quote(data.names[j]) for j in strongest), NAMES_SHOWN),
        "kept": np.count_nonzero(model.coef[list(data.kept)]),
        "roots": [number(float(f"{root:.{digits}g}"), digits) for root in roots],
        "changes": _changes(data),
        "alarms": alarms(analysis),
    }


def _changes(data: Regression) -> list[str]:
    parts = []
    if data.gaps:
        rows = np.any(list(data.gaps.values()), axis=0).sum()
        parts.append(
            f"gaps in {count(len(data.gaps), 'numeric column')} ({count(rows, 'row')}) "
            "are imputed, with indicators, anew in every fold"
        )
    if with_level := len(data.with_na_level):
        parts.append(f"NA is a level in {count(with_level, 'text column')}")
    if data.without_target:
        parts.append(f"dropped {count(data.without_target, 'row')} with no target")
    if others := len(data.dropped_rows) - data.without_target:
        parts.append(f"dropped {count(others, 'row')} with gaps")
    if left_out := [quote(n) for n in data.dropped_columns if n != data.grouped_by]:
        parts.append(f"left out {listing(left_out, 3)}")
    return parts


def predictions(analysis: Analysis) -> Values:
    """The first rows of ``--predict``, if it was given."""
    if not (new := analysis.new):
        return {}
    table = tables(analysis)[PREDICTIONS]
    first = table.iloc[:ROWS_SHOWN, :4].itertuples(index=False)
    return {
        "filled": np.isnan(new.X[table["prediction"].notna()]).any(axis=1).sum(),
        "cautions": cautions(analysis, new, table),
        "rows": [[str(row), *values] for *values, row in first],
    }


def variables(analysis: Analysis) -> Values:
    """Every model's coefficients, with the recommended one first."""
    outcomes = analysis.outcomes.items()
    models = {name: o for name, o in outcomes if not isinstance(o.method, Fixed)}
    models |= {name: o for name, o in outcomes if o.size}
    return _coefficients(analysis, models)


def _coefficients(analysis: Analysis, models: dict[str, Any]) -> Values:
    """Predictors that some model uses, by their effects in the first, and so on."""
    slopes = np.array([model.coef for model in models.values()])
    levels = [model.intercept for model in models.values()]
    # Terms that cancel, as a timestamp's and the intercept do, need more digits.
    largest = np.abs(slopes * analysis.rows.x_means).max(axis=1)
    spare = np.log10(np.maximum(largest / np.sqrt(analysis.new_rows.mse), 1))
    digits = np.clip(np.ceil(spare) + 3, 4, 15).astype(int)
    rows = [["(intercept)", *map(number, levels, digits)]]
    for j in np.lexsort(-np.abs(slopes[::-1]) * analysis.rows.scale):
        if slopes[:, j].any():
            shown = np.where(slopes[:, j], slopes[:, j], np.nan)
            rows.append([analysis.data.names[j], *map(number, shown, digits)])
    return {"labels": list(models), "coefficients": rows}


def new_rows(analysis: Analysis) -> Values:
    """How the answer was reached, and the other methods beside it."""
    rows = [
        [name, str(o.size), o.cross_validated, o.cross_validated**0.5]
        for name, o in analysis.outcomes.items()
    ]
    return {"error": analysis.new_rows, "held": analysis.held_out, "rows": rows}


def restrictions(analysis: Analysis) -> Values:
    """The models that the user gave, if any, beside the unrestricted one."""
    if not analysis.request.restrictions:
        return {}
    table, fits = analysis.compare()
    n, models = len(analysis.data.y), {f"Model {i}": fit for i, fit in enumerate(fits)}
    criteria = table[["RAICc", "AICc", "BIC"]].map(
        lambda score: f"{score:.1f}" if np.isfinite(score) else "infinite"
    )
    cells = pd.concat([table[["Cp", "LOOCV"]] / n, criteria], axis=1).to_numpy()
    raicc = table["RAICc"].to_numpy()
    return _coefficients(analysis, models) | {
        "equations": [[label, fit.restrictions] for label, fit in models.items()],
        "scores": [
            [label, str(fit.n_free), fit.rss / n, *scores]
            for (label, fit), scores in zip(models.items(), cells, strict=True)
        ],
        "best": raicc.argmin() if np.isfinite(raicc).any() else None,
    }


def same_rows(analysis: Analysis) -> Values:
    """The errors for fresh responses at the rows of the table."""
    rows, far = [], []
    for name, o in analysis.outcomes.items():
        mc_se = o.mc_se if o.mc_se > ROUNDING * abs(o.same_rows) else 0
        rows.append([name, o.training, o.naive, o.same_rows, number(mc_se, 2)])
        if o.size and o.cross_validated > DISAGREEMENT * o.same_rows:
            far.append(quote(name))
    draws = sorted({o.draws for o in analysis.outcomes.values()} - {0})
    return {"rows": rows, "draws": draws, "far": far, "times": f"{DISAGREEMENT:g}"}


def risk_curves(analysis: Analysis) -> Values:
    """What each search minimized, at the sizes chosen and at some others."""
    paths = {name: o.curve for name, o in analysis.outcomes.items() if o.curve}
    errors = pd.DataFrame({k: pd.Series(c.error, c.sizes) for k, c in paths.items()})
    chosen = [analysis.outcomes[name].size for name in paths]
    smallest, largest = errors.index.min(), errors.index.max()
    sizes = np.arange(smallest, largest + 1)
    if largest > 2 * SIZES_LISTED:
        sizes = np.geomspace(max(smallest, 1), largest, SIZES_LISTED).round()
    listed = errors.reindex(sorted({smallest, *chosen, *map(int, sizes)}))
    rows = []
    for size, *values in listed.itertuples():
        pairs = zip(chosen, values, strict=True)
        rows.append([str(size), *("* " * (k == size) + number(v) for k, v in pairs)])
    return {"labels": list(paths), "rows": rows}


def noise(analysis: Analysis) -> Values:
    sigma2, method = analysis.noise
    rough = method != "given" and (method != "ols" or analysis.spare < FEW_DF)
    return {"sigma2": sigma2, "method": method, "df": analysis.spare, "rough": rough}


def assumptions(analysis: Analysis) -> Values:
    """The checks of the residuals, unless too little is left over."""
    checks = analysis.residuals.checks if analysis.residuals else []
    passed = [[c.assumption, c.finding] for c in checks if not c.failed]
    return {"checks": checks, "passed": passed, "fewest": FEWEST_SPARE}


def data_in_detail(analysis: Analysis) -> Values:
    data = analysis.data
    columns, rows = _by_reason(data.dropped_columns), _by_reason(data.dropped_rows)
    found = suspicions.dependences(analysis.rows)
    return {
        "columns": [[", ".join(map(quote, same)), why] for why, same in columns],
        "rows": [[_ranges(same), why] for why, same in rows],
        "relations": [[one.equation(data.names)] for one in found],
    }


def _by_reason(dropped: dict[Any, str]) -> list[tuple[str, pd.Index]]:
    reasons = pd.Series(dropped)
    return [(why, same.index) for why, same in reasons.groupby(reasons, sort=False)]


def _ranges(rows: pd.Index) -> str:
    spans = np.split(np.array(rows), np.flatnonzero(np.diff(rows) != 1) + 1)
    words = [f"{s[0]}-{s[-1]}" if len(s) > 2 else ", ".join(map(str, s)) for s in spans]
    return f"{'row' if len(rows) == 1 else 'rows'} {', '.join(words)}"
