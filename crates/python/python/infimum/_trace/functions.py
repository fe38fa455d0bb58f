"""The functions of NumPy and SciPy whose own code cannot run on arrays of objects.

Each takes the arguments of its namesake, and works on plain arrays of objects.
"""

import bisect
import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from . import algebra, domains, formulas, linalg, special, ufuncs
from .algebra import PLAIN, add, at_most, divide, exact, less, multiply, subtract
from .arrays import Axis, along, cast, each, lines_of, objects, sum_of, total
from .formulas import absolute, exp, ln, maximum, minimum, sqrt, square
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


def _where(condition: Any, *branches: Any) -> Any:
    if not branches:
        refuse("which entries meet this condition depends on variables. Use np.where(c, a, b).")
    return each(algebra.where, condition, *branches)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(condition, choice, default)
    return default


def _clip(a: Any, a_min: Any = None, a_max: Any = None, **ends: Any) -> Any:
    lower, upper = ends.pop("min", a_min), ends.pop("max", a_max)
    return each(formulas.clip, a, lower, upper, **ends)


def _round(a: Any, decimals: int = 0) -> Any:
    return each(
        lambda v: np.round(v, decimals) if type(v) in PLAIN else formulas.round_to(v, decimals), a
    )


def _is_close(a: Any, b: Any, rtol: float = 1e-5, atol: float = 1e-8) -> Any:
    def close(u: Value, v: Value) -> Value:
        return at_most(absolute(subtract(u, v)), add(atol, multiply(rtol, absolute(v))))

    return each(close, a, b)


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


def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    knots, values = objects(xp).tolist(), objects(fp).tolist()
    if not PLAIN.issuperset(map(type, knots)) or any(a >= b for a, b in itertools.pairwise(knots)):
        refuse("np.interp is traced with points `xp` that are constant and strictly rising.")
    if len(knots) != len(values) or not knots:
        raise ValueError("fp and xp are not of the same length, or are empty.")
    slopes = [
        divide(subtract(exact(v), u), subtract(exact(b), a))
        for (a, u), (b, v) in itertools.pairwise(zip(knots, values, strict=True))
    ]

    def at(point: Value) -> Value:
        first, last = 0, len(slopes)
        if type(point) in PLAIN:
            first = max(bisect.bisect_right(knots, point) - 1, 0)
            last = min(first + 1, last)
        # A sum of ramps shows the solver that the pieces join.
        ramps = [
            multiply(slopes[i], subtract(formulas.clip(point, *knots[i : i + 2]), knots[i]))
            for i in range(first, last)
        ]
        value = sum_of([values[first], *ramps])
        if left is not None:
            value = algebra.where(less(point, knots[0]), left, value)
        return value if right is None else algebra.where(less(knots[-1], point), right, value)

    return each(at, x)


def _polyval(p: Any, x: Any) -> Any:
    value: Any = each(lambda _: 0.0, x)
    for coefficient in objects(p):
        value = each(add, each(multiply, value, x), coefficient)
    return value


def _linspace(start: Any, stop: Any, num: int = 50, endpoint: bool = True) -> Any:
    step = each(divide, each(subtract, stop, start), max(num - bool(endpoint), 1))
    steps = np.arange(num).reshape((-1,) + (1,) * objects(step).ndim)
    return each(add, start, each(multiply, steps, step))


def _gradient(f: Any, spacing: Any = 1.0) -> Any:
    f = objects(f)
    if f.ndim != 1 or objects(spacing).ndim != 0:
        refuse("np.gradient is traced on one axis with one spacing. Write it with slices.")
    differences = [f[1:2] - f[:1], (f[2:] - f[:-2]) / 2, f[-1:] - f[-2:-1]]
    return each(divide, np.concatenate(differences), spacing)


def _log_sum_exp(a: Any, axis: Axis = None, b: Any = 1, keepdims: bool = False) -> Any:
    return each(ln, total(each(multiply, b, each(exp, a)), axis, keepdims))


