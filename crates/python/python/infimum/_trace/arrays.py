"""Formulas applied along plain NumPy arrays of objects, which hold terms and constants."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .algebra import PLAIN, is_truth, number, truth
from .arithmetic import add, multiply
from .errors import COMPLEX
from .formulas import Formula, truncate
from .tape import Term, Value, is_range, refuse

Objects: TypeAlias = NDArray[Any]
Axis: TypeAlias = int | tuple[int, ...] | None

#: A long sum is split into runs of this length, since the check takes a step for each level.
_RUN = 32


def objects(value: Any) -> Objects:
    """The value as a plain array of objects, which shares the memory of one that is already."""
    if isinstance(value, np.ma.MaskedArray | np.matrix):
        refuse(f"a {type(value).__name__} cannot be traced. Use a plain array, from np.asarray.")
    if isinstance(value, list | tuple):
        # Without the type, a string among floats would turn them into strings.
        return np.asarray(of_one_kind(np.array(value, dtype=object)))
    if not isinstance(value, np.ndarray) and is_range(value):
        # An interval may unpack into its ends, but it is one number.
        return np.fromiter([value], object, 1).reshape(())
    array = np.asarray(value)
    if array.dtype.kind == "c":
        refuse(COMPLEX)
    return array.astype(object, copy=False)


def of_one_kind(array: Any) -> Any:
    """The array with numbers for its truth values, if it has both, as NumPy would make it."""
    if (
        type(array) is np.ndarray
        and array.dtype == object
        and len({*map(is_truth, array.flat)}) > 1
    ):
        return each(number, array)
    return array


def each(formula: Formula, *operands: Any) -> Any:
    """The formula of each entry, with broadcasting. Single values give a single value."""
    if all(isinstance(value, Term) or type(value) in PLAIN for value in operands):
        return formula(*operands)
    arrays = np.broadcast_arrays(*map(objects, operands))
    entries = map(formula, *(array.ravel().tolist() for array in arrays))
    return np.fromiter(entries, object, arrays[0].size).reshape(arrays[0].shape)[()]


def fold(formula: Formula, values: Sequence[Value]) -> Value:
    """Joins one or more values by an associative formula."""
    while len(values) > _RUN:
        runs = range(0, len(values), _RUN)
        values = [functools.reduce(formula, values[start : start + _RUN]) for start in runs]
    return functools.reduce(formula, values)


def sum_of(values: Sequence[Value]) -> Value:
    """The sum, in which truth values count."""
    return fold(add, [np.float64(0), *values])


def along(
    join: Callable[[list[Value]], Value], array: Any, axis: Axis = None, keepdims: bool = False
) -> Any:
    """Reduces each line of entries along the axes to one value."""
    array = objects(array)
    every = range(array.ndim)
    if axis is None or array.ndim == 0:
        axes = list(every)
    else:
        # NumPy's own error, if an axis is out of range.
        np.empty((0,) * array.ndim).sum(axis)
        axes = [every[each_axis] for each_axis in np.atleast_1d(axis)]
    kept = [index for index in every if index not in axes]
    shape = [array.shape[index] for index in kept]
    length = math.prod(array.shape[index] for index in axes)
    lines = array.transpose(kept + axes).reshape(math.prod(shape), length).tolist()
    if keepdims:
        shape = [1 if index in axes else array.shape[index] for index in every]
    return np.fromiter(map(join, lines), object, len(lines)).reshape(shape)[()]


def total(array: Any, axis: Axis = None, keepdims: bool = False) -> Any:
    """The sums along the axes."""
    return along(lambda line: sum_of([*map(number, line)]), array, axis, keepdims)


def lines_of(change: Callable[[list[Value]], list[Value]], array: Any, axis: int) -> Objects:
    """Replaces each line of entries along the axis by another of the same length."""
    moved = np.moveaxis(objects(array), axis, -1)
    lines = moved.reshape(math.prod(moved.shape[:-1]), moved.shape[-1]).tolist()
    entries = itertools.chain.from_iterable(map(change, lines))
    return np.moveaxis(np.fromiter(entries, object, moved.size).reshape(moved.shape), -1, axis)


def matmul(a: Any, b: Any) -> Any:
    """`a @ b`."""
    a, b = objects(a), objects(b)
    # NumPy's own error, if the shapes do not fit.
    shape = np.matmul(np.zeros(a.shape, bool), np.zeros(b.shape, bool)).shape
    rows = a[None, :] if a.ndim == 1 else a
    columns = b[None, :] if b.ndim == 1 else b.swapaxes(-1, -2)
    products = each(multiply, rows[..., :, None, :], columns[..., None, :, :])
    sums = along(lambda line: fold(add, line or [0.0]), products, -1)
    return sums.reshape(shape)[()]


def cast(array: Any, dtype: Any) -> Any:
    """The entries as `astype` would make them. Types that round are refused."""
    if dtype is None:
        return array
    dtype = np.dtype(dtype)
    if dtype.kind == "O":
        return array
    if dtype.kind == "b":
        return each(truth, array)
    if dtype.kind == "c":
        refuse(COMPLEX)
    if dtype.kind == "f" and dtype.itemsize >= np.dtype(float).itemsize:
        return each(number, array)
    if dtype.kind == "i" and dtype.itemsize >= np.dtype(np.int32).itemsize:
        return each(_whole, array)
    refuse(f"a cast to {dtype} changes values in a way that cannot be traced. Use float64.")


def _whole(value: Value) -> Value:
    if not isinstance(value, Term):
        return np.trunc(np.float64(value))
    is_whole = value.tape.nodes.list[value.node][0] in ("floor", "ceil", "rint", "sign")
    return number(value) if is_whole or value.is_predicate else truncate(value)
