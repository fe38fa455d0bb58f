"""The operations of a recording on single values, with constants and conditions resolved."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .structure import continuous_form, is_total
from .tape import Tape, Term, Value, active, refuse

#: The constants on which arithmetic is NumPy's.
PLAIN = frozenset({float, int, bool, *(np.dtype(code).type for code in "?bBhHiIlLqQefd")})
_BOOLS = (bool, np.bool_)

#: Operations that give an infinity or NaN if an operand is one.
_KEEP_NONFINITE = {"add", "sub", "mul", "neg", "abs", "sqrt", "ln", "log1p", "hypot", "sin", "cos"}

_ON_CONSTANTS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": operator.pow,
    "neg": operator.neg,
    "abs": abs,
    "min": np.minimum,
    "max": np.maximum,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
}
_LIMITS: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "expm1": np.expm1,
    "tanh": np.tanh,
    "sign": np.sign,
    "erf": math.erf,
    "erfc": math.erfc,
}


def is_truth(value: Value) -> bool:
    """Whether this is a truth value, constant or not."""
    return value.is_predicate if isinstance(value, Term) else type(value) in _BOOLS


def is_nonfinite(value: Value) -> bool:
    """Whether this is a constant infinity or NaN."""
    return type(value) in PLAIN and not -math.inf < value < math.inf


def number(value: Value) -> Value:
    """The value, with 1 or 0 for a truth value."""
    if isinstance(value, Term):
        return active(value).record("if", value, 1.0, 0.0) if value.is_predicate else value
    if type(value) in PLAIN:
        return np.float64(value) if type(value) in _BOOLS else value
    # A string, a fraction or an interval: Python's arithmetic on it would not be exact.
    tape = active()
    return tape.term(tape, tape.node(value))


def exact(value: Value) -> Term:
    """The value as a term, so that arithmetic on it is not rounded."""
    tape = active(value)
    return tape.term(tape, tape.node(number(value)))


def operation(name: str, *operands: Value) -> Value:
    """An operation on numbers. It gives a number, or a truth value if it is a comparison."""
    tape = active(*operands)
    operands = tuple(map(number, operands))
    if all(type(value) in PLAIN for value in operands):
        if name in _ON_CONSTANTS:
            return _ON_CONSTANTS[name](*map(np.float64, operands))
        if name in _LIMITS and is_nonfinite(operands[0]):
            return _LIMITS[name](operands[0])
    if any(map(is_nonfinite, operands)):
        return _with_infinity(tape, name, operands)
    if tape.nonfinite:
        for index, value in enumerate(operands):
            if isinstance(value, Term) and value.node in tape.nonfinite:
                return _through_branches(tape, name, operands, index)
    return tape.record(name, *operands)


def _with_infinity(tape: Tape, name: str, operands: tuple[Value, ...]) -> Value:
    """Resolves an operation whose result does not depend on its finite operand."""
    other = next((value for value in operands if not is_nonfinite(value)), None)
    if not (isinstance(other, Term) and other.node in tape.nonfinite):
        samples = [np.float64(value if is_nonfinite(value) else 1) for value in operands]
        if name in ("min", "max"):
            result = _ON_CONSTANTS[name](*samples)
            return other if result == 1 else result
        if name in ("<", "<=", "=="):
            # The comparison keeps the domain of its operand.
            always = True if is_total(other) else tape.record("==", other, other)
            return always if _ON_CONSTANTS[name](*samples) else logical_not(always)
        if name == "div" and np.isinf(samples[1]):
            return multiply(0.0, other)
    elif (branches := tape.nonfinite[other.node]) is not None:
        index = 0 if operands[0] is other else 1
        return _each_branch(name, operands, index, branches)
    return tape.record(name, *operands)


def _through_branches(tape: Tape, name: str, operands: tuple[Value, ...], index: int) -> Value:
    """An operation on a value that is infinite or NaN on purpose at some points.

    Such points count as undefined. That is wrong if a later operation makes a finite number of
    the infinity, as `exp(-inf)` does, so that operation is applied to each branch.
    """
    last, branches = operands[-1], tape.nonfinite[operands[index].node]
    if name == "neg" and branches is not None:
        return _each_branch(name, operands, index, branches)
    if (
        name in _KEEP_NONFINITE
        or (name == "div" and not (isinstance(last, Term) and last.node in tape.nonfinite))
        or (name == "pow" and type(last) in PLAIN and last > 0)
    ):
        result = tape.record(name, *operands)
        tape.nonfinite[result.node] = None
        return result
    if branches is None:
        refuse(
            "this operation may turn np.inf or np.nan back into a number, which cannot be "
            "traced. Apply np.where(allowed, value, np.inf) last."
        )
    return _each_branch(name, operands, index, branches)


def _each_branch(
    name: str, operands: tuple[Value, ...], index: int, branches: tuple[Term, Value, Value]
) -> Value:
    condition, *values = branches
    before, after = operands[:index], operands[index + 1 :]
    return where(condition, *(operation(name, *before, value, *after) for value in values))


def _binary(name: str, a: Value, b: Value) -> Value:
    """`operation`, with a short way for the common case, where the time of a trace goes."""
    tape = active(a, b)
    term = tape.term
    if tape.nonfinite:
        return operation(name, a, b)
    nodes = tape.nodes
    if type(a) is term and a.tape is tape and not a.is_predicate:
        if type(b) is term and b.tape is tape and not b.is_predicate:
            return term(tape, nodes.add((name, a.node, b.node)))
        if type(b) in (float, int) and b - b == 0:
            return term(tape, nodes.add((name, a.node, nodes.constant(b))))
    elif type(a) in (float, int) and a - a == 0 and type(b) is term and not b.is_predicate:
        return term(tape, nodes.add((name, nodes.constant(a), tape.node(b))))
    return operation(name, a, b)


def add(a: Value, b: Value) -> Value:
    """`a + b`, which for two truth values is `or`, as in NumPy."""
    if is_truth(a) and is_truth(b):
        if active(a, b).has_python_numbers:
            refuse(
                "the sum of two comparisons is a count in Python and `or` in NumPy. Write "
                "1.0 * p + q for the count, or p | q."
            )
        return logical_or(a, b)
    if type(a) in PLAIN and a == 0:
        return number(b)
    if type(b) in PLAIN and b == 0:
        return number(a)
    return _binary("add", a, b)


def subtract(a: Value, b: Value) -> Value:
    """`a - b`."""
    return number(a) if type(b) in PLAIN and b == 0 else _binary("sub", a, b)


def multiply(a: Value, b: Value) -> Value:
    """`a * b`. A factor is left out beside 0 only if it is defined everywhere."""
    if is_truth(a) and is_truth(b):
        return logical_and(a, b)
    for factor, other in ((a, b), (b, a)):
        if type(factor) in PLAIN:
            if factor == 1:
                return number(other)
            if factor == 0 and isinstance(other, Term) and is_total(other):
                return np.float64(0)
    return _binary("pow", a, 2.0) if a is b else _binary("mul", a, b)


def divide(a: Value, b: Value) -> Value:
    """`a / b`."""
    return number(a) if type(b) in PLAIN and b == 1 else _binary("div", a, b)


def power(a: Value, b: Value) -> Value:
    """`a ** b`."""
    if type(b) in PLAIN:
        if b == 1:
            return number(a)
        if b == 0.5:
            return operation("sqrt", a)
    elif type(a) in PLAIN and a == 0:
        # Data often holds a 0. As a power it would be smooth nowhere, and undefined at 0**0.
        return where(less(0, b), 0.0, where(equal(b, 0), 1.0, math.inf, plain=True))
    return _binary("pow", a, b)


def less(a: Value, b: Value) -> Value:
    """`a < b`."""
    return operation("<", a, b)


def at_most(a: Value, b: Value) -> Value:
    """`a <= b`."""
    return operation("<=", a, b)


def equal(a: Value, b: Value) -> Value:
    """`a == b`."""
    return operation("==", a, b)


def truth(value: Value) -> Value:
    """The value as a condition: a number counts if it is not 0."""
    if type(value) in PLAIN:
        return np.bool_(value)
    return value if is_truth(value) else logical_not(equal(value, 0))


def logical_not(p: Value) -> Value:
    """`not p`."""
    p = truth(p)
    return active(p).record("not", p) if isinstance(p, Term) else ~p


def logical_and(p: Value, q: Value) -> Value:
    """`p and q`, where `q` need not be defined if `p` is false."""
    return _connect("and", truth(p), truth(q), neutral=True)


def logical_or(p: Value, q: Value) -> Value:
    """`p or q`, where `q` need not be defined if `p` is true."""
    return _connect("or", truth(p), truth(q), neutral=False)


def _connect(name: str, p: Value, q: Value, *, neutral: bool) -> Value:
    for known, other in ((p, q), (q, p)):
        if not isinstance(known, Term):
            return other if known == neutral else known
    return active(p, q).record(name, p, q)


def where(condition: Value, a: Value, b: Value, *, plain: bool = False) -> Value:
    """`a` if the condition holds, and else `b`. An infinite or NaN branch is undefined.

    With `plain`, that branch is the edge of a function's domain like any other, and later
    operations pay it no heed.
    """
    condition = truth(condition)
    if is_truth(a) and is_truth(b):
        return logical_or(logical_and(condition, a), logical_and(logical_not(condition), b))
    a, b = number(a), number(b)
    if not isinstance(condition, Term):
        return a if condition else b
    tape = active(condition)
    if not any(
        value.node in tape.nonfinite if isinstance(value, Term) else is_nonfinite(value)
        for value in (a, b)
    ):
        operands = [tape.node(value) for value in (condition, a, b)]
        return tape.term(
            tape, tape.nodes.add(continuous_form(tape, *operands) or ("if", *operands))
        )
    result = tape.record("if", condition, _branch(tape, a), _branch(tape, b))
    if not plain:
        tape.nonfinite[result.node] = condition, a, b
    return result


def _branch(tape: Tape, value: Value) -> Value:
    if not is_nonfinite(value):
        return value
    return tape.record("div", 0.0 if math.isnan(value) else math.copysign(1, value), 0.0)
