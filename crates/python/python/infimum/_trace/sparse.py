"""A stand-in for SciPy's sparse matrices, whose own products take no objects."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .arithmetic import multiply
from .array import holds_terms, unwrap, wrap
from .arrays import matmul, objects, sum_of


class Sparse:
    """A constant sparse matrix that can multiply traced arrays."""

    __array_ufunc__ = None

    def __init__(self, matrix: Any) -> None:
        self.matrix = matrix

    def __getattr__(self, name: str) -> Any:
        value = getattr(self.matrix, name)
        if callable(value):
            return lambda *arguments, **options: _plainly(value, *arguments, **options)
        return sparse_stand_in(value)

    def __matmul__(self, other: Any) -> Any:
        if not holds_terms(other):
            return _plainly(operator.matmul, self, other)
        vector = objects(other)
        if vector.shape != self.matrix.shape[1:]:
            return wrap(matmul(self.matrix.toarray(), vector))
        rows = self.matrix.tocsr()
        pairs = zip(rows.data.tolist(), vector[rows.indices].tolist(), strict=True)
        products = [multiply(coefficient, value) for coefficient, value in pairs]
        sums = [sum_of(products[a:b]) for a, b in zip(rows.indptr, rows.indptr[1:], strict=False)]
        return wrap(objects(sums))

    dot = __matmul__

    def __rmatmul__(self, other: Any) -> Any:
        return (Sparse(self.matrix.T) @ other.T).T

    def __mul__(self, other: Any) -> Any:
        if not holds_terms(other):
            return _plainly(operator.mul, self, other)
        # In SciPy's matrix classes, unlike its array classes, `*` is the matrix product.
        if np.ndim(other) and type(self.matrix).__name__.endswith("matrix"):
            return self @ other
        return self.matrix.toarray() * other

    def __rmul__(self, other: Any) -> Any:
        return (
            self.__rmatmul__(other)
            if np.ndim(other) and type(self.matrix).__name__.endswith("matrix")
            else self * other
        )

    def __add__(self, other: Any) -> Any:
        return _plainly(operator.add, self, other)

    def __sub__(self, other: Any) -> Any:
        return _plainly(operator.sub, self, other)

    def __truediv__(self, other: Any) -> Any:
        return _plainly(operator.truediv, self, other)

    def __neg__(self) -> "Sparse":
        return Sparse(-self.matrix)

    def __getitem__(self, index: Any) -> Any:
        return _plainly(operator.getitem, self, index)

    def __setitem__(self, index: Any, value: Any) -> None:
        self.matrix[index] = unwrap(value, constants=True)


def sparse_stand_in(value: Any) -> Any:
    """A stand-in if the value is a sparse matrix, and else the value."""
    is_sparse = type(value).__module__.startswith("scipy.sparse") and hasattr(value, "tocsr")
    return Sparse(value) if is_sparse else value


def without_stand_in(value: Any) -> Any:
    """The value with SciPy's own matrices, also in lists."""
    if type(value) in (list, tuple):
        return type(value)(map(without_stand_in, value))
    return value.matrix if type(value) is Sparse else value


def _plainly(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    return sparse_stand_in(
        function(*unwrap(without_stand_in(arguments), constants=True), **options)
    )
