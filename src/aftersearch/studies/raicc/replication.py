"""A batch of replications of all the configurations that share a design and its size.

They share their random numbers too, so one QR factorization serves every example and
signal level with the same covariance. Fits are held as coordinates in its basis Q.
Arrays have the replications on their first axis, which has length one for a fixed X.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, eigh, lapack

from aftersearch.fits.inputs.equations import EquationReader
from aftersearch.fits.restrictions import nested_candidates, restriction_subsets, solve
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.criteria import all_criteria
from aftersearch.risk.folds import assign_folds
from aftersearch.simulation.r_streams import RStream
from aftersearch.simulation.runner import stream
from aftersearch.studies.raicc.paths import nested_scores
from aftersearch.studies.raicc.settings import (
    ALL_SUBSETS,
    FOLDS,
    HEAD,
    RESTRICTIONS,
    SELECTORS,
    SIGNAL_TO_NOISE,
    Configuration,
    covariance,
)

# In replication r the authors seed the noise with r, and add these for X and the folds.
DESIGN_SEEDS, FOLD_SEEDS = 1000, 2000
QR_BLOCK = 32


class Factors(NamedTuple):
    """``X = Qt.T @ R``, and the square root of the covariance of its rows."""

    Qt: Array
    R: Array
    root: Array


def run_batch(
    group: Sequence[Configuration],
    seed: int | None,
    label: str,
    count: int,
    _: np.random.Generator,
    batch: int,
) -> dict[str, Array]:
    """Each selector's losses and size, by replication and configuration.

    Each data set has its own stream, so that the batches do not affect results.
    """
    numbers = range((batch - 1) * count + 1, batch * count + 1)
    n, p, random = group[0].n, group[0].p, group[0].design == "random"
    draws = (_draw(n, p * random, seed, label, number) for number in numbers)
    noise, folds, Z = map(np.array, zip(*draws, strict=True))

    sharing = defaultdict(list)
    for place, c in enumerate(group):
        sharing[c.rho, c.two_blocks].append(place)
    results = np.empty((3, count, len(group), len(SELECTORS)))
    design_loss = np.zeros((count, 1, 1))
    for shape, places in sharing.items():
        factors = _factorize(Z, *shape) if random else _fixed(n, p, *shape, seed)
        if random and places[0] == 0:
            design_loss[:, 0, 0] = _design_loss(factors, *shape)
        alike = [group[i] for i in places]
        results[:, :, places] = _select(alike, factors, noise, folds)
    rmse, kl, size = results
    return {
        "rmse": rmse,
        "logkl": np.log(kl + design_loss),
        "size": size,
        "logkl_response": np.log(kl),
    }


def _select(
    group: Sequence[Configuration], factors: Factors, noise: Array, folds: Positions
) -> Array:
    """RMSE, the response's part of the KL loss, and size, for one covariance."""
    Qt, R, root = factors
    _, p, n = Qt.shape
    truth = np.array([c.beta for c in group]) @ R.mT
    mu = truth @ Qt
    ratios = np.array([SIGNAL_TO_NOISE[c.signal] for c in group])
    sigma2 = (mu.var(axis=2, ddof=1) / ratios)[..., None]
    Y = mu + np.sqrt(sigma2) * noise[:, None]
    nested = nested_scores(Qt[:, None], np.array([p]), Y, folds)[..., 0, :]

    fits = np.empty((*Y.shape[:2], len(SELECTORS), p))
    rss, size = np.empty((2, *fits.shape[:3]))
    for example in dict.fromkeys(c.example for c in group):
        rows = np.flatnonzero([c.example == example for c in group])
        found = _choose(example, factors, Y[:, rows], folds, nested[:, :, rows])
        fits[:, rows], rss[:, rows], size[:, rows] = found

    errors = (fits - truth[:, :, None]).reshape(len(Y), -1, p).mT
    if group[0].design == "random":
        errors = np.sqrt(n) * (root @ _solve(R, errors))
    loss = (errors**2).sum(axis=1).reshape(size.shape) / n
    ratio = rss / n / sigma2
    kl = n * (np.log(ratio) + (loss / sigma2 + 1) / ratio - 1)
    return np.array([np.sqrt(loss), kl, size])


def _choose(
    example: str, factors: Factors, Y: Array, folds: Positions, scores: Array
) -> tuple[Array, Array, Positions]:
    """The fit, RSS and size that each selector chooses, given the nested scores."""
    _, p, n = factors.Qt.shape
    sizes, full_variance = np.arange(p + 1), scores[0, ..., -1:] / (n - p)
    if example in RESTRICTIONS:
        # These replace the nested models that lie within the first six columns.
        general, k, bases = _general(example, factors, Y, folds)
        scores = np.concatenate([general, scores[..., HEAD + 1 :]], axis=3)
        sizes = np.concatenate([k, sizes[HEAD + 1 :]])
    values = all_criteria(scores[0], n, sizes, full_variance)
    values |= {"LOOCV": scores[1], "10FCV": scores[2]}
    chosen = np.stack([values[name].argmin(axis=2) for name in SELECTORS], axis=2)

    Z = Y @ factors.Qt.mT
    fits = Z[:, :, None] * (np.arange(p) < sizes[chosen][..., None])
    if example in RESTRICTIONS:
        # A general candidate's fit is the projection on its span in those columns.
        hats = np.broadcast_to(bases @ bases.mT, (len(Y), len(k), HEAD, HEAD))
        data_set, response, selector = np.nonzero(chosen < len(k))
        hat = hats[data_set, chosen[data_set, response, selector]]
        head = Z[data_set, response, :HEAD]
        fits[data_set, response, selector, :HEAD] = np.vecdot(hat, head[:, None])
    return fits, np.take_along_axis(scores[0], chosen, axis=2), sizes[chosen]


