"""The forms in which constraints are given."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ._bounds import Side, is_scipy_bounds, read_ends
from ._draft import Draft
from ._numbers import exact

# SciPy's dicts ask for fun(x) == 0 or fun(x) >= 0.
_DICT_SIDES = {"eq": Side(0.0, 0.0), "ineq": Side(0.0, None)}


def add_constraints(draft: Draft, constraints: Any, args: object = ()) -> None:
    """Adds one constraint, or each of several. Plain functions are called with `args`."""
    if constraints is None:
        return
    if isinstance(constraints, Mapping | str) or not isinstance(constraints, Iterable):
        _add(draft, constraints, args, "the constraint")
    else:
        for index, constraint in enumerate(constraints):
            _add(draft, constraint, args, f"constraints[{index}]")


def _add(draft: Draft, constraint: Any, args: object, place: str) -> None:
    if isinstance(constraint, Mapping):
        side = _DICT_SIDES.get(str(constraint.get("type")).lower())
        if side is None or "fun" not in constraint:
            raise ValueError(f"{place} needs a 'fun', and the 'type' 'eq' or 'ineq'")
        # SciPy spreads any sequence here, unlike the `args` of the objective.
        extra = constraint.get("args", ())
        extra = tuple(extra) if isinstance(extra, Iterable) else extra
        for value in _numbers(draft, constraint["fun"], extra, place):
            draft.confine(value, side)
    elif is_scipy_bounds(constraint):
        if hasattr(constraint, "fun"):
            values = _numbers(draft, constraint.fun, (), place)
        elif hasattr(constraint, "A"):
            values = list(_products(draft, constraint.A, place))
        else:
            values = [draft.node("variable", index) for index in range(draft.count)]
        sides = read_ends(constraint.lb, constraint.ub, len(values), place)
        for value, side in zip(values, sides, strict=True):
            draft.confine(value, side)
    elif callable(constraint):
        conditions = draft.trace(constraint, args).outputs
        if not all(map(draft.is_condition, conditions)):
            raise TypeError(
                f"{place} returns a number; return a comparison, as in `lambda x: g(x) <= 0`"
            )
        draft.constraints += conditions
    else:
        raise TypeError(
            f"{place} is {constraint!r}; expected a function that returns comparisons, "
            "a NonlinearConstraint, a LinearConstraint or one of SciPy's dicts"
        )


def _numbers(draft: Draft, function: Any, args: object, place: str) -> list[int]:
    values = draft.trace(function, args).outputs
    # A truth value is 0 or 1, so it would meet `>= 0` everywhere.
    if any(map(draft.is_condition, values)):
        raise TypeError(
            f"the function of {place} returns a comparison, and must return a number; "
            "or give the function itself as the constraint"
        )
    return values


def _products(draft: Draft, matrix: Any, place: str) -> Iterator[int]:
    """The entries of `matrix @ x`."""
    if hasattr(matrix, "tocsr"):
        matrix = matrix.tocsr()
        spans = map(slice, matrix.indptr[:-1], matrix.indptr[1:])
        rows = [(matrix.indices[span], matrix.data[span]) for span in spans]
    else:
        matrix = np.atleast_2d(np.asarray(matrix))
        rows = [(np.flatnonzero(row), row[np.flatnonzero(row)]) for row in matrix]
    if matrix.shape[1:] != (draft.count,):
        raise ValueError(
            f"{place} has a matrix of shape {matrix.shape} for {draft.count} variables"
        )
    variables = [draft.node("variable", index) for index in range(draft.count)]
    for columns, entries in rows:
        factors = [exact(entry) for entry in entries.tolist()]
        if any(isinstance(factor, float) and not math.isfinite(factor) for factor in factors):
            raise ValueError(f"{place} has NaN or an infinity in its matrix")
        yield draft.sum(
            draft.node("mul", draft.constant(factor), variables[column])
            for factor, column in zip(factors, columns, strict=True)
        )
