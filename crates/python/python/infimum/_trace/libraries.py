"""Stand-ins for the functions of NumPy, SciPy and Python that do not ask their arguments.

`np.asarray`, `np.zeros` and `max` have no protocol by which a traced value could take over.
"""

import builtins
import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from . import algebra, formulas
from .array import Array, call_function, full, holds_terms, unwrap, wrap, writable
from .arrays import each, fold, objects
from .errors import COMPLEX
from .functions import sort_values
from .selection import Selection
from .sparse import sparse_stand_in, without_stand_in
from .tape import Term, refuse

_CONVERSIONS = {"array", "asarray", "asanyarray", "asarray_chkfinite", "asfarray"}
_CONVERSIONS |= {"ascontiguousarray", "asfortranarray"}
_FILLS = {"zeros": 0, "empty": 0, "ones": 1}
_MATH_IN_NUMPY = {
    **{f"a{name}": f"np.arc{name}" for name in formulas.TRIGONOMETRIC},
    **{name: f"scipy.special.{name}" for name in ("erf", "erfc", "gamma", "factorial")},
    "lgamma": "scipy.special.gammaln",
    "pow": "np.power",
    "fsum": "np.sum",
    "dist": "np.linalg.norm",
}


def lift(value: Any) -> Any:
    """The value as an array that takes NumPy's calls, if it is a list or an array of terms."""
    if isinstance(value, list | tuple | np.ndarray) and holds_terms(value):
        return wrap(objects(value))
    return value


class LibraryFunction:
    """A function of NumPy or SciPy, which sees the terms in lists and in arrays of objects."""

    def __init__(self, function: Any, *, all_writable: bool) -> None:
        self._function = function
        self._all_writable = all_writable

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._function, name)
        is_method = isinstance(self._function, np.ufunc) and callable(value)
        return LibraryFunction(value, all_writable=self._all_writable) if is_method else value

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        function = self._function
        name = getattr(function, "__name__", "")
        if isinstance(getattr(function, "__self__", function), np.ufunc) or isinstance(
            function, np.ufunc
        ):
            result = function(*map(lift, arguments), **options)
        elif name in _FILLS and function is getattr(np, name):
            return _filled(_FILLS[name], *arguments, **options)
        elif function is np.full:
            return full(*arguments, **options)
        elif name in _CONVERSIONS and arguments and _is_traced(arguments[0]):
            return _convert(name, *arguments, **options)
        elif function is np.fromiter and arguments:
            entries = list(arguments[0])
            return (
                wrap(objects(entries))
                if holds_terms(entries)
                else function(entries, *arguments[1:], **options)
            )
        elif name.endswith("_like") or _is_traced([*arguments, *options.values()]):
            result = call_function(function, without_stand_in(arguments), options)
        else:
            result = function(*without_stand_in(arguments), **options)
        if self._all_writable:
            result = writable(result)
        return sparse_stand_in(result)