def _softmax(x: Any, axis: Axis = None) -> Any:
    powers = each(exp, x)
    return each(divide, powers, total(powers, axis, keepdims=True))


def _rosen(x: Any) -> Any:
    x = objects(x)
    return total(100.0 * (x[1:] - x[:-1] ** 2.0) ** 2.0 + (1 - x[:-1]) ** 2.0, 0)


def _cdist(a: Any, b: Any, metric: str = "euclidean") -> Any:
    differences = objects(a)[:, None, :] - objects(b)[None, :, :]
    if metric == "sqeuclidean":
        return total(each(square, differences), -1)
    orders = {"euclidean": 2, "cityblock": 1, "chebyshev": math.inf}
    if metric not in orders:
        refuse(f"the metric {metric!r} cannot be traced. Write its formula with NumPy.")
    return linalg.norm(differences, orders[metric], -1)


def _without_formula(name: str, instead: str) -> Callable[..., Any]:
    return lambda *_, **__: refuse(
        f"the result of np.{name} depends on variables in a way that is no formula. {instead}"
    )


_sum = _reduction(np.add, "axis", "dtype", "out", "keepdims")
_prod = _reduction(np.multiply, "axis", "dtype", "out", "keepdims")
_max = _reduction(np.maximum, "axis", "out", "keepdims")
_min = _reduction(np.minimum, "axis", "out", "keepdims")
_all = _reduction(np.logical_and, "axis", "out", "keepdims")
_LINALG = {name: getattr(linalg, name) for name in ("norm", "det", "inv", "solve", "matrix_power")}

#: By the module that exports the function, and its name there.
FUNCTIONS: dict[str, dict[str, Callable[..., Any]]] = {
    "numpy": {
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
        "where": _where,
        "select": _select,
        "clip": _clip,
        **dict.fromkeys(("round", "around", "round_"), _round),
        "fix": partial(each, formulas.truncate),
        "sinc": partial(each, formulas.sinc),
        "real": lambda val: val,
        "imag": partial(each, lambda _: 0.0),
        "isreal": lambda x: np.ones(objects(x).shape, bool)[()],
        "isclose": _is_close,
        "allclose": lambda *arguments, **options: _all(_is_close(*arguments, **options)),
        "array_equal": lambda a, b: (
            objects(a).shape == objects(b).shape and _all(each(algebra.equal, a, b))
        ),
        "interp": _interp,
        "polyval": _polyval,
        "linspace": _linspace,
        "gradient": _gradient,
        "dot": linalg.dot,
        "vdot": lambda a, b: linalg.dot(objects(a).ravel(), objects(b).ravel()),
        "einsum": linalg.einsum,
        **{
            name: _without_formula(name, "Use np.min, np.max, np.sort or np.where(c, a, b).")
            for name in ("argmax", "argmin", "argsort", "argwhere", "nonzero", "flatnonzero")
        },
        **{
            name: _without_formula(name, "Use np.select or np.interp.")
            for name in ("searchsorted", "digitize", "unique", "histogram", "isin")
        },
    },
    "numpy.linalg": _LINALG,
    "scipy.linalg": _LINALG,
    "scipy.special": {
        "sinc": partial(each, formulas.sinc),
        "factorial": partial(each, special.factorial),
        "logsumexp": _log_sum_exp,
        "softmax": _softmax,
        "log_softmax": lambda x, axis=None: each(subtract, x, _log_sum_exp(x, axis, 1, True)),
        "softplus": partial(each, lambda a: formulas.log1p(exp(a))),
    },
    "scipy.optimize": {"rosen": _rosen},
    "scipy.spatial.distance": {
        "cdist": _cdist,
        "pdist": lambda x, metric="euclidean": _cdist(x, x, metric)[np.triu_indices(len(x), 1)],
        "euclidean": lambda u, v: linalg.norm(each(subtract, u, v)),
    },
}
