import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import sem

from aftersearch.simulation.estimates import (
    as_estimate,
    average,
    controlled,
    slope,
    variance,
)


def test_differences_are_paired(rng):
    a = rng.standard_normal((50, 3))
    b = a + 0.01 * rng.standard_normal((50, 3))
    assert_allclose((average(a) - average(b)).se, sem(a - b))
    assert_allclose((np.arange(3) - 2 * average(a))[1:].se, 2 * sem(a)[1:])
    assert_allclose(average(a).mean().se, sem(a.mean(axis=1)))


def test_runs_of_different_lengths_are_independent(rng):
    a, b = rng.standard_normal(50), rng.standard_normal(70)
    both = as_estimate([average(a), average(b), 3.0])
    assert_allclose(both.se, [sem(a), sem(b), 0])
    assert_allclose(both.sum().se, np.hypot(sem(a), sem(b)))


@pytest.mark.parametrize(
    "statistic",
    [
        lambda x: average(x[:, 0]) / average(x[:, 1]),
        lambda x: (variance(x[:, 0]) ** 0.5).log(),
        lambda x: abs(1 / -average(x[:, 2])),
        lambda x: slope([0, 1, 3], average(x).log()),
    ],
)
def test_delta_method_agrees_with_the_jackknife(statistic, rng):
    x = rng.gamma(5, size=(400, 1)) + rng.gamma(5, size=(400, 3))
    left_out = [statistic(np.delete(x, i, axis=0)).value for i in range(400)]
    assert_allclose(statistic(x).se, np.sqrt(399) * np.std(left_out), rtol=0.03)


def test_values_and_format():
    assert variance([1, 2, 6]).value == pytest.approx(7)
    assert slope([1, 2, 3], [5, 3, 1]).value == -2
    assert f"{average([-1, -3]):.1f}" == "−2.0 ± 1.0"
    with pytest.raises(ValueError, match="at least 2"):
        average([1])


def test_controls_remove_their_own_part_only(rng):
    controls = rng.standard_normal((50, 2))
    np.testing.assert_allclose(controlled(3 + controls @ [5, -2], controls), 3)
    pairs = [5.0, -1.0] + np.outer(controls[:, 0], [2, 3])
    np.testing.assert_allclose(controlled(pairs, controls[:, 0]), [[5, -1]] * 50)
