"""The functions in single precision, against NumPy's in double precision."""

import numpy as np
import pytest

from stressrel.numerics import single


@pytest.mark.parametrize(
    ("rough", "exact", "highest", "error"),
    [(single.expm1, np.expm1, 88, 3e-6), (single.log1p, np.log1p, 1e38, 5e-7)],
)
def test_a_function_keeps_its_digits_over_the_whole_range(rough, exact, highest, error):
    x = single.rounded(np.append(np.geomspace(1e-37, highest, 50_000), np.linspace(0, 1, 50_000)))
    values = rough(x)
    assert values.dtype == np.float32
    np.testing.assert_allclose(values, exact(x.astype(float)), rtol=error, equal_nan=False)
