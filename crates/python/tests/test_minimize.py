"""`minimize` and `maximize`, called as SciPy's users call them."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import infimum
import mpmath
import numpy as np
import pytest
from infimum import Interval
from scipy import optimize, special


def camel(x):
    a, b = x
    return (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + (-4 + 4 * b**2) * b**2


def bowl(x):
    return np.sum((x - 1) ** 2)


def test_the_result_has_scipys_fields_and_the_proof():
    result = infimum.minimize(camel, bounds=[(-3, 3), (-2, 2)])
    lower, upper = result.minimum
    assert lower <= -1.031628453489877 <= upper + 1e-15 and upper - lower < 2e-6
    assert result.success is True and result.status == "optimal" and result.status == 0
    assert result.fun == pytest.approx(camel(result.x), abs=1e-15) and result.fun in result.minimum
    assert result["fun"] == dict(result)["fun"] == result.fun and result.nfev > 0
    assert [box.unique for box in result.minimizers] == [True, True]
    middles = sorted(box.mid.tolist() for box in result.minimizers)
    assert np.allclose(middles, [[-0.089842, 0.712656], [0.089842, -0.712656]], atol=1e-6)
    assert result.notes == [] and not hasattr(result, "maximum")


def test_maximize():
    result = infimum.maximize(lambda x, c: c * x[0] * np.exp(-x[0]), [(0, None)], args=2)
    assert Fraction(str(2 / mpmath.e)) in result.maximum + Interval(-1e-15, 1e-15)
    assert [1] in result.maximizers[0] and "maximum:" in repr(result)


@pytest.mark.parametrize(
    "arguments",
    [
        {"bounds": [(2, 3), (None, 0)]},
        {"bounds": np.array([[2, 3], [-np.inf, 0]])},
        {"bounds": optimize.Bounds([2, -np.inf], [3, 0])},
        {"bounds": zip([2, -5], [3, 0], strict=True)},
        {"bounds": (Interval(2, 3), Interval(-math.inf, 0))},
        {"bounds": [("2", Fraction(3)), (Decimal("-inf"), 0)], "x0": [9, 9]},
    ],
)
def test_forms_of_bounds(arguments):
    result = infimum.minimize(bowl, **arguments)
    assert 2 in result.minimum and result.x.tolist() == [2, 0]


def test_a_list_of_args_is_one_argument_if_the_function_takes_one():
    assert infimum.minimize(lambda x, a, b: a * x + b, [(1, 2)], args=[3, 4]).fun == 7
    assert infimum.minimize(lambda x, c: c[0] * x + c[1], [(1, 2)], args=[3, 4]).fun == 7


def test_the_second_argument_may_be_a_start():
    assert infimum.minimize(bowl, [0, 0], bounds=[(2, 3)] * 2).x.tolist() == [2, 2]
    assert infimum.minimize(bowl, np.zeros(3), bounds=optimize.Bounds(2, 3)).fun == 3
    assert infimum.minimize(bowl, np.zeros(3), method="BFGS").x == pytest.approx([1, 1, 1])
    assert infimum.minimize(bowl, (2, 3)).x.tolist() == [2]
    with pytest.raises(ValueError, match="one variable or a point in two"):
        infimum.minimize(bowl, [2, 3])


@pytest.mark.parametrize("tenth", ["0.1", "1/10", Fraction(1, 10), Decimal("0.1"), 0.1])
def test_a_float_is_binary_and_other_numbers_are_exact(tenth):
    # The float 0.1 is above one tenth by 5.55e-18.
    result = infimum.minimize(lambda x: np.sign(x[0] - 0.1), [(tenth, 1)])
    assert (0 if isinstance(tenth, float) else -1) in result.minimum
    scaled = infimum.enclose(lambda x: x[0] + 0.1 - Fraction(1, 10), [(0, 0)])
    assert Fraction(0.1) - Fraction(1, 10) in scaled and scaled.width < 1e-16


def test_the_answer_holds_for_each_value_of_an_interval():
    c = Interval(1, 2)
    result = infimum.minimize(lambda x: c * x[0] + np.sqrt(c), [(Interval(3, 4), 9)], max_boxes=99)
    assert Interval(4, 8 + 2**0.5 - 1e-9) in result.minimum
    assert result.notes == []


@pytest.mark.parametrize(
    ("function", "bounds", "least"),
    [
        (lambda x: special.gamma(x[0]), [(0.1, 5)], "0.8856031944108887002788159"),
        (lambda x: special.gammaln(x[0]), [(0.1, 5)], "-0.1214862905358496080955146"),
        (lambda x: np.sinc(x[0]), [(-9, 9)], "-0.2172336282112216574082793"),
        (lambda x: special.erf(x[0]) + np.cbrt(x[1]), [(0, 1), (-8, 1)], "-2"),
        (lambda x: np.hypot(*x) + np.round(x[0]), [(3, 5), (4, 5)], "8"),
        (lambda x: np.where(x[0] > 1, np.log(x[0] - 1) ** 2 - 1, x[0] ** 2), [(-3, 3)], "-1"),
        (lambda x: np.where(x > 0.5, x - 2, x).sum(), [(0, 1)] * 2, "-3"),
        (lambda x: optimize.rosen(x), [(-5, 5)] * 4, "0"),
    ],
)
def test_special_functions_and_conditionals(function, bounds, least):
    result = infimum.minimize(function, bounds, time_limit=20)
    assert result.success and least in result.minimum


def test_a_branch_is_refused():
    with pytest.raises(infimum.TraceError, match=r"np\.where"):
        infimum.minimize(lambda x: x[0] if x[0] > 0 else -1, [(-1, 1)])


def test_infeasible_unbounded_and_stopped_runs():
    none = infimum.minimize(lambda x: np.sqrt(-1 - x[0] ** 2), [(-1, 1)])
    assert (none.status, none.success, none.x, none.fun) == ("infeasible", False, None, None)
    assert none.minimum.is_empty and none.minimizers == [] and none.status == 2
    falling = infimum.minimize(lambda x: x[0] ** 3, [(None, 1)])
    assert (falling.status, falling.success, falling.minimum.lower) == (3, False, -math.inf)
    for limit, reason in ({"max_boxes": 1}, "boxes"), ({"time_limit": 0}, "time"):
        stopped = infimum.minimize(camel, [(-3, 3)] * 2, tol=1e-12, **limit)
        assert (stopped.status, stopped.reason, stopped.success) == ("limit", reason, False)
        assert -1.0316284534898 in stopped.minimum + Interval(0, 1e-12)
        assert any([0.0898420131, -0.7126564030] in box for box in stopped.minimizers)
        assert f"raise {next(iter(limit))}" in stopped.message and "--" not in stopped.message


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({}, TypeError, "give `bounds`"),
        ({"bounds": []}, ValueError, "empty"),
        ({"bounds": [(1, 0)]}, ValueError, r"x\[0\] is above"),
        ({"bounds": [("0.10000000000000000001", "0.1")]}, ValueError, "above"),
        ({"bounds": [(0, 1), (0, math.nan)]}, ValueError, r"upper bound of x\[1\]"),
        ({"bounds": [(math.inf, None)]}, ValueError, "lower bound"),
        ({"bounds": [(0, "one")]}, ValueError, "'one' is not a number"),
        ({"bounds": [(0, 1, 2)]}, ValueError, r"bounds\[0\]"),
        ({"bounds": [(0, 1)], "x0": [1, 2]}, ValueError, "start for 2"),
        ({"bounds": [(0, 1)], "integrality": [2]}, ValueError, "integrality"),
        ({"bounds": [(0, 1)], "timelimit": 1}, TypeError, "did you mean time_limit"),
        ({"bounds": [(0, 1)], "abs_tol": -1}, ValueError, "abs_tol"),
        ({"bounds": [(0, 1)], "time_limit": math.nan}, ValueError, "time_limit"),
        ({"bounds": [(0, 1)], "threads": 0}, ValueError, "threads"),
        ({"bounds": [(0, 1)], "options": {"maxiter": 5}}, TypeError, "maxiter"),
    ],
)
def test_bad_arguments_are_named(arguments, error, words):
    with pytest.raises(error, match=words):
        infimum.minimize(bowl, **arguments)


def test_a_huge_limit_is_none():
    limits = {"time_limit": 1e300, "max_boxes": 1e300, "memory_limit": 1e300}
    assert infimum.minimize(bowl, [(0, 2)], **limits).success
    assert infimum.roots(np.sin, [(-1, 2)], **limits).success
    assert infimum.pave(lambda x: x <= 1, [(0, 2)], **limits).success


def test_an_objective_is_one_number():
    with pytest.raises(ValueError, match=r"one number, not the shape \(2,\)"):
        infimum.minimize(np.sin, [(0, 1)] * 2)


def test_a_result_is_shown_and_pickled():
    result = infimum.minimize(camel, [(-3, 3), (-2, 2)])
    picture = ElementTree.fromstring(result._repr_svg_())
    assert picture.tag.endswith("svg") and "bound" in "".join(picture.itertext())
    assert "minimum: [-1.03162" in result._repr_html_() and "<svg" in result._repr_html_()
    assert result.svg(["x[1]", 0]) != result.svg()
    with pytest.raises(ValueError, match="two different"):
        result.svg((0, 2))
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result) and copy.minimizers == result.minimizers
    assert copy._repr_svg_() is None
