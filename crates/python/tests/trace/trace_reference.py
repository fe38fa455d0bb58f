"""The meaning of a recording, in mpmath, which shares nothing with the tracer's own check."""

import operator
from fractions import Fraction

import mpmath
import numpy as np
from infimum._trace import Recording

mp = mpmath.mp.clone()
mp.dps = 40


def _atan2(y, x):
    return mp.atan2(y, x) if x or y else None


def _pow(a, b):
    return a**b if a or b >= 0 else None


IN_MPMATH = """sqrt exp ln sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh sign floor ceil
erf erfc gamma digamma expm1 log1p sinc hypot"""
OPERATIONS = {
    **{name: getattr(mp, name) for name in IN_MPMATH.split()},
    **{name: getattr(operator, name) for name in ("neg", "abs", "add", "sub", "mul")},
    "div": operator.truediv,
    "pow": _pow,
    "atan2": _atan2,
    "rint": mp.nint,
    "lgamma": lambda a: mp.ln(abs(mp.gamma(a))),
    "cbrt": lambda a: mp.sign(a) * mp.cbrt(abs(a)),
    "min": min,
    "max": max,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "not": operator.not_,
}


def _value(name, operands):
    if name in ("if", "and", "or"):
        condition = operands[0]
        assert condition is None or isinstance(condition, bool)
        if condition is None:
            return None
        if name == "if":
            return operands[1] if condition else operands[2]
        return operands[1] if condition == (name == "and") else condition
    if None in operands:
        return None
    assert all(isinstance(operand, bool) == (name == "not") for operand in operands)
    try:
        value = OPERATIONS[name](*operands)
    except (ZeroDivisionError, ValueError):
        return None
    return value if isinstance(value, bool | mp.mpf) and mp.isfinite(value) else None


def values_at(recording, traced, point):
    """The outputs at the point, with NaN for those that are undefined."""
    values = []
    for name, *operands in recording.nodes:
        if name == "variable":
            values.append(mp.mpf(float(point[operands[0]])))
        elif name in ("float", "rational"):
            number = Fraction(operands[0])
            values.append(mp.mpf(number.numerator) / number.denominator)
        elif name == "pi":
            values.append(+mp.pi)
        else:
            values.append(_value(name, [values[operand] for operand in operands]))
    return np.array([np.nan if values[i] is None else float(values[i]) for i in traced.outputs])


def assert_agrees(function, points=None):
    """The formula has NumPy's shape and value, and is undefined where that is not finite."""
    if points is None:
        points = np.random.default_rng(19).uniform(-2, 2, (5, 4))
    points = np.array(points, float)
    recording = Recording(points.shape[1])
    traced = recording.call(function)
    for point in points:
        with np.errstate(all="ignore"):
            expected = np.asarray(function(point.copy()), float)
        assert traced.shape == expected.shape
        expected = np.where(np.isfinite(expected), expected, np.nan).ravel()
        found = values_at(recording, traced, point)
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-12, err_msg=str(point))
    return recording.check(traced, points)
