"""`fit`, beside linear algebra and `curve_fit`."""

import infimum
import numpy as np
import pytest
from scipy.optimize import Bounds, curve_fit

T = np.linspace(0, 2, 9)
Y = 2 + 3 * T + np.random.default_rng(1).normal(0, 0.1, T.size)


def line(t, a, b):
    return a + b * t


@pytest.mark.parametrize("sigma", [None, 0.5, 1 + T, np.diag(1 + T) + 0.3])
def test_a_line_is_that_of_linear_algebra(sigma):
    result = infimum.fit(line, list(T), list(Y), sigma=sigma)
    covariance = sigma if np.ndim(sigma) == 2 else np.eye(T.size) * (1 if sigma is None else sigma)
    weights = np.linalg.inv(covariance if np.ndim(sigma) == 2 else covariance**2)
    design = np.column_stack([np.ones(T.size), T])
    best = np.linalg.solve(design.T @ weights @ design, design.T @ weights @ Y)
    residuals = design @ best - Y
    assert result.success and result.variables == ["a", "b"]
    assert result.x == pytest.approx(best)
    assert result.x == pytest.approx(curve_fit(line, T, Y, sigma=sigma)[0])
    assert result.fun == pytest.approx(residuals @ weights @ residuals)


@pytest.mark.parametrize(
    ("bounds", "corner", "has_note"),
    [
        ([(0, 1), (1.5, 2)], [1, 2], True),
        (([0, 1], [1.5, 2]), [1.5, 2], True),
        ([(0, 1), (0, 2)], [1, 2], False),
        (((0, 0), (1, 2)), [1, 2], True),
        (([0, 0], [np.inf, 2]), [pytest.approx(np.mean(Y - 2 * T)), 2], False),
        (((0, 0), (1, 1)), [1, 1], False),
        ([(0, 0), (1, 1)], [1, 1], True),
        ((0, 1), [1, 1], False),
        ((0, [1, 2]), [1, 2], False),
        (Bounds([0, 1], [1.5, 2]), [1.5, 2], False),
        (Bounds(0, 1), [1, 1], False),
    ],
)
def test_forms_of_bounds(bounds, corner, has_note):
    result = infimum.fit(line, T, Y, bounds)
    assert result.x.tolist() == corner and bool(result.notes) == has_note


@pytest.mark.parametrize(
    "bounds", [[[0, 1], [1.5, 2]], ((0, 1), (1.5, 2)), np.array([[0, 1], [2, 3]])]
)
def test_two_by_two_bounds_are_not_guessed(bounds):
    with pytest.raises(ValueError, match="a pair for each parameter or"):
        infimum.fit(line, T, Y, bounds)


def test_several_predictors_and_exact_data():
    def plane(x, *c):
        return c[0] * x[0] + c[1] * x[1] + c[2]

    x = np.array([[0, 1, 0, 1], [0, 0, 1, 1]])
    result = infimum.fit(plane, x, ["0.1", "0.3", "0.4", "0.6"], ([-1] * 3, [1] * 3))
    assert 0 in result.minimum and ["0.2", "0.3", "0.1"] in result.minimizers[0]


@pytest.mark.parametrize(
    ("ydata", "options", "words"),
    [
        (Y[1:], {}, "shape"),
        (Y[:, None], {}, "shape"),
        (np.where(T > 1, np.nan, Y), {}, "NaN"),
        (np.ma.masked_greater(Y, 5), {}, "masked"),
        (Y, {"sigma": T}, "above 0"),
        (Y, {"sigma": [1, 2]}, "9 points"),
    ],
)
def test_bad_data_are_refused(ydata, options, words):
    with pytest.raises(ValueError, match=words):
        infimum.fit(line, T, ydata, **options)
