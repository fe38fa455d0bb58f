"""Compares a recorded formula with the function itself, called with numbers."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .errors import EXPLORE, TraceError
from .evaluation import Estimate, Floats
from .tape import is_range

#: Granted beyond the running error bound, for a library's own way to compute a function.
_RELATIVE_SLACK = 1e-10
#: Two calls at one point may differ by this share of the error bound, since the order in
#: which NumPy sums can depend on where an array lies in memory.
_REPEAT_SHARE = 1 / 16

_CAUSES = "It may draw random numbers, read a clock, or keep state from one call to the next."


def flatten(result: Any) -> tuple[list[Any], tuple[int, ...]]:
    """The single values in a result, and its shape. Parts of unequal shapes are joined."""
    if isinstance(result, list | tuple):
        parts = [flatten(part) for part in result]
        values = [value for part, _ in parts for value in part]
        shapes = {shape for _, shape in parts}
        return values, (len(parts), *shapes.pop()) if len(shapes) == 1 else (len(values),)
    if isinstance(result, np.ndarray) or hasattr(type(result), "__array__"):
        array = np.asarray(result)
        return array.ravel().tolist(), array.shape
    return [result], ()


def _numbers(result: Any) -> Floats:
    """The result as floats. The middle of an interval lies within the formula's error bound."""
    if type(result) is np.ndarray and result.dtype.kind in "fiub":
        return result.astype(float).ravel()
    values = flatten(result)[0]
    middles = [v.lower / 2 + v.upper / 2 if is_range(v) else v for v in values]
    return np.array([np.nan if isinstance(v, complex) else float(v) for v in middles])


def compare(
    function: Callable[[Floats], Any], points: Floats, formula: Estimate
) -> tuple[list[str], bool]:
    """Notes for the user, and whether the function could be called at all.

    Raises `TraceError` if it differs from the formula, or from itself.
    """
    notes: dict[str, str] = {}

    def call(point: Floats) -> Floats | None:
        argument = point.copy()
        try:
            result = _numbers(function(argument))
        except Exception as error:  # noqa: BLE001
            notes.setdefault("raises", f"at x = {_show(point)} the function raises {error!r}")
            return None
        if not np.array_equal(argument, point):
            notes["changes"] = "the function changes its argument; each call was given a copy"
        return result

    results = [call(point) for point in points]
    compared = False
    for point, result, value, error in zip(points, results, *formula, strict=True):
        if result is None:
            continue
        if result.shape != value.shape:
            raise _error(
                f"the function gives {result.size} values at x = {_show(point)}, and gave "
                f"{value.size} when it was traced. {_CAUSES}"
            )
        _require_repeatable(point, result, call(point), error)
        is_known = np.isfinite(value) & np.isfinite(error) & np.isfinite(result)
        compared |= bool(is_known.any()) or not result.size
        differs = is_known & (abs(result - value) > error + _RELATIVE_SLACK * abs(value))
        if differs.any():
            raise _error(
                f"the function gives {float(result[differs][0])!r} at x = {_show(point)}, but "
                f"its traced formula gives {float(value[differs][0])!r}. {_CAUSES} Or it may "
                "test the type of its argument, or compute in float32."
            )
        if (np.isfinite(value) & np.isfinite(error) & ~np.isfinite(result)).any():
            notes.setdefault(
                "overflow",
                f"at x = {_show(point)} the function is not finite, though its formula of real "
                "numbers is; such points count",
            )
        if (np.isnan(value) & (error == 0) & np.isfinite(result)).any():
            notes.setdefault(
                "domain",
                f"at x = {_show(point)} a part of the formula is undefined, though NumPy gives "
                "a number; such points are left out",
            )
    if len(points) and not compared:
        notes["none"] = "the formula could not be compared with the function at any point tried"
    return list(notes.values()), any(result is not None for result in results)


def _require_repeatable(point: Floats, first: Floats, second: Floats | None, error: Floats) -> None:
    if second is None or second.shape != first.shape:
        raise _error(f"two calls at x = {_show(point)} give different results. {_CAUSES}")
    tolerance = np.minimum(_REPEAT_SHARE * error, _RELATIVE_SLACK * abs(first))
    same = (first == second) | (abs(first - second) <= tolerance)
    differs = ~(same | (np.isnan(first) & np.isnan(second)))
    if differs.any():
        raise _error(
            f"two calls at x = {_show(point)} give {float(first[differs][0])!r} and "
            f"{float(second[differs][0])!r}. {_CAUSES}"
        )


def changed_formula() -> TraceError:
    """The error for a function that gives another formula when it is traced again."""
    return _error(f"two calls of the function give different formulas. {_CAUSES}")


def _error(reason: str) -> TraceError:
    return TraceError(f"{reason}\n{EXPLORE}")


def _show(point: Floats) -> str:
    return np.array2string(point, separator=", ", threshold=8)
