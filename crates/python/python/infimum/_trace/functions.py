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

from . import algebra, formulas, linalg, special
from .algebra import PLAIN, at_most, exact, less
from .arithmetic import add, divide, multiply, subtract
from .arrays import Axis, cast, each, objects, sum_of, total
from .formulas import absolute, exp, ln, square
from .reductions import REDUCTIONS
from .selection import Selection
from .tape import Value, refuse


def _where(condition: Any, *branches: Any) -> Any:
    return each(algebra.where, condition, *branches) if branches else (_positions(condition),)


def _positions(condition: Any) -> Selection:
    """The indices at which a condition holds, which serve as its mask does."""
    mask = objects(cast(condition, bool))
    if mask.ndim != 1:
        refuse("which entries meet this condition depends on variables. Use np.where(c, a, b).")
    return Selection(objects(np.arange(len(mask))), mask.copy())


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


def _linspace(start: Any, stop: Any, num: int = 50, endpoint: bool = True, *, axis: int = 0) -> Any:
    step = each(divide, each(subtract, stop, start), max(num - bool(endpoint), 1))
    steps = np.arange(num).reshape((-1,) + (1,) * objects(step).ndim)
    return np.moveaxis(each(add, start, each(multiply, steps, step)), 0, axis)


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


_all = REDUCTIONS["all"]
_LINALG = {name: getattr(linalg, name) for name in ("norm", "det", "inv", "solve", "matrix_power")}

#: By the module that exports the function, and its name there.
FUNCTIONS: dict[str, dict[str, Callable[..., Any]]] = {
    "numpy": {
        **REDUCTIONS,
        "where": _where,
        "nonzero": _where,
        "flatnonzero": lambda a: _positions(objects(a).ravel()),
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
            for name in ("argmax", "argmin", "argsort", "argwhere")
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
