"""NumPy's sums, statistics and orderings along axes, on plain arrays of objects."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from . import algebra, domains, ufuncs
from .algebra import is_truth
from .arithmetic import divide, multiply, subtract
from .arrays import Axis, along, cast, each, lines_of, objects, sum_of, total
from .formulas import maximum, minimum, not_equal, sqrt, square
from .tape import Value, refuse

#: Sorting takes n² comparisons, and beyond this its enclosures are too wide to be of use.
_MAX_SORTED = 32


def _reduction(ufunc: np.ufunc, *names: str) -> Callable[..., Any]:
    """A function such as `np.sum`, whose arguments after the array have these names."""

    def reduction(a: Any, *arguments: Any, **options: Any) -> Any:
        options = {"axis": None, **dict(zip(names, arguments, strict=False)), **options}
        _no_out(options.pop("out", None))
        return ufuncs.apply(ufunc, "reduce", (a,), options)

    return reduction


def _no_out(out: Any) -> None:
    if out is not None:
        refuse("`out` is traced as a keyword only. Write out=array.")


def _accumulate(ufunc: np.ufunc, a: Any, axis: int | None = None, dtype: Any = None) -> Any:
    a = objects(a).ravel() if axis is None else a
    return ufuncs.apply(ufunc, "accumulate", (a,), {"axis": axis or 0, "dtype": dtype})


def _mean(a: Any, axis: Axis = None, dtype: Any = None, *, keepdims: bool = False) -> Any:
    a = cast(a, dtype or float)
    return along(lambda line: divide(sum_of(line), len(line)), a, axis, keepdims)


def _var(
    a: Any, axis: Axis = None, dtype: Any = None, *, ddof: float = 0, keepdims: bool = False
) -> Any:
    squares = each(square, each(subtract, a, _mean(a, axis, dtype, keepdims=True)))
    return along(
        lambda line: divide(sum_of(line), max(len(line) - ddof, 0)), squares, axis, keepdims
    )


def _ptp(a: Any, axis: Axis = None, *, keepdims: bool = False) -> Any:
    ends = (ufuncs.reduce(ufunc, a, axis, keepdims) for ufunc in (np.maximum, np.minimum))
    return each(subtract, *ends)


def _average(a: Any, axis: Axis = None, weights: Any = None, *, keepdims: bool = False) -> Any:
    if weights is None:
        return _mean(a, axis, keepdims=keepdims)
    a, weights = objects(a), objects(weights)
    if weights.shape != a.shape:
        if not isinstance(axis, int) or weights.shape != (a.shape[axis],):
            raise ValueError("The weights must have the shape of the array or of its axis.")
        weights = weights.reshape((1,) * (a.ndim - 1) + (-1,)).swapaxes(-1, axis)
    weighted = total(each(multiply, a, weights), axis, keepdims)
    return each(divide, weighted, total(weights, axis, keepdims))


def _skipping_nan(reduction: Callable[..., Any], neutral: float) -> Callable[..., Any]:
    return lambda a, *more, **options: reduction(_nan_to_num(a, nan=neutral), *more, **options)


def _nan_to_num(x: Any, *, nan: float = 0.0) -> Any:
    return each(lambda value: algebra.where(domains.is_nan(value), nan, value), x)


def sort_values(values: list[Value]) -> list[Value]:
    """The values in rising order, by a network of minima and maxima."""
    if len(values) > _MAX_SORTED:
        refuse(f"at most {_MAX_SORTED} values can be sorted in a trace, not {len(values)}.")
    values = list(values)
    for step in range(len(values)):
        for index in range(step % 2, len(values) - 1, 2):
            a, b = values[index : index + 2]
            values[index : index + 2] = minimum(a, b), maximum(a, b)
    return values


def _sort(a: Any, axis: int | None = -1, kind: Any = None, *, stable: Any = None) -> Any:
    return lines_of(sort_values, *((objects(a).ravel(), 0) if axis is None else (a, axis)))


def _median(a: Any, axis: Axis = None, *, keepdims: bool = False) -> Any:
    def middle(line: list[Value]) -> Value:
        values = sort_values(line)[(len(line) - 1) // 2 : len(line) // 2 + 1]
        return divide(sum_of(values), len(values))

    return along(middle, a, axis, keepdims)


def _diff(a: Any, n: int = 1, axis: int = -1, **ends: Any) -> Any:
    a = objects(a)
    if n and not ends and a.size and all(map(is_truth, a.flat)):
        # Of truth values, NumPy tells whether they differ.
        return _diff(each(not_equal, np.diff(a, 1, axis), 0), n - 1, axis)
    return np.diff(a, n, axis, **{name: objects(end) for name, end in ends.items()})


_sum = _reduction(np.add, "axis", "dtype", "out", "keepdims")
_prod = _reduction(np.multiply, "axis", "dtype", "out", "keepdims")
_max = _reduction(np.maximum, "axis", "out", "keepdims")
_min = _reduction(np.minimum, "axis", "out", "keepdims")
_all = _reduction(np.logical_and, "axis", "out", "keepdims")

REDUCTIONS: dict[str, Callable[..., Any]] = {
    "sum": _sum,
    **dict.fromkeys(("prod", "product"), _prod),
    **dict.fromkeys(("max", "amax"), _max),
    **dict.fromkeys(("min", "amin"), _min),
    "all": _all,
    "any": _reduction(np.logical_or, "axis", "out", "keepdims"),
    "nansum": _skipping_nan(_sum, 0.0),
    "nanprod": _skipping_nan(_prod, 1.0),
    "nanmax": _reduction(np.fmax, "axis", "out", "keepdims"),
    "nanmin": _reduction(np.fmin, "axis", "out", "keepdims"),
    "nan_to_num": _nan_to_num,
    "count_nonzero": lambda a, axis=None, **options: _sum(cast(a, bool), axis, **options),
    "cumsum": partial(_accumulate, np.add),
    "cumprod": partial(_accumulate, np.multiply),
    "mean": _mean,
    "average": _average,
    "var": _var,
    "std": lambda *arguments, **options: each(sqrt, _var(*arguments, **options)),
    "ptp": _ptp,
    "median": _median,
    "sort": _sort,
    "diff": _diff,
    "trace": lambda a, *more, **options: total(np.diagonal(objects(a), *more, **options), -1),
}
