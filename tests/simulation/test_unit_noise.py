import numpy as np
import pytest
from scipy import stats

from aftersearch.simulation.designs import unit_noise


@pytest.mark.parametrize(
    ("kind", "law"),
    [("gaussian", stats.norm()), ("t", stats.t(3)), ("skew-normal", stats.skewnorm(3))],
)
def test_it_is_the_standardized_law(kind, law, rng):
    draws = law.mean() + law.std() * unit_noise(kind, 100_000, rng)
    levels = np.linspace(0.02, 0.98, 25)
    below = (draws[:, None] < law.ppf(levels)).mean(axis=0)
    np.testing.assert_allclose(below, levels, atol=0.006)


def test_an_unknown_kind_is_refused(rng):
    with pytest.raises(ValueError, match="noise must be one of"):
        unit_noise("cauchy", 3, rng)
