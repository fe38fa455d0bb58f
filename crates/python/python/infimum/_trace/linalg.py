"""Norms, products and small linear systems, on plain arrays of objects."""

import functools
import itertools
import math
from typing import Any

import numpy as np

from . import ufuncs
from .algebra import PLAIN, exact
from .arithmetic import divide, multiply, power
from .arrays import Axis, Objects, each, matmul, objects, sum_of, total
from .formulas import absolute, negative, not_equal, sqrt, square
from .tape import Value, refuse

#: Expansion by minors takes n·2ⁿ products, and needs no pivot, which would be a branch.
_MAX_ORDER = 8


def norm(x: Any, ord: Any = None, axis: Axis = None, keepdims: bool = False) -> Any:
    """`np.linalg.norm`, but for those of a matrix that need its singular values."""
    x = objects(x)
    axes = tuple(range(x.ndim)) if axis is None else tuple(np.atleast_1d(axis).tolist())
    if ord in (None, "fro", "f") or (ord == 2 and len(axes) == 1):
        return each(sqrt, total(each(square, x), axes, keepdims))
    sizes = each(absolute, x)
    if len(axes) == 2:
        if ord not in (1, -1, math.inf, -math.inf):
            refuse(f"the matrix norm {ord!r} cannot be traced. Those of 'fro', 1 and np.inf can.")
        sums = total(sizes, axes[0] if abs(ord) == 1 else axes[1], keepdims=True)
        return ufuncs.reduce(np.maximum if ord > 0 else np.minimum, sums, axes, keepdims)
    if len(axes) != 1:
        raise ValueError("Improper number of dimensions to norm.")
    if abs(ord) == math.inf:
        return ufuncs.reduce(np.maximum if ord > 0 else np.minimum, sizes, axes, keepdims)
    if ord == 0:
        return total(each(not_equal, x, 0), axes, keepdims)
    sums = total(each(power, x if ord % 2 == 0 else sizes, ord), axes, keepdims)
    return sums if ord == 1 else each(power, sums, divide(1, exact(ord)))


def dot(a: Any, b: Any) -> Any:
    """`np.dot`."""
    a, b = objects(a), objects(b)
    if a.ndim == 0 or b.ndim == 0:
        return each(multiply, a, b)
    return matmul(a, b) if b.ndim <= 2 else np.dot(a, b)


def einsum(subscripts: Any, *operands: Any, optimize: Any = False) -> Any:
    """`np.einsum`, with its subscripts in a string."""
    if not isinstance(subscripts, str):
        refuse("np.einsum is traced with its subscripts in a string, such as 'ij,j->i'.")
    arrays = [objects(operand) for operand in operands]
    # NumPy's own error, if the subscripts do not fit.
    shape = np.einsum(subscripts, *(np.zeros(array.shape, bool) for array in arrays)).shape
    left, arrow, right = subscripts.replace(" ", "").replace("...", ".").partition("->")
    # An ellipsis stands for digits, which count the axes from the last.
    dots = "9876543210"
    inputs = [
        labels.replace(".", dots[len(dots) - (array.ndim - len(labels) + 1) :])
        for labels, array in zip(left.split(","), arrays, strict=True)
    ]
    used = "".join(inputs)
    if not arrow:
        right = "." + "".join(sorted(c for c in used if c.isalpha() and used.count(c) == 1))
    output = right.replace(".", "".join(digit for digit in dots if digit in used))
    order = [*output, *sorted(set(used) - set(output))]
    factors = [_aligned(array, labels, order) for array, labels in zip(arrays, inputs, strict=True)]
    products = functools.reduce(functools.partial(each, multiply), factors)
    return objects(total(products, tuple(range(len(output), len(order))))).reshape(shape)[()]


def _aligned(array: Objects, labels: str, order: list[str]) -> Any:
    """The array with one axis for each label of `order`. A repeated label takes the diagonal."""
    return array[
        tuple(
            np.arange(length).reshape([-1 if other == label else 1 for other in order])
            for label, length in zip(labels, array.shape, strict=True)
        )
    ]


def _square_matrix(a: Any) -> Objects:
    matrix = objects(a)
    if matrix.ndim != 2 or not matrix.shape[0] == matrix.shape[1] <= _MAX_ORDER:
        refuse(
            f"det, inv and solve are traced on one square matrix of at most {_MAX_ORDER} rows, "
            f"and this has the shape {matrix.shape}. Write the system as constraints."
        )
    # Constants become terms, or else the minors would be rounded.
    result: Objects = each(lambda v: v if type(v) in PLAIN and v == 0 else exact(v), matrix)
    return result


def _determinant(matrix: Objects) -> Value:
    minors: dict[tuple[int, ...], Value] = {(): 1.0}
    for row, entries in enumerate(matrix.tolist()):
        for columns in itertools.combinations(range(len(matrix)), row + 1):
            terms = []
            for place, column in enumerate(columns):
                term = multiply(entries[column], minors[columns[:place] + columns[place + 1 :]])
                terms.append(negative(term) if (row + place) % 2 else term)
            minors[columns] = sum_of(terms)
    return minors[tuple(range(len(matrix)))]


def det(a: Any) -> Value:
    """`np.linalg.det`."""
    return _determinant(_square_matrix(a))


def solve(a: Any, b: Any) -> Any:
    """`np.linalg.solve`, by the adjugate. It is undefined where the matrix is singular."""
    matrix = _square_matrix(a)
    adjugate = np.empty(matrix.shape, object)
    for row, column in np.ndindex(matrix.shape):
        minor = _determinant(np.delete(np.delete(matrix, row, 0), column, 1))
        adjugate[column, row] = negative(minor) if (row + column) % 2 else minor
    return each(divide, matmul(adjugate, b), _determinant(matrix))


def inv(a: Any) -> Any:
    """`np.linalg.inv`."""
    return solve(a, np.eye(len(a)))


def matrix_power(a: Any, n: int) -> Any:
    """`np.linalg.matrix_power`."""
    return functools.reduce(matmul, [inv(a) if n < 0 else a] * abs(n), np.eye(len(a)))
