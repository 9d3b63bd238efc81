import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import null_space, sqrtm

from aftersearch import nested_candidates, restriction_subsets
from aftersearch.fits.inputs.equations import EquationReader
from aftersearch.risk.criteria import all_criteria
from aftersearch.simulation.r_streams import RStream
from aftersearch.studies import raicc
from aftersearch.studies.raicc import settings, simulation


def spans(c):
    """A basis for the slopes of each candidate."""
    if c.example.startswith("VS"):
        candidates = nested_candidates(c.p)
    elif c.example in settings.ALL_SUBSETS:
        candidates = restriction_subsets(settings.RESTRICTIONS[c.example])
    else:
        zeros = [f"x{j} = 0" for j in range(7, c.p + 1)]
        released = [*settings.RESTRICTIONS[c.example], *zeros]
        candidates = nested_candidates(restrictions=released)
    reader = EquationReader([f"x{j + 1}" for j in range(c.p)])
    for text in candidates:
        forms = [] if text == "unrestricted" else reader.read(text)
        R = [[float(form.get(j, 0)) for j in range(c.p)] for form, _ in forms]
        yield null_space(np.array([*R, [0.0] * c.p]))


def slow_replication(c, number):
    """Every candidate and every fold refitted, and the losses by their definitions."""
    n, p, random = c.n, c.p, c.design == "random"
    Sigma = settings.covariance(p, c.rho, c.two_blocks)
    Z = RStream(1000 + (number if random else 1)).normal(n * p)
    X = Z.reshape((n, p), order="F") @ sqrtm(Sigma)
    sigma2 = np.var(X @ c.beta, ddof=1) / settings.SIGNAL_TO_NOISE[c.signal]
    y = X @ c.beta + np.sqrt(sigma2) * RStream(number).normal(n)
    tenfold = RStream(2000 + number).permutation(np.arange(n) % 10)

    def fit(span, rows):
        return span @ np.linalg.lstsq(X[rows] @ span, y[rows])[0]

    def cv(span, fold):
        masks = np.unique(fold)[:, None] == fold
        if span.shape[1] > n - masks.sum(axis=1).max():
            return np.inf
        return sum(np.sum((y[out] - X[out] @ fit(span, ~out)) ** 2) for out in masks)

    models = list(spans(c))
    coefs = np.array([fit(span, slice(None)) for span in models])
    k = np.array([span.shape[1] for span in models])
    rss = ((y - coefs @ X.T) ** 2).sum(axis=1)
    values = all_criteria(rss, n, k, rss[k.argmax()] / (n - p))
    values["10FCV"] = [cv(span, tenfold) for span in models]
    values["LOOCV"] = [cv(span, np.arange(n)) for span in models]
    best = [np.argmin(values[name]) for name in raicc.SELECTORS]
    S, d, v = X.T @ X / n, coefs[best] - c.beta, rss[best] / n
    loss = ((d @ (Sigma if random else S)) * d).sum(axis=1)
    kl = n * (np.log(v / sigma2) + (loss + sigma2) / v - 1)
    if random:
        ratio = np.linalg.solve(S, Sigma)
        kl += n * (np.trace(ratio) - np.linalg.slogdet(ratio)[1] - p)
    return np.column_stack([np.sqrt(loss), np.log(kl), k[best], p - k[best]])


@pytest.mark.parametrize(
    "fields",
    [
        ("VS-Ex1", "fixed", 13, 12, 0.0, "medium"),
        ("VS-Ex2", "random", 23, 22, 0.9, "high"),
        ("VS-Ex2", "random", 12, 6, 0.5, "high"),
        ("VS-Ex3", "random", 21, 12, 0.5, "low"),
        ("GR-Ex2", "random", 12, 6, 0.5, "high"),
        ("GR-Ex3", "fixed", 10, 6, 0.9, "low"),
        ("GR-Ex5", "fixed", 15, 14, 0.5, "high"),
        ("GR-Ex6", "random", 15, 9, 0.0, "medium"),
    ],
)
def test_agrees_with_refitting_everything(fields):
    c = raicc.Configuration(*fields)
    runs = raicc.simulate(**vars(c), replications=2, jobs=1).query("replication == 2")
    assert tuple(runs["criterion"]) == raicc.SELECTORS
    metrics = runs[["rmse", "logkl", "size", "restrictions"]]
    assert_allclose(metrics, slow_replication(c, 2), rtol=1e-7)


