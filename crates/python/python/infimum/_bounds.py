"""The forms in which bounds are given."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ._box import Box
from ._interval import Interval
from ._numbers import Array, Ends, enclosure, exact

Bound: TypeAlias = float | Fraction | Ends | None

# Enough points to see randomness and hidden state, which show at nearly any point.
_SAMPLES = 4
# How far from the origin, or from its one bound, an unbounded variable is sampled.
_REACH = 4.0


@dataclass(frozen=True)
class Side:
    """The bounds of a variable or of a constraint. `None` is no bound."""

    lower: Bound
    upper: Bound

    @property
    def outer(self) -> Ends:
        """Floats around all that it allows."""
        return Ends(
            -math.inf if self.lower is None else enclosure(self.lower).lower,
            math.inf if self.upper is None else enclosure(self.upper).upper,
        )

    @property
    def inner(self) -> Ends:
        """The least and the greatest float that it allows, or else the nearest."""
        lower = -math.inf if self.lower is None else enclosure(self.lower).upper
        upper = math.inf if self.upper is None else enclosure(self.upper).lower
        return Ends(min(lower, upper), upper)


def read_side(lower: object, upper: object, place: str) -> Side:
    """The side with these ends, of which `None` and an infinity are no bound."""
    return Side(_read_end(lower, -math.inf, place), _read_end(upper, math.inf, place))


def _read_end(value: object, infinity: float, place: str) -> Bound:
    place = f"the {'lower' if infinity < 0 else 'upper'} bound of {place}"
    try:
        number = infinity if value is None else exact(value)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{place}: {error}") from None
    if number == infinity:
        return None
    if not isinstance(number, Fraction) and not all(map(math.isfinite, enclosure(number))):
        raise ValueError(f"{place} cannot be {value!r}")
    return number


def is_scalar(value: object) -> bool:
    """Whether `value` stands for one number, or for no bound."""
    return np.asarray(value, dtype=object).ndim == 0


def is_scipy_bounds(value: object) -> bool:
    """Whether it has the two arrays of a `scipy.optimize.Bounds`."""
    return hasattr(value, "lb") and hasattr(value, "ub")


def read_ends(lows: object, highs: object, count: int | None, place: str) -> list[Side]:
    """The sides between two arrays or scalars, which are broadcast to `count` if it is known."""
    arrays = [np.asarray(ends, dtype=object).ravel() for ends in (lows, highs)]
    size = max(map(len, arrays)) if count is None else count
    if any(len(array) not in (1, size) for array in arrays):
        raise ValueError(
            f"{place} needs {size} lower and upper bounds, "
            f"and has {len(arrays[0])} and {len(arrays[1])}"
        )
    pairs = zip(*(np.broadcast_to(array, size) for array in arrays), strict=True)
    return [read_side(a, b, f"{place}[{index}]") for index, (a, b) in enumerate(pairs)]


def read_bounds(bounds: Any, count: int | None = None) -> list[Side]:
    """The side of each variable. `count` is their number, if a starting point tells it."""
    if bounds is None:
        if count is None:
            raise TypeError(
                "give `bounds`, with a pair (lower, upper) for each variable; None is no bound"
            )
        return [Side(None, None)] * count
    if is_scipy_bounds(bounds):
        sides = read_ends(bounds.lb, bounds.ub, count, "x")
    elif isinstance(bounds, Interval) or is_single_pair(bounds):
        sides = read_ends(bounds[0], bounds[1], count, "x")
    else:
        sides = [read_side(*pair, f"x[{index}]") for index, pair in enumerate(_pairs(bounds))]
    for index, side in enumerate(sides):
        if side.outer.lower > side.outer.upper:
            raise ValueError(f"the lower bound of x[{index}] is above its upper bound")
    if not sides:
        raise ValueError("`bounds` is empty; it needs a pair (lower, upper) for each variable")
    if count not in (None, len(sides)):
        raise ValueError(f"there are bounds for {len(sides)} variables, and a start for {count}")
    return sides


def is_single_pair(bounds: object) -> bool:
    """Whether it is `(lower, upper)`, as `minimize_scalar` takes. Two intervals are two sides."""
    return (
        isinstance(bounds, tuple)
        and len(bounds) == 2
        and all(is_scalar(end) and not isinstance(end, Interval) for end in bounds)
    )


def _pairs(bounds: Any) -> list[tuple[object, object]]:
    advice = "`bounds` needs a pair for each variable, as in [(0, 1), (-2, None)]"
    if isinstance(bounds, str | dict | set) or not hasattr(bounds, "__iter__"):
        raise TypeError(f"{advice}; it is {bounds!r}")
    pairs = []
    for index, entry in enumerate(bounds):
        if isinstance(entry, Interval):
            entry = tuple(entry)
        if isinstance(entry, Box) or np.asarray(entry, dtype=object).shape != (2,):
            raise ValueError(f"{advice}; bounds[{index}] is {entry!r}")
        lower, upper = entry
        pairs.append((lower, upper))
    return pairs


def read_start(x0: object, name: str = "x0") -> list[float] | None:
    """The coordinates of a starting point."""
    if x0 is None:
        return None
    point = np.atleast_1d(np.asarray(x0, dtype=float))
    if point.ndim != 1 or not point.size or not np.isfinite(point).all():
        raise ValueError(f"`{name}` needs one finite number for each variable; it is {x0!r}")
    return [float(x) for x in point]


def read_integrality(integrality: object, count: int) -> list[bool]:
    """Whether each variable takes only whole values."""
    flags = np.asarray(False if integrality is None else integrality).ravel()
    # SciPy's `milp` gives 2 and 3 other meanings.
    if flags.size not in (1, count) or not np.isin(flags, (0, 1)).all():
        raise ValueError(
            f"`integrality` needs True or False for each of the {count} variables; "
            f"it is {integrality!r}"
        )
    return [bool(flag) for flag in np.broadcast_to(flags, count)]


def sample(sides: list[Side], integers: list[bool]) -> Array:
    """A few points between the bounds, which are the same on every run."""
    lower, upper = np.array([side.inner for side in sides]).T
    lower = np.where(np.isfinite(lower), lower, np.minimum(upper, _REACH / 2) - _REACH)
    upper = np.where(np.isfinite(upper), upper, np.maximum(lower, -_REACH / 2) + _REACH)
    shares = np.random.default_rng(0).random((_SAMPLES, len(sides)))
    points = np.clip((1 - shares) * lower + shares * upper, lower, upper)
    whole = np.clip(np.rint(points), np.ceil(lower), np.floor(upper))
    return np.asarray(np.where(integers, whole, points), dtype=float)
