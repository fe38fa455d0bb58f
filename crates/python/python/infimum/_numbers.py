"""What a user's number means: a float is itself, and a string, Fraction or Decimal is exact."""

import math
import numbers
import sys
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native

Array: TypeAlias = NDArray[np.float64]
Number: TypeAlias = float | str | Fraction | Decimal | np.floating[Any] | np.integer[Any]

# A power of ten beyond this is far out of the range of floats, and slow to multiply out.
_MAX_EXPONENT = 5000
_GREATEST = Fraction(sys.float_info.max)


class Ends(NamedTuple):
    """A number that is only known to lie between two floats."""

    lower: float
    upper: float


def exact(value: object) -> float | Fraction | Ends:
    """The number that `value` stands for. Only a float can be infinite or NaN."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, float):
        return float(value)
    if isinstance(value, numbers.Integral | np.bool_):
        whole = int(value)
        return float(whole) if abs(whole) <= 2**53 else Fraction(whole)
    if isinstance(value, np.floating):
        is_float = not np.isfinite(value) or float(value) == value
        return float(value) if is_float else Fraction(*value.as_integer_ratio())
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str):
        return _parse(value.strip())
    if isinstance(value, Decimal):
        if not value.is_finite():
            return math.nan if value.is_nan() else float(value)
        is_far = abs(value.adjusted()) > _MAX_EXPONENT
        return Ends(*_native.parse_interval(str(value))) if is_far else Fraction(value)
    lower, upper = getattr(value, "lower", None), getattr(value, "upper", None)
    if isinstance(lower, float) and isinstance(upper, float):
        return Ends(lower, upper)
    raise TypeError(f"expected a real number, not {type(value).__name__}")


def _parse(text: str) -> float | Fraction | Ends:
    if text.startswith("["):
        return Ends(*_native.parse_interval(text))
    try:
        return Fraction(text) if "/" in text else exact(Decimal(text))
    except (InvalidOperation, ValueError, ZeroDivisionError):
        raise ValueError(f"{text!r} is not a number such as '0.1', '2e-3' or '1/3'") from None


def enclosure(number: float | Fraction | Ends) -> Ends:
    """The nearest floats on either side."""
    if isinstance(number, Ends):
        return number
    if isinstance(number, float):
        return Ends(number, number)
    near = float(max(-_GREATEST, min(number, _GREATEST)))
    return Ends(
        near if near <= number else math.nextafter(near, -math.inf),
        near if near >= number else math.nextafter(near, math.inf),
    )
