"""Stand-ins for the functions of NumPy and SciPy.

`np.asarray` and `np.zeros` have no protocol by which a traced value could take over, and the
other functions do not look for one in a list.
"""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from .array import call_function, holds_terms, wrap, writable
from .arrays import each, objects
from .constructors import convert, filled, full, is_traced
from .formulas import Formula
from .sparse import sparse_stand_in, without_stand_in
from .special import NORMAL
from .tape import active

_CONVERSIONS = {"array", "asarray", "asanyarray", "asarray_chkfinite", "asfarray", "require"}
_CONVERSIONS |= {"ascontiguousarray", "asfortranarray"}
_FILLS = {"zeros": 0, "empty": 0, "ones": 1}


def _lift(value: Any) -> Any:
    """The value as an array that takes NumPy's calls, if it is a list or an array of terms."""
    if isinstance(value, list | tuple | np.ndarray) and is_traced(value):
        return wrap(objects(value))
    return value


class LibraryFunction:
    """A function of NumPy or SciPy, which sees the terms in lists and in arrays of objects."""

    def __init__(self, function: Any, *, all_writable: bool) -> None:
        self._function = function
        self._all_writable = all_writable
        self._is_ufunc = np.ufunc in (type(function), type(getattr(function, "__self__", None)))
        name = getattr(function, "__name__", "")
        self._name_in_numpy = name if vars(np).get(name) is function else ""

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._function, name)
        is_method = self._is_ufunc and callable(value)
        return LibraryFunction(value, all_writable=self._all_writable) if is_method else value

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        result = self._call(arguments, options)
        return sparse_stand_in(writable(result) if self._all_writable else result)

    def _call(self, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        function, name = self._function, self._name_in_numpy
        if self._is_ufunc:
            return function(*map(_lift, arguments), **options)
        if name in _FILLS:
            return filled(_FILLS[name], *arguments, **options)
        if name == "full":
            return full(*arguments, **options)
        if name in _CONVERSIONS and not arguments:
            arguments = tuple(options.pop(key) for key in ("a", "object") if key in options)
        if name in _CONVERSIONS and is_traced(arguments[:1]):
            return convert(name, *arguments, **options)
        if name == "fromiter" and arguments:
            return _from_iterator(*arguments, **options)
        if name.endswith("_like") or is_traced([*arguments, *options.values()]):
            return call_function(function, without_stand_in(arguments), options)
        return function(*without_stand_in(arguments), **options)


def _from_iterator(values: Any, dtype: Any, count: int = -1) -> Any:
    entries = list(values if count < 0 else itertools.islice(values, count))
    return (
        convert("array", entries, dtype)
        if holds_terms(entries)
        else np.fromiter(entries, dtype, count)
    )


def error_state(original: Callable[..., Any]) -> Callable[..., Any]:
    """`np.errstate` or `np.seterr`, which can make a branch of the edge of a domain."""

    def watched(*arguments: Any, **options: Any) -> Any:
        if "raise" in (*arguments, *map(options.get, ("all", "divide", "invalid"))):
            active().raises_float_errors = True
        return original(*arguments, **options)

    return watched


def normal_method(method: Callable[..., Any]) -> Callable[..., Any]:
    """A method of `scipy.stats.norm`."""
    formula: Formula | None = NORMAL.get(method.__name__)

    def traced(x: Any, loc: Any = 0, scale: Any = 1) -> Any:
        if formula is None or not holds_terms([x, loc, scale]):
            return method(x, loc, scale)
        return wrap(each(formula, x, loc, scale))

    return method if formula is None else traced
