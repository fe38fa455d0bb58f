"""NumPy's functions that make arrays, or hand them to the user's code."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .algebra import where
from .array import OWN_ARRAYS, Array, holds_terms, refuse_storage, store, unwrap, wrap, writable
from .arrays import cast, each, objects
from .errors import FLOAT
from .selection import Selection


def is_traced(value: Any) -> bool:
    """Whether the value holds terms, or an array that could."""
    if isinstance(value, list | tuple):
        return any(map(is_traced, value))
    return type(value) is Array or holds_terms(value)


def filled(value: int, shape: Any, dtype: Any = None, *_: Any, **__: Any) -> Any:
    """`np.zeros` or one of its kind."""
    if dtype is not None and np.dtype(dtype) == object:
        return np.full(shape, value, object)
    return full(shape, value, float if dtype is None else dtype)


def convert(name: str, value: Any, dtype: Any = None, *_: Any, **options: Any) -> Any:
    """`np.array` or one of its kind."""
    if isinstance(value, Selection):
        return value
    if not holds_terms(value) and type(value) is not Array:
        return writable(getattr(np, name)(unwrap(value, constants=True), dtype, **options))
    entries = objects(value)
    if any(isinstance(entry, list | tuple | np.ndarray) for entry in entries.flat):
        raise ValueError("setting an array element with a sequence: the shape is inhomogeneous.")
    entries = entries.reshape((1,) * (options.get("ndmin", 0) - entries.ndim) + entries.shape)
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
        arrays = (np.atleast_1d(objects(item)) if is_traced(item) else item for item in items)
        return wrap(self._original[tuple(arrays)])


def vectorized(function: Callable[..., Any]) -> Callable[..., Any]:
    """`np.vectorize`, which would make floats of the results."""

    def on_each(*arguments: Any, **options: Any) -> Any:
        def on_one(*values: Any) -> Any:
            return function(*map(wrap, values), **options)

        result = each(on_one, *arguments)
        return wrap(result) if holds_terms(result) else np.array(objects(result).tolist())

    return on_each


def _example(value: Any) -> Any:
    """Constants of the shape and type that the value has when the function gets numbers."""
    if not holds_terms(value):
        return unwrap(value, constants=True)
    array = objects(value).view(Array)
    return np.zeros(array.shape, array.dtype)


def _like(value: Any) -> Callable[..., Any]:
    def like(a: Any, dtype: Any = None, *_: Any, shape: Any = None, **__: Any) -> Any:
        example = np.zeros_like(_example(a), dtype, shape=shape)
        return full(example.shape, value, example.dtype)

    return like


def full(shape: Any, fill_value: Any, dtype: Any = None, *_: Any, **__: Any) -> Any:
    """`np.full`, for an array that can hold terms if it is of floats."""
    if holds_terms(fill_value):
        return wrap(np.broadcast_to(objects(cast(fill_value, dtype)), shape).copy())
    array = np.full(shape, unwrap(fill_value, constants=True), dtype)
    return array.astype(object).view(Array) if array.dtype == bool else writable(array)


def _piecewise(x: Any, condlist: Any, funclist: Any, *arguments: Any, **options: Any) -> Any:
    x = wrap(objects(x))
    conditions = objects(condlist)
    conditions = conditions[None] if conditions.ndim == np.ndim(x) else conditions
    if len(funclist) - len(conditions) not in (0, 1):
        raise ValueError("np.piecewise needs a function for each condition, and at most one more.")
    pieces = [piece(x, *arguments, **options) if callable(piece) else piece for piece in funclist]
    result = pieces[-1] if len(pieces) > len(conditions) else 0.0
    for condition, piece in zip(conditions, pieces, strict=False):
        result = each(where, condition, piece, result)
    return wrap(result)


def _apply_along_axis(function: Any, axis: int, array: Any, *more: Any, **options: Any) -> Any:
    def on_line(line: Any) -> Any:
        return objects(function(wrap(line), *more, **options))

    return wrap(np.apply_along_axis(on_line, axis, objects(array)))


def _copy_to(destination: Any, source: Any, *_: Any, **options: Any) -> None:
    if np.asarray(destination).dtype != object and holds_terms(source):
        refuse_storage(FLOAT)
    store(destination, each(where, options.get("where", True), source, destination))


OWN_ARRAYS |= {
    "zeros_like": _like(0),
    "empty_like": _like(0),
    "ones_like": _like(1),
    "full_like": lambda a, fill_value, *more, **options: _like(fill_value)(a, *more, **options),
    "result_type": lambda *values: np.result_type(*map(_example, values)),
    "piecewise": _piecewise,
    "apply_along_axis": _apply_along_axis,
    "copyto": _copy_to,
}
