"""Interval arithmetic."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from numbers import Real
from typing import Any, ClassVar, NoReturn, TypeAlias, final

import numpy as np

from . import _native
from ._dispatch import call_function, call_ufunc
from ._numbers import Ends, Number, enclosure, exact

Operand: TypeAlias = "Interval | Number"


def _function(name: str, meaning: str) -> Callable[[Interval], Interval]:
    def method(self: Interval) -> Interval:
        return _apply(name, self)

    method.__doc__ = f"Encloses {meaning}."
    return method


def _operator(name: str, *, reflected: bool = False) -> Callable[[Interval, Operand], Interval]:
    def method(self: Interval, other: Operand) -> Any:
        if not _is_operand(other):
            return NotImplemented
        a, b = (other, self) if reflected else (self, other)
        return _power(Interval(a), Interval(b)) if name == "pow" else _apply(name, a, b)

    return method


@final
class Interval:
    """A closed range of real numbers, whose arithmetic rounds outward.

    `Interval(1, 2)` has these ends, and `Interval(x)` is the tightest one around `x`. A float
    means that binary64 number, and a string, `Fraction` or `Decimal` is exact.

    >>> lower, upper = Interval("0.1")
    >>> lower < upper, "0.3" in 3 * Interval("0.1")
    (True, True)
    >>> print(f"{np.sqrt(Interval(-1, 2)):.4}")
    [0, 1.415]

    A result holds the value at each point of the arguments where there is one, so it may be empty.
    NumPy's ufuncs work on intervals, and so do those of `scipy.special` that have a method here.
    In a traced function or a bound, an interval is a constant, and the answer holds for each of
    its values.

    `<`, `<=`, `>` and `>=` answer only if all members agree, and raise `ValueError` otherwise. So
    do `==` and `!=` beside a number. Two intervals are equal if they are the same set.
    """

    __slots__ = ("_ends",)
    _ends: Ends

    EMPTY: ClassVar[Interval]
    """The empty set. Its lower end is inf, and its upper end -inf."""
    ENTIRE: ClassVar[Interval]
    """All real numbers."""
    PI: ClassVar[Interval]
    """The tightest interval around pi."""

    def __init__(self, lower: Operand, upper: Operand | None = None) -> None:
        low = exact(lower)
        high = low if upper is None else exact(upper)
        self._ends = Ends(enclosure(low).lower + 0.0, enclosure(high).upper + 0.0)
        if upper is None and isinstance(low, Ends):
            return
        is_reversed = not isinstance(low, Ends) and not isinstance(high, Ends) and low > high
        if is_reversed or not (math.inf > self.lower <= self.upper > -math.inf):
            place = f"is {lower!r}" if upper is None else f"lies from {lower!r} up to {upper!r}"
            raise ValueError(f"no real number {place}")

    @property
    def lower(self) -> float:
        """The lower end."""
        return self._ends.lower

    @property
    def upper(self) -> float:
        """The upper end."""
        return self._ends.upper

    @property
    def is_empty(self) -> bool:
        """Whether there is no member."""
        return self.lower > self.upper

    @property
    def mid(self) -> float:
        """A member near the middle, or the finite end of a half-line. NaN if there is none."""
        if self.is_empty:
            return math.nan
        finite = [end for end in self if math.isfinite(end)] or [0.0]
        return min(max(finite[0] / 2 + finite[-1] / 2, self.lower), self.upper)

    @property
    def width(self) -> float:
        """The distance between the ends, rounded up. NaN if there are none."""
        return math.nan if self.is_empty else _apply("sub", self, self).upper

    def hull(self, other: Operand) -> Interval:
        """The least interval that holds both. `a | b` is the same."""
        lower, upper = Interval(other)
        return from_ends(min(self.lower, lower), max(self.upper, upper))

    def intersection(self, other: Operand) -> Interval:
        """The members of both. `a & b` is the same."""
        lower, upper = Interval(other)
        return from_ends(max(self.lower, lower), min(self.upper, upper))

    __or__ = hull
    __and__ = intersection

    def __contains__(self, other: Operand) -> bool:
        """Whether a number is a member, or an interval a subset."""
        lower, upper = number = enclosure(exact(other))
        is_real = number not in (Ends(math.inf, math.inf), Ends(-math.inf, -math.inf))
        return is_real and self.lower <= lower and upper <= self.upper

    # With `__len__` as well, NumPy would take an interval for a row of two numbers.
    def __iter__(self) -> Iterator[float]:
        return iter(self._ends)

    def __getitem__(self, end: int) -> float:
        return self._ends[end]

    def __reduce__(self) -> tuple[object, ...]:
        return from_ends, tuple(self)

    def __repr__(self) -> str:
        return "Interval.EMPTY" if self.is_empty else f"Interval({self.lower!r}, {self.upper!r})"

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        """Rounds outward, to the significant digits of a format such as `.6` or `.6g`."""
        if not (match := re.fullmatch(r"(?:\.(\d{1,3})g?)?", spec)):
            raise ValueError(f"an Interval takes a format such as '.6' or '.6g', not {spec!r}")
        return _native.format_interval(self._ends, int(match[1] or 17))

    def __float__(self) -> NoReturn:
        raise TypeError(
            "an Interval is no single float: take .lower, .upper or .mid, "
            "and call NumPy's functions on it, not those of math"
        )

    def __hash__(self) -> int:
        return hash(self.lower if self.lower == self.upper else self._ends)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Interval):
            return self._ends == other._ends
        return self._compare("==", other) if _is_operand(other) else NotImplemented

    def __bool__(self) -> bool:
        return not self._compare("==", 0)

    def __lt__(self, other: Operand) -> bool:
        return self._compare("<", other) if _is_operand(other) else NotImplemented

    def __le__(self, other: Operand) -> bool:
        return self._compare("<=", other) if _is_operand(other) else NotImplemented

    def __gt__(self, other: Operand) -> bool:
        return self._compare(">", other) if _is_operand(other) else NotImplemented

    def __ge__(self, other: Operand) -> bool:
        return self._compare(">=", other) if _is_operand(other) else NotImplemented

    def _compare(self, sign: str, other: object) -> bool:
        number = exact(other)
        lower, upper = number if isinstance(number, Ends) else (number, number)
        if sign == "==":
            answers = {a == b for a in self for b in (lower, upper)}
            answers.add(self.lower <= upper and lower <= self.upper)
        else:
            answers = {_ORDERS[sign](a, b) for a in self for b in (lower, upper)}
            if self.is_empty or lower > upper:
                raise ValueError("the empty interval has no members to compare")
        if len(answers) > 1:
            raise ValueError(
                f"{self} {sign} {other} holds for some members and not for others; "
                "compare .lower or .upper, or use `in`"
            )
        return answers.pop()

    def __pos__(self) -> Interval:
        return self

    __neg__ = _function("neg", "the negative")
    __abs__ = _function("abs", "the absolute value")
    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", reflected=True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", reflected=True)
    __truediv__, __rtruediv__ = _operator("div"), _operator("div", reflected=True)
    __pow__, __rpow__ = _operator("pow"), _operator("pow", reflected=True)

    # NumPy calls methods of these names on the entries of an array of objects.
    sqrt = _function("sqrt", "the square root")
    cbrt = _function("cbrt", "the cube root")
    exp = _function("exp", "the exponential")
    expm1 = _function("expm1", "exp(x) - 1")
    log = _function("ln", "the natural logarithm")
    log1p = _function("log1p", "log(1 + x)")
    sin = _function("sin", "the sine")
    cos = _function("cos", "the cosine")
    tan = _function("tan", "the tangent")
    arcsin = _function("asin", "the inverse sine")
    arccos = _function("acos", "the inverse cosine")
    arctan = _function("atan", "the inverse tangent")
    sinh = _function("sinh", "the hyperbolic sine")
    cosh = _function("cosh", "the hyperbolic cosine")
    tanh = _function("tanh", "the hyperbolic tangent")
    arcsinh = _function("asinh", "the inverse hyperbolic sine")
    arccosh = _function("acosh", "the inverse hyperbolic cosine")
    arctanh = _function("atanh", "the inverse hyperbolic tangent")
    sign = _function("sign", "the sign")
    erf = _function("erf", "the error function")
    erfc = _function("erfc", "1 - erf(x)")
    gamma = _function("gamma", "the gamma function")
    gammaln = lgamma = _function("lgamma", "log(abs(gamma(x)))")
    digamma = psi = _function("digamma", "the derivative of gammaln")
    floor = __floor__ = _function("floor", "the whole number at or below")
    ceil = __ceil__ = _function("ceil", "the whole number at or above")
    fabs = __abs__
    conjugate = __pos__

    def rint(self) -> Interval:
        """Encloses the nearest whole number, with ties to even."""
        return from_ends(float(np.rint(self.lower)), float(np.rint(self.upper)))

    def trunc(self) -> Interval:
        """Encloses the whole part."""
        return from_ends(float(np.trunc(self.lower)), float(np.trunc(self.upper)))

    def sinc(self) -> Interval:
        """Encloses sin(pi x)/(pi x), which is NumPy's meaning."""
        return _apply("sinc", Interval.PI * self)

    def exp2(self) -> Interval:
        """Encloses 2**x."""
        return _apply("pow", 2, self)

    def log2(self) -> Interval:
        """Encloses the logarithm to the base 2."""
        return self.log() / _apply("ln", 2)

    def log10(self) -> Interval:
        """Encloses the logarithm to the base 10."""
        return self.log() / _apply("ln", 10)

    def arctan2(self, x: Operand) -> Interval:
        """Encloses the angle of the point with this ordinate and the abscissa `x`."""
        return _apply("atan2", self, x)

    def hypot(self, other: Operand) -> Interval:
        """Encloses the root of the sum of the two squares."""
        return _apply("hypot", self, other)

    def minimum(self, other: Operand) -> Interval:
        """Encloses the lesser of the two."""
        return _apply("min", self, other)

    def maximum(self, other: Operand) -> Interval:
        """Encloses the greater of the two."""
        return _apply("max", self, other)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return call_ufunc(Interval, ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        return call_function(Interval, function, types, inputs, options)


def from_ends(lower: float, upper: float) -> Interval:
    """The interval between two floats, which is empty if they are out of order."""
    interval = object.__new__(Interval)
    interval._ends = Ends(lower + 0.0, upper + 0.0) if lower <= upper else Ends(math.inf, -math.inf)
    return interval


def _is_operand(value: object) -> bool:
    # To `isinstance`, a traced value passes for a float.
    return issubclass(type(value), Interval | Real | Decimal | np.bool_)


def _apply(name: str, a: Operand, b: Operand = 0.0) -> Interval:
    return from_ends(*_native.apply(name, Interval(a)._ends, Interval(b)._ends))


def _power(base: Interval, exponent: Interval) -> Interval:
    """The real power takes no negative base, but the whole exponents in an interval do."""
    power = _apply("pow", base, exponent)
    whole = from_ends(float(np.ceil(exponent.lower)), float(np.floor(exponent.upper)))
    if base.lower > 0 or whole.is_empty:
        return power
    if whole.lower == whole.upper:
        return power | _apply("pow", base, whole)
    sizes = _apply("pow", abs(base), whole)
    return power | sizes | -sizes | (1 if 0 in whole else sizes)


_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}

Interval.EMPTY = from_ends(math.inf, -math.inf)
Interval.ENTIRE = from_ends(-math.inf, math.inf)
Interval.PI = from_ends(math.pi, math.nextafter(math.pi, 4))
