import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from aftersearch.fits.solvers import vectors

# Every remainder of the blocks of four rows, and of the processor's vectors.
each_count = pytest.mark.parametrize("k", range(10))
LENGTHS = [1, 7, 32, 45, 101]


@each_count
def test_only_the_first_rows_are_read_or_written(k, rng):
    for n in LENGTHS:
        M, v = rng.standard_normal((12, n)), rng.standard_normal(n)
        M[k:], products, left = np.nan, np.full(12, np.inf), v.copy()
        vectors.multiply(M, k, v, products)
        assert_allclose(products[:k], M[:k] @ v, atol=1e-13)
        assert np.isposinf(products[k:]).all()
        vectors.subtract(left, products, M, k)
        assert_allclose(left, v - products[:k] @ M[:k], atol=1e-12)


@each_count
def test_equal_rows_have_equal_products(k, rng):
    for n in LENGTHS:
        x, v = rng.standard_normal((2, n))
        products = np.empty(k + 2)
        vectors.multiply(np.tile(x, (k + 2, 1)), k + 2, v, products)
        assert_array_equal(products, products[0])


@each_count
def test_orthogonalize_splits_a_vector(k, rng):
    Q = np.linalg.qr(rng.standard_normal((15, 15)))[0]
    weights, v = np.full(15, np.nan), np.arange(15.0) @ Q
    length = vectors.orthogonalize(Q, k, v, weights)
    assert_allclose(weights[:k], np.arange(k), atol=1e-13)
    assert_allclose(v, np.arange(k, 15) @ Q[k:], atol=1e-13)
    assert length == pytest.approx(np.linalg.norm(np.arange(k, 15)))


@each_count
@pytest.mark.parametrize("few", [0, 1, 4, 9])
def test_products_and_residuals_of_a_few_vectors(k, few, rng):
    for n in LENGTHS:
        M, V = rng.standard_normal((k, n)), rng.standard_normal((few, n))
        y, slopes = rng.standard_normal(n), rng.standard_normal((few, k))
        assert_allclose(vectors.products(V, M), V @ M.T, atol=1e-13)
        assert_allclose(vectors.residuals(y, slopes, M), y - slopes @ M, atol=1e-13)