def test_matches_the_first_row_of_figure_1():
    row = raicc.FIGURES[1][0]
    runs = raicc.simulate_many([row], 1000, jobs=1)
    table = raicc.compare_means(runs)
    assert len(table) == 30 and table["same"].all()
    assert_allclose(table["ours"][:10], runs[row]["rmse"].mean(axis=0))
    assert raicc.p_value_text(runs[row], "rmse") == "4e-13"
    runs[row]["rmse"] += 0.011
    assert list(raicc.compare_means(runs)["same"]) == [False] * 10 + [True] * 20


@pytest.mark.parametrize("seed", [None, 3])
def test_batches_change_nothing(seed, monkeypatch):
    rows = raicc.rows_of(3, 4, 7, n=40, signal="low")
    together = raicc.simulate_many(rows, 7, seed=seed, jobs=1)
    monkeypatch.setattr(simulation, "BATCH_SETS", 3)
    apart = raicc.simulate_many(rows, 7, seed=seed, jobs=1)
    for row in rows:
        for name, values in together[row].items():
            assert values.shape == (7, 10)
            assert_allclose(apart[row][name], values)


def test_the_loss_of_the_design_is_common_to_all_selectors():
    rows = raicc.FIGURES[3][0], raicc.FIGURES[7][0]
    random, fixed = raicc.simulate_many(rows, 4, seed=0, jobs=1).values()
    rest = np.exp(random["logkl"]) - np.exp(random["logkl_response"])
    assert (rest > 0).all()
    assert_allclose(rest, np.tile(rest[:, :1], 10))
    assert_allclose(fixed["logkl"], fixed["logkl_response"])


@pytest.mark.parametrize("example", settings.EXAMPLES)
def test_true_size_is_that_of_the_smallest_correct_candidate(example):
    p = 6 if example in settings.ALL_SUBSETS else 8
    c = raicc.Configuration(example, "fixed", 10, p, 0.5, "low")
    correct = [N.shape[1] for N in spans(c) if np.allclose(N @ N.T @ c.beta, c.beta)]
    assert c.true_size == min(correct)


@pytest.mark.parametrize("figures", [(1, 2, 4), (5, 6, 8)])
def test_sharing_work_changes_nothing_and_the_seed_does(figures):
    group = [c for f in figures for c in raicc.FIGURES[f] if c.n == 40]
    together = raicc.simulate_many(group, 3, seed=5, jobs=1)
    for c in group:
        alone = raicc.simulate_many([c], 3, seed=5, jobs=1)[c]
        assert_allclose(alone["logkl"], together[c]["logkl"])
    other = raicc.simulate_many([c], 3, seed=6, jobs=1)[c]
    assert not np.isclose(other["rmse"], alone["rmse"]).any()


def test_the_grid_holds_every_published_configuration():
    grid = set(raicc.configurations())
    assert len(grid) == 1080
    for table in (raicc.published_means(), raicc.published_p_values()):
        for row in table.itertuples():
            assert row.configuration in grid & set(raicc.FIGURES[row.figure])


@pytest.mark.parametrize(
    ("example", "options", "message"),
    [
        ("VS-Ex4", {}, "example must be one of"),
        ("VS-Ex1", {"p": 40}, "p must be from 6 to 39"),
        ("GR-Ex1", {"p": 12}, "p must be 6"),
        ("VS-Ex1", {"n": 10**6}, "n must be from 10 to 5000"),
        ("VS-Ex1", {"rho": 1}, "rho must be"),
        ("VS-Ex1", {"signal": "loud"}, "signal must be"),
        ("VS-Ex1", {"design": "mixed"}, "design must be"),
        ("VS-Ex1", {"replications": 0}, "replications must be"),
        ("VS-Ex1", {"seed": -1}, "seed must be"),
    ],
)
def test_bad_arguments(example, options, message):
    with pytest.raises(ValueError, match=message):
        raicc.simulate(example, **options)