def _general(
    example: str, factors: Factors, Y: Array, folds: Positions
) -> tuple[Array, Positions, Array]:
    """Scores, sizes and bases of the candidates that restrict the first six slopes."""
    spans, sizes = _spans(example)
    bases = np.linalg.qr(factors.R[:, None, :HEAD, :HEAD] @ spans)[0]
    bases *= np.arange(HEAD) < sizes[:, None, None]
    scores = nested_scores(bases.mT @ factors.Qt[:, None, :HEAD], sizes, Y, folds)
    return scores[..., np.arange(len(sizes)), sizes], sizes, bases


@lru_cache
def _spans(example: str) -> tuple[Array, Positions]:
    """For each candidate, a matrix whose first k columns span its slopes, and k."""
    if example in ALL_SUBSETS:
        candidates = restriction_subsets(RESTRICTIONS[example])
    else:
        candidates = nested_candidates(restrictions=RESTRICTIONS[example])
    reader = EquationReader([f"x{j + 1}" for j in range(HEAD)])
    spans, sizes = np.zeros((len(candidates), HEAD, HEAD)), []
    for span, candidate in zip(spans, candidates, strict=True):
        found = solve(candidate, reader)
        sizes.append(k := len(found.free))
        span[found.free, :k], span[found.tied, :k] = np.eye(k), found.ties
    return spans, np.array(sizes)


def _draw(
    n: int, p: int, seed: int | None, label: str, number: int
) -> tuple[Array, Positions, Array]:
    """A replication's noise, its folds, and p columns of white noise, as rows."""
    if seed is None:
        Z = _authors_design(n, p, number) if p else np.empty((0, n))
        return *_authors_noise_and_folds(n, number), Z
    rng = stream(seed, label, number)
    noise, fold = rng.standard_normal(n), assign_folds(n, FOLDS, rng)
    return noise, fold, rng.standard_normal((p, n))


# The authors use the same noise and folds for every design with n rows.
@lru_cache(maxsize=2000)
def _authors_noise_and_folds(n: int, number: int) -> tuple[Array, Positions]:
    fold = RStream(FOLD_SEEDS + number).permutation(np.arange(n) % FOLDS)
    return RStream(number).normal(n), fold


def _authors_design(n: int, p: int, number: int) -> Array:
    return RStream(DESIGN_SEEDS + number).normal(n * p).reshape(p, n)


@lru_cache(maxsize=2)
def _fixed(n: int, p: int, rho: float, two_blocks: bool, seed: int | None) -> Factors:
    if seed is None:
        Z = _authors_design(n, p, 1)
    else:
        Z = stream(seed, f"fixed X, {n} by {p}").standard_normal((p, n))
    return _factorize(Z[None], rho, two_blocks)


def _factorize(Z: Array, rho: float, two_blocks: bool) -> Factors:
    root = _root(Z.shape[1], rho, two_blocks)
    Qt, R, p = root @ Z, np.empty((len(Z), *root.shape)), len(root)
    for i, Xt in enumerate(Qt):
        # Quicker than scipy's qr. Q = X / R is accurate, as X is far from singular.
        R[i] = np.triu(lapack.dgeqrt(min(QR_BLOCK, p), Xt.T)[0][:p])
        Qt[i] = blas.dtrsm(
            1.0, R[i].T, Xt.T, side=1, lower=1, trans_a=1, overwrite_b=1
        ).T
    return Factors(Qt, R, root)


def _solve(R: Array, right: Array, transposed: bool = False) -> Array:
    pairs = zip(R, np.broadcast_to(right, (len(R), *right.shape[-2:])), strict=True)
    return np.array([blas.dtrsm(1.0, *pair, trans_a=transposed) for pair in pairs])


@lru_cache(maxsize=6)
def _root(p: int, rho: float, two_blocks: bool) -> Array:
    """The symmetric root. Another root would give the same law, but a different X."""
    values, vectors = eigh(covariance(p, rho, two_blocks), driver="evd")
    return (vectors * np.sqrt(values)) @ vectors.T


def _design_loss(factors: Factors, rho: float, two_blocks: bool) -> Array:
    """The KL loss of estimating the rows' covariance, the same for every covariance."""
    _, p, n = factors.Qt.shape
    whitened = _solve(factors.R, factors.root, transposed=True)
    log_ratio = np.log(factors.R.diagonal(axis1=1, axis2=2) ** 2 / n).sum(axis=1)
    # Each column but the first of a block has this variance, given those before it.
    log_ratio -= (p - 1 - (two_blocks and p > HEAD)) * np.log(1 - rho**2)
    return n * (log_ratio + n * (whitened**2).sum(axis=(1, 2)) - p)
