"""`isnan`, `isinf` and `isfinite`, as conditions on the operands of a formula's operations.

The formula is one of real numbers, so it never overflows.
"""

from collections.abc import Callable
from functools import reduce

import numpy as np

from .algebra import (
    PLAIN,
    at_most,
    equal,
    less,
    logical_and,
    logical_not,
    logical_or,
    operation,
    where,
)
from .structure import constant_at, is_total
from .tape import PREDICATES, Term, Value, active, refuse


def _is_pole_of_gamma(a: Value) -> Value:
    return logical_and(at_most(a, 0), equal(a, operation("floor", a)))


def _is_fraction(a: Value) -> Value:
    return less(operation("floor", a), a) if isinstance(a, Term) else a % 1 != 0


#: Where each operation gives NaN from finite operands.
_NAN: dict[str, Callable[..., Value]] = {
    "sqrt": lambda a: less(a, 0),
    "ln": lambda a: less(a, 0),
    "log1p": lambda a: less(a, -1),
    "acosh": lambda a: less(a, 1),
    **dict.fromkeys(("asin", "acos", "atanh"), lambda a: less(1, operation("abs", a))),
    "div": lambda a, b: logical_and(equal(b, 0), equal(a, 0)),
    "pow": lambda a, b: logical_and(less(a, 0), _is_fraction(b)),
}
#: Where each operation gives an infinity, or else NaN.
_POLE: dict[str, Callable[..., Value]] = {
    "ln": lambda a: equal(a, 0),
    "log1p": lambda a: equal(a, -1),
    "atanh": lambda a: equal(operation("abs", a), 1),
    "div": lambda _, b: equal(b, 0),
    "pow": lambda a, b: logical_and(equal(a, 0), less(b, 0)),
    **dict.fromkeys(("gamma", "lgamma", "digamma"), _is_pole_of_gamma),
}


def is_nan(value: Value) -> Value:
    """Whether NumPy's value is NaN. This is undefined if it follows from an infinity."""
    return np.isnan(value) if type(value) in PLAIN else _fails(value, [_NAN])


def is_finite(value: Value) -> Value:
    """Whether the value is defined."""
    return logical_not(_fails(value, [_NAN, _POLE]))


def is_infinite(value: Value) -> Value:
    """Whether the value is undefined, and not NaN."""
    return logical_and(logical_not(is_finite(value)), logical_not(is_nan(value)))


def _fails(value: Value, tables: list[dict[str, Callable[..., Value]]]) -> Value:
    """Whether an operation that the value needs meets its condition in one of the tables."""
    if is_total(value):
        return np.False_
    tape = active(value)
    nodes = tape.nodes.list
    partial, stack = set(), [value.node]
    while stack:
        position = stack.pop()
        if position not in partial and not tape.total[position]:
            partial.add(position)
            stack += nodes[position][1:]

    def operand(position: int) -> Value:
        constant = constant_at(tape, position)
        if constant is not None and constant == float(constant):
            return float(constant)
        return tape.term(tape, position, nodes[position][0] in PREDICATES)

    fails: dict[int, Value] = {}
    # The conditions are read only where their operands are finite.
    nonfinite, tape.nonfinite = tape.nonfinite, {}
    try:
        for position in sorted(partial):
            name, *operands = nodes[position]
            causes = [fails.get(each, False) for each in operands]
            if name == "if":
                causes = [where(operand(operands[0]), causes[1], causes[2])]
            elif name in _ABSORBING and _POLE in tables and _may_be_pole(name, causes):
                refuse(
                    "np.isfinite and np.isinf cannot be traced on a value that may be finite "
                    "though a part of it is not. Test the part, as in np.where(x != 0, a, b)."
                )
            causes += [table[name](*map(operand, operands)) for table in tables if name in table]
            fails[position] = reduce(logical_or, causes)
    finally:
        tape.nonfinite = nonfinite
    return fails[value.node]


#: Operations that can make a finite number of an infinity.
_ABSORBING = {"div", "exp", "expm1", "atan", "atan2", "tanh", "erf", "erfc", "min", "max", "sign"}


def _may_be_pole(name: str, causes: list[Value]) -> bool:
    return any(isinstance(cause, Term) for cause in (causes[1:] if name == "div" else causes))
