"""The five arithmetic operations, in the shortest form that has the same meaning."""

import math

from .algebra import PLAIN, equal, is_truth, less, logical_and, logical_or, number, operation, where
from .errors import error_here
from .structure import is_total
from .tape import Term, Value, active, refuse

_ZERO = ("float", 0.0)
_BY_ZERO = "a division by the constant 0 makes the result not a real number at any point."


def _binary(name: str, a: Value, b: Value) -> Value:
    """`operation`, with a short way for the common case, where the time of a trace goes."""
    tape = active(a, b)
    term = tape.term
    if tape.nonfinite and any(
        type(value) is term and value.node in tape.nonfinite for value in (a, b)
    ):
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
    if isinstance(a, Term) and isinstance(b, Term) and a.tape is b.tape:
        nodes = a.tape.nodes.list
        if nodes[a.node] == _ZERO or nodes[b.node] == _ZERO:
            return number(b if nodes[a.node] == _ZERO else a)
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
                # A term, so that what is added to it later is not rounded.
                return other.tape.term(other.tape, other.tape.nodes.constant(0.0))
    return _binary("pow", a, 2.0) if a is b else _binary("mul", a, b)


def divide(a: Value, b: Value) -> Value:
    """`a / b`."""
    if type(b) in PLAIN:
        if b == 1:
            return number(a)
        if b == 0 and isinstance(a, Term):
            # Data often holds a 0, and a model such as 1/(1 + c/x) has a value there.
            tape = active(a)
            tape.infinity = tape.infinity or error_here(_BY_ZERO)
            return operation("mul", a, math.copysign(math.inf, b))
    return _binary("div", a, b)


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