def _is_traced(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(map(_is_traced, value))
    return type(value) is Array or holds_terms(value)


def _filled(value: int, shape: Any, dtype: Any = None, *_: Any, **__: Any) -> Any:
    if dtype is not None and np.dtype(dtype) == object:
        return np.full(shape, value, object)
    return full(shape, value, float if dtype is None else dtype)


def _convert(name: str, value: Any, dtype: Any = None, **options: Any) -> Any:
    """`np.array` or one of its kind."""
    if isinstance(value, Selection):
        return value
    if not holds_terms(value) and type(value) is not Array:
        return writable(getattr(np, name)(unwrap(value, constants=True), dtype, **options))
    entries = objects(value)
    if any(isinstance(entry, list | tuple | np.ndarray) for entry in entries.flat):
        raise ValueError("setting an array element with a sequence: the shape is inhomogeneous.")
    entries = entries.reshape((1,) * (options.get("ndmin", 0) - entries.ndim) + entries.shape)
    if not all(map(algebra.is_truth, entries.flat)) and any(map(algebra.is_truth, entries.flat)):
        entries = objects(each(algebra.number, entries))
    array = entries.view(Array)
    copy = bool(options.get("copy", name == "array"))
    return wrap(unwrap(array.astype(array.dtype if dtype is None else dtype, copy=copy)))


class Concatenator:
    """`np.r_` or `np.c_`."""

    def __init__(self, original: Any) -> None:
        self._original = original

    def __getitem__(self, key: Any) -> Any:
        items = key if isinstance(key, tuple) else (key,)
        if not holds_terms(items):
            return writable(self._original[unwrap(key, constants=True)])
        arrays = (np.atleast_1d(objects(item)) if _is_traced(item) else item for item in items)
        return wrap(self._original[tuple(arrays)])


def vectorized(function: Callable[..., Any]) -> Callable[..., Any]:
    """`np.vectorize`, which would make floats of the results."""

    def on_each(*arguments: Any, **options: Any) -> Any:
        def on_one(*values: Any) -> Any:
            return function(*map(wrap, values), **options)

        result = each(on_one, *arguments)
        return wrap(result) if holds_terms(result) else np.array(objects(result).tolist())

    return on_each


def math_function(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of `math` or `cmath`, whose refusal names the one to use."""
    name = function.__name__

    def checked(*arguments: Any, **options: Any) -> Any:
        if holds_terms(arguments):
            if function.__module__ == "cmath":
                refuse(COMPLEX)
            instead = _MATH_IN_NUMPY.get(name, f"np.{name}" if hasattr(np, name) else "its formula")
            refuse(f"math.{name} takes plain floats only, so it cannot be traced. Write {instead}.")
        return function(*arguments, **options)

    # These only multiply, or call a method of their argument.
    return function if name in ("prod", "floor", "ceil", "trunc") else checked


def _extreme(original: Callable[..., Any], formula: formulas.Formula) -> Callable[..., Any]:
    def extreme(*arguments: Any, **options: Any) -> Any:
        values = list(arguments[0]) if len(arguments) == 1 else list(arguments)
        if options.get("key") is None and _are_numbers(values):
            return fold(formula, values)
        return original(values, **options) if arguments else original()

    return extreme


def _are_numbers(values: list[Any]) -> bool:
    """Whether these are single values, of which some are terms."""
    return any(isinstance(value, Term) for value in values) and not any(
        isinstance(value, list | tuple | np.ndarray) for value in values
    )


def _sorted(values: Any, *, key: Any = None, reverse: bool = False) -> list[Any]:
    values = list(values)
    if key is None and _are_numbers(values):
        return sort_values(values)[:: -1 if reverse else 1]
    return sorted(values, key=key, reverse=reverse)


def _quantifier(connect: formulas.Formula, neutral: bool) -> Callable[[Any], Any]:
    def quantifier(values: Any) -> Any:
        conditions = []
        for value in values:
            if isinstance(value, Term):
                value.tape.has_python_numbers = True
                conditions.append(value)
            elif bool(value) != neutral:
                return not neutral
        return functools.reduce(connect, conditions, neutral)

    return quantifier


def _sum(values: Any, /, start: Any = 0) -> Any:
    if isinstance(values, Selection):
        return start + values.sum()
    values = list(values)
    if _are_numbers(values) and not algebra.is_truth(start):
        return start + fold(algebra.add, [*map(algebra.number, values)])
    return sum(values, start)


class _TypeOfNumbers(type):
    """Makes a class that answers as `type` does when the function is called with numbers."""

    def __call__(cls, *arguments: Any, **options: Any) -> Any:
        if len(arguments) != 1:
            return type(*arguments, **options)
        return np.ndarray if type(arguments[0]) is Array else arguments[0].__class__

    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, type)


BUILTINS: dict[str, Any] = {
    **vars(builtins),
    "max": _extreme(max, formulas.maximum),
    "min": _extreme(min, formulas.minimum),
    "sorted": _sorted,
    "sum": _sum,
    "type": _TypeOfNumbers("type", (), {}),
    "any": _quantifier(algebra.logical_or, neutral=False),
    "all": _quantifier(algebra.logical_and, neutral=True),
}
