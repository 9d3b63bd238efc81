"""The warnings that would change a report's answer, each with its remedy."""

import shlex
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from aftersearch.analysis import clusters, suspicions
from aftersearch.analysis.compact import number_rows
from aftersearch.analysis.layout import number
from aftersearch.analysis.methods import Analysis
from aftersearch.analysis.request import FEWEST_GROUPS
from aftersearch.analysis.residuals import FEWEST_VALUES, LEVEL, independence
from aftersearch.analysis.time_order import Clock, find_clock, is_sorted
from aftersearch.fits.types import Positions
from aftersearch.tables.names import count, listing, quote, tidy
from aftersearch.tables.preparation import MOST_LOST, Regression

NAMES_SHOWN, RELATIONS_SHOWN, TERMS_SHOWN = 5, 2, 4


def alarms(analysis: Analysis) -> list[tuple[str, bool]]:
    """Each text, and whether it is a warning or only a remark. The gravest first."""
    together, labels = rows_together(analysis)
    # The test of curvature is fooled by large groups that it does not know of.
    curves = labels.max() + 1 > 0.8 * analysis.units
    return [
        *((text, True) for text in [*_of_the_values(analysis), *together]),
        *rows_in_time(analysis, labels),
        *((text, True) for text in _of_the_fit(analysis, curves)),
    ]


def _command(option: str, names: Iterable[str]) -> str:
    """An option with its values, as a shell would need them."""
    return shlex.join([option, *dict.fromkeys(map(tidy, names))])


def _of_the_values(analysis: Analysis) -> Iterator[str]:
    data, model = analysis.data, analysis.recommended
    target, miss = quote(data.target), np.sqrt(analysis.new_rows.mse)
    if codes := suspicions.missing_codes(data):
        places = [
            f"{code:.15g} in "
            + listing((f"{quote(n)} ({count(k, 'row')})" for n, k in where.items()), 2)
            for code, where in codes.items()
        ]
        words = " ".join(f"{code:.15g}" for code in codes)
        yield (
            f"A likely code for missing was taken as data: {listing(places, 2, '; ')}. "
            f"If it is one, this answer is wrong: rerun with --missing {words}"
        )
    formula = suspicions.near_formula(data, model.coef, miss)
    if formula:
        yield (
            f"{target} is nearly an exact function of "
            f"{listing((quote(data.names[j]) for j in formula), NAMES_SHOWN)}. If it "
            "was computed from them, or they from it, this error says nothing of "
            "prediction: use --drop."
        )
    monotone = suspicions.monotone_in_target(analysis.sample.X, data.y)
    if leaks := [data.terms[j].column for j in monotone if j not in formula]:
        yield (
            f"{listing(map(quote, dict.fromkeys(leaks)), NAMES_SHOWN)} is a monotone "
            f"function of {target}. If one was computed from the other, this error "
            f"says nothing of prediction: use {_command('--drop', leaks[:NAMES_SHOWN])}"
        )
    if len(values := np.unique(data.y)) == 2:
        fitted = model.intercept + data.X @ model.coef
        yield (
            f"The target is binary: {values[0]:g} or {values[1]:g}. This model is "
            f"linear, and {np.mean((fitted < values[0]) | (fitted > values[1])):.0%} "
            "of its fitted values lie outside that range. Its error holds, but for "
            "probabilities or classes use logistic regression."
        )
    if data.table.doubts:
        yield " ".join(data.table.doubts)
    if len(data.dropped_rows) > MOST_LOST * (len(data.y) + len(data.dropped_rows)):
        yield (
            f"{count(len(data.dropped_rows), 'row')} had gaps and were dropped. The "
            "answer holds only for new rows like those that are left."
        )


