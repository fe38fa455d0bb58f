"""`Interval`, against mpmath and exact fractions."""

import copy
import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from infimum import Interval
from scipy import special

UNARY = {
    **{getattr(np, name): getattr(mpmath, name) for name in ("sqrt", "exp", "expm1", "log1p")},
    **{getattr(np, name): getattr(mpmath, name) for name in ("log", "log10", "floor", "ceil")},
    **{getattr(np, name): getattr(mpmath, name) for name in ("sin", "cos", "tan", "sign")},
    **{getattr(np, name): getattr(mpmath, name) for name in ("sinh", "cosh", "tanh")},
    **{getattr(np, f"arc{name}"): getattr(mpmath, f"a{name}") for name in ("sin", "cos", "tan")},
    **{getattr(np, f"arc{name}"): getattr(mpmath, f"a{name}") for name in ("sinh", "cosh", "tanh")},
    **{getattr(special, name): getattr(mpmath, name) for name in ("erf", "erfc", "gamma")},
    special.digamma: mpmath.digamma,
    special.gammaln: lambda x: mpmath.log(abs(mpmath.gamma(x))),
    special.expit: mpmath.sigmoid,
    special.ndtr: mpmath.ncdf,
    np.round: mpmath.nint,
    np.cbrt: lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x)),
    np.log2: lambda x: mpmath.log(x, 2),
    np.exp2: lambda x: 2**x,
    np.square: lambda x: x * x,
    np.reciprocal: lambda x: 1 / x,
    np.rint: mpmath.nint,
    np.trunc: lambda x: mpmath.mpf(int(x)),
    np.abs: abs,
    np.negative: operator.neg,
    np.deg2rad: mpmath.radians,
    np.rad2deg: mpmath.degrees,
    np.sinc: mpmath.sincpi,
}
BINARY = {
    **{op: op for op in (operator.add, operator.sub, operator.mul, operator.truediv, operator.pow)},
    np.subtract: operator.sub,
    np.arctan2: mpmath.atan2,
    np.hypot: mpmath.hypot,
    np.minimum: min,
    np.maximum: max,
}


@pytest.mark.parametrize(
    ("function", "truth"), [*UNARY.items(), *BINARY.items()], ids=lambda one: one.__name__
)
def test_functions_hold_their_values_tightly(function, truth):
    random, defined = np.random.default_rng(0), 0
    for point in random.uniform(-3, 3, (30, 1 + (function in BINARY))):
        with mpmath.workdps(60):
            value = truth(*map(mpmath.mpf, point))
        wide = function(*(Interval(x - random.random(), x + random.random()) for x in point))
        narrow = function(*map(Interval, point))
        if isinstance(value, mpmath.mpc):
            assert narrow.is_empty
            continue
        defined += 1
        assert narrow.lower <= value <= narrow.upper and wide.lower <= value <= wide.upper
        assert narrow.width <= 1e-12 * (1 + abs(value))
    assert defined > 3


@pytest.mark.parametrize(
    "value", ["0.1", "-1/3", Decimal("1e-400"), Fraction(10**400), 2**53 + 1, "1e-99999999"]
)
def test_a_number_that_is_no_float_lies_between_two(value):
    lower, upper = Interval(value)
    assert upper == math.nextafter(lower, math.inf)
    assert lower < (Decimal(value) if value == "1e-99999999" else Fraction(value)) < upper


def test_construction():
    assert tuple(Interval(0.1)) == (0.1, 0.1) and Interval(np.float32(0.5)) == 0.5
    assert Interval("[0.1, 2]") == Interval("0.1", 2) == Interval(Interval("0.1"), 2)
    assert Interval(-math.inf, math.inf) == Interval.ENTIRE and math.inf not in Interval.ENTIRE
    for ends in (2, 1), (math.nan,), (math.inf,), (0, math.nan), ("x",), ("1/3", 1 / 3):
        with pytest.raises(ValueError, match="number"):
            Interval(*ends)


def test_powers_and_edges():
    assert Interval(-2, 1) ** 2 == np.square(Interval(-2, 1)) == Interval(0, 4)
    assert Interval(-2) ** 3 == -8 and 1 / Interval(-1, 1) == Interval.ENTIRE
    assert Interval(-2) ** Interval(1.5, 2.5) == 4 and 1 in 0 ** Interval(-1, 1)
    assert Interval(-8, 4) in np.power(-2, Interval(2, 3))
    assert np.log(Interval(-2, -1)).is_empty and (Interval.EMPTY * 0).is_empty
    assert np.hypot(Interval(-3, 3), 4) == Interval(4, 5)
    assert Interval(1, 2) - Interval(1, 2) == Interval(-1, 1)
    assert (Interval(0, 2) & Interval(1, 3), Interval(0, 1) | 3) == (Interval(1, 2), Interval(0, 3))


def test_arrays_of_intervals():
    x = np.array([Interval(0, 1), Interval(2, 3)])
    assert x.shape == (2,) and np.sum(x) == x @ [1, 1] == Interval(2, 4)
    assert list(np.array([1.0, 2.0]) * Interval(1, 2)) == [Interval(1, 2), Interval(2, 4)]
    assert 1 in np.exp(x)[0] and np.float64(2) * x[1] == Interval(4, 6)
    assert np.clip(Interval(-5, 1), 0, 2) == Interval(0, 1)


def test_a_comparison_answers_for_all_members_or_not_at_all():
    x = Interval(1, 2)
    assert x < 3 and x <= 2 and not x > 2 and x != 0 and np.float64(0) < x and x < Interval(3, 4)
    assert Interval(0.1) > Fraction(1, 10) and Interval(0.1) != Decimal("0.1")
    for undecided in (
        lambda: x < 2,
        lambda: x >= 1.5,
        lambda: x == 1,
        lambda: x != 1.5,
        lambda: max(x, Interval(0, 3)),
        lambda: np.less(x, 1.5),
        lambda: bool(x - 1),
        lambda: Interval.EMPTY < 0,
    ):
        with pytest.raises(ValueError, match="members"):
            undecided()
    with pytest.raises(TypeError, match="NumPy"):
        math.sin(x)


def test_text_and_copies():
    third = Interval(1) / 3
    assert f"{third:.3}" == "[0.333, 0.334]" and str(Interval.EMPTY) == "[empty]"
    for x in third, Interval.EMPTY:
        assert eval(repr(x)) == pickle.loads(pickle.dumps(x)) == copy.deepcopy(x) == x
    assert len({Interval(1), 1, Interval(1, 2), Interval(1, 2)}) == 2
