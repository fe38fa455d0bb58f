"""Calls of ufuncs and of their methods, on plain arrays of objects."""

import functools
import itertools
import sys
from typing import Any

import numpy as np

from .algebra import PLAIN, is_nonfinite, number, truth, where
from .arrays import Axis, along, cast, each, fold, lines_of, matmul, objects, total
from .bulk import partial_sums, record_all
from .formulas import PAIRS, UFUNCS, Formula
from .special import SPECIAL_UFUNCS
from .tape import Value, refuse

_ASSOCIATIVE = {"add", "multiply", "maximum", "minimum", "logical_and", "logical_or"}
_VECTOR_PRODUCTS: dict[str, Formula] = {
    "matmul": matmul,
    "vecdot": lambda a, b, axis=-1: total(each(UFUNCS["multiply"], a, b), axis),
    "matvec": lambda a, b: matmul(a, objects(b)[..., None])[..., 0],
    "vecmat": lambda a, b: matmul(objects(a)[..., None, :], b)[..., 0, :],
}


def _formula(ufunc: np.ufunc) -> Formula:
    """The formula of a ufunc. On constants alone it is the ufunc itself."""
    name = ufunc.__name__
    if name in UFUNCS and (getattr(np, name, None) is ufunc or name in ("clip", "real", "imag")):
        formula = UFUNCS[name]
    elif getattr(sys.modules.get("scipy.special"), name, None) is ufunc and name in SPECIAL_UFUNCS:
        formula = SPECIAL_UFUNCS[name]
    elif name.endswith("(vectorized)"):
        refuse("np.frompyfunc hides its function from the trace. Use np.vectorize or a loop.")
    else:
        refuse(f"{name} has no formula that Infimum knows. Write it with other functions.")
    if name in ("add", "subtract", "multiply", "divide", "power"):
        return formula

    def folding(*operands: Value) -> Value:
        return ufunc(*operands) if PLAIN.issuperset(map(type, operands)) else formula(*operands)

    return folding


def apply(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """The result of a ufunc's method. The caller stores it in `out`."""
    name = ufunc.__name__
    options = {key: value for key, value in options.items() if value is not np._NoValue}
    dtype = options.pop("dtype", None)
    if dtype is not None and np.dtype(dtype).kind in "iub":
        inputs = tuple(cast(value, dtype) for value in inputs)
    for ignored in ("casting", "order", "subok"):
        options.pop(ignored, None)
    if name in _VECTOR_PRODUCTS:
        return cast(_VECTOR_PRODUCTS[name](*inputs, **options), dtype)
    if name in PAIRS and method == "__call__":
        return tuple(each(formula, *inputs) for formula in PAIRS[name])
    formula = _formula(ufunc)
    result: Any
    if method == "__call__":
        result = record_all(name, formula, inputs)
        if result is None:
            result = each(formula, *inputs, **options)
    elif method == "outer":
        a, b = map(objects, inputs)
        result = each(formula, a.reshape(a.shape + (1,) * b.ndim), b, **options)
    elif method == "reduce":
        result = reduce(ufunc, *inputs, **options)
    elif method == "accumulate":
        lines = each(_entry_of(name), inputs[0])
        axis = options.get("axis", 0)
        result = lines_of(lambda line: [*itertools.accumulate(line, formula)], lines, axis)
    elif method == "at":
        return _at(formula, *inputs)
    else:
        refuse(f"{name}.{method} cannot be traced. Write it with slices.")
    return cast(result, dtype)


def _entry_of(name: str) -> Formula:
    """What a reduction makes of each entry first."""
    if name in ("add", "multiply"):
        return number
    return truth if name.startswith("logical") else lambda value: value


def reduce(ufunc: np.ufunc, array: Any, axis: Axis = 0, keepdims: bool = False, **more: Any) -> Any:
    """`ufunc.reduce`, which also takes `initial` and `where`."""
    name, formula = ufunc.__name__, _formula(ufunc)
    entry = _entry_of(name)
    start = [] if more.get("initial") is None else [more["initial"]]
    if (mask := more.get("where", True)) is not True:
        neutral = start if ufunc.identity is None else [ufunc.identity]
        if not neutral or (name not in _ASSOCIATIVE and not is_nonfinite(neutral[0])):
            refuse(f"{name}.reduce with a mask needs `initial`.")
        array = each(where, mask, array, entry(neutral[0]))
    if (
        name == "add"
        and not keepdims
        and (axis is None or (axis == 0 and objects(array).ndim == 1))
    ):
        array = partial_sums(objects(each(number, array)))

    def join(line: list[Value]) -> Value:
        values = [*map(entry, start + line)]
        if not values:
            return ufunc.reduce(np.zeros(0))
        return fold(formula, values) if name in _ASSOCIATIVE else functools.reduce(formula, values)

    return along(join, array, axis, keepdims)


def _at(formula: Formula, array: Any, index: Any, *operands: Any) -> None:
    if np.asarray(array).dtype != object:
        refuse("this array cannot hold values that depend on variables. Use np.zeros_like(x).")
    positions = np.arange(array.size).reshape(array.shape)[index]
    for position, *values in np.broadcast(positions, *map(objects, operands), 0):
        array.flat[position] = formula(array.flat[position], *values[:-1])