def rows_together(analysis: Analysis) -> tuple[list[str], Positions]:
    """Warnings of copies and clusters, and the groups once those are allowed for."""
    data, group, texts = analysis.data, analysis.group, []
    copies = clusters.copied_rows(data, group, np.sqrt(analysis.new_rows.mse))
    if len(copies):
        texts.append(
            f"The table has {count(len(copies), 'duplicate row')} (row "
            f"{listing(data.rows[copies], 3)}). A held-out row is easy to predict from "
            "its copy, so the error may be too low. Remove the copies, or give them "
            "one label in a column for --groups."
        )
    if found := clusters.repeated_identifier(data, group):
        texts.append(
            f"The identifier {quote(found.column)} repeats: {len(data.y):,} rows share "
            f"{found.levels:,} values. Such rows are seldom independent. "
            + _remedy(data, found)
        )
    # Each finding would otherwise be found again by the tests that follow.
    if found and found.levels >= FEWEST_GROUPS and found.levels < analysis.units:
        group = pd.factorize(data.columns[found.column], use_na_sentinel=False)[0]
    elif len(copies) and not analysis.grouped:
        group = number_rows(data.X, data.y)
    hat = analysis.examined_fit[0]
    others = clusters.clustered(data, hat, group) if analysis.residuals else []
    others = [
        cluster
        for cluster in others
        if (cluster.codes or cluster.levels >= FEWEST_GROUPS)
        and not (found and found.column == cluster.column)
    ]
    if others and others[0].codes:
        first, names = others[0], [c.column for c in others if c.codes][:NAMES_SHOWN]
        many = first.levels >= FEWEST_GROUPS and not analysis.grouped
        texts.append(
            f"The {first.levels:,} whole numbers of {quote(first.column)} get one "
            f"slope, but as categories they explain {first.share:.0%} of the residual "
            f"variance. Use {_command('--categorical', names)}"
            + f" or, if new rows will bring new ones, {_command('--groups', names[:1])}"
            * many
        )
    elif others:
        texts.append(
            f"The residuals cluster by {quote(others[0].column)}: its "
            f"{others[0].levels:,} values explain {others[0].share:.0%} of their "
            "variance, as if each were a patient or site. " + _remedy(data, others[0])
        )
    return texts, group


def _remedy(data: Regression, found: clusters.Cluster) -> str:
    if found.levels < FEWEST_GROUPS:
        return f"To adjust for so few, use {_command('--categorical', [found.column])}"
    grouping = _command("--groups", [found.column])
    return f"For new ones the error may be far too low: rerun with {grouping}"


def rows_in_time(analysis: Analysis, group: Positions) -> Iterator[tuple[str, bool]]:
    """The error at the latest rows, if they are in order. Dependence is an alarm."""
    data, hat = analysis.data, analysis.examined_fit[0]

    def dependence(clock: Clock) -> str:
        order = np.argsort(clock.times, kind="stable")
        if not analysis.residuals or (not clock.column and is_sorted(data.y)):
            return ""
        # Another order than the file's is a second chance of a false alarm.
        level = LEVEL if clock.sorts_the_file else LEVEL / 5
        check = independence(hat, data.y, order, group, level)
        return check.finding if check.failed else ""

    clock = find_clock(data)
    finding = dependence(clock) if clock else ""
    if clock and (finding or clock.sorts_the_file):
        opening = f"The rows follow each other in time, by {quote(clock.column)}"
        opening += f", and are not independent: {finding}. The" if finding else ". The"
    elif finding := dependence(clock := Clock("", np.arange(len(data.y), dtype=float))):
        units = "groups" if analysis.grouped else "rows"
        opening = f"The {units} are not independent: {finding}. "
        if not analysis.grouped:
            opening += "If they come in groups, name those with --groups. "
        opening += "If they are in order of time, the"
    else:
        return
    latest = clock.latest
    miss = np.sqrt(np.mean((data.y[latest] - analysis.rule(~latest, latest)) ** 2))
    yield (
        f"{opening} error above and its interval do not apply to the future. Fitted to "
        f"the earlier {np.sum(~latest):,} rows, the model misses the latest "
        f"{latest.sum():,} by {number(float(f'{miss:.3g}'), 3)}.",
        bool(finding),
    )


def _of_the_fit(analysis: Analysis, curves: bool) -> Iterator[str]:
    data, residuals = analysis.data, analysis.residuals
    if analysis.new_rows.mse >= data.y.var(ddof=1):
        yield "The model predicts new rows no better than the target's mean does."
    if analysis.held_out and len(np.unique(data.y)) >= FEWEST_VALUES:
        worst, share = suspicions.far_rows(analysis.held_out.losses)
        if len(worst):
            rows = f"{'row' if len(worst) == 1 else 'rows'} {listing(data.rows[worst])}"
            yield (
                f"{share:.0%} of the squared error at held-out rows comes from {rows} "
                "of the file. Check for a slip there; the interval is rough."
            )
    if curves and residuals and (curve := residuals.checks[-1]).failed:
        yield f"The relation is curved: {curve.finding}. {curve.consequence}"
    if found := suspicions.dependences(analysis.rows):
        equations = [one.equation(data.names, TERMS_SHOWN) for one in found]
        yield (
            f"Some columns are dependent: {listing(equations, RELATIONS_SHOWN, '; ')}. "
            "Their separate coefficients are arbitrary; the predictions are not."
        )
