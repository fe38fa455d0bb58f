"""The operations of a recording on single values, with constants and conditions resolved."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .errors import NOT_REAL, error_here
from .structure import continuous_form, is_total
from .tape import Nonfinite, Tape, Term, Value, active, refuse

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
#: Functions whose value at an infinity is exact in floating point.
_LIMITS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("exp", "expm1", "tanh", "sign", "sqrt", "log1p")},
    **{name: getattr(np, name) for name in ("sin", "cos", "floor", "ceil")},
    "ln": np.log,
    "erf": math.erf,
    "erfc": math.erfc,
}
#: An infinity is followed through this many operations. Each may double the formula.
_MAX_STEPS = 12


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
    if tape.nonfinite:
        for index, value in enumerate(operands):
            if _purpose(tape, value) is not None:
                return _through_branches(tape, name, operands, index)
    if any(map(is_nonfinite, operands)):
        return _with_infinity(tape, name, operands)
    return tape.record(name, *operands)


def _purpose(tape: Tape, value: Value) -> Nonfinite | None:
    return tape.nonfinite.get(value.node) if isinstance(value, Term) else None


def _is_never_finite(tape: Tape, value: Value) -> bool:
    purpose = _purpose(tape, value)
    return is_nonfinite(value) if purpose is None else purpose.always


def _with_infinity(tape: Tape, name: str, operands: tuple[Value, ...]) -> Value:
    """An operation on a constant infinity or NaN, and at most one finite value."""
    other = next((value for value in operands if not is_nonfinite(value)), None)

    def at(sample: float) -> Value:
        return _ON_CONSTANTS[name](*(np.float64(sample if v is other else v) for v in operands))

    if name in ("min", "max") and at(1) == 1:
        return other
    if name in ("<", "<=", "=="):
        # The comparison keeps the domain of its operand.
        always = True if is_total(other) else tape.record("==", other, other)
        return always if at(1) else logical_not(always)
    if name == "atan" and np.isinf(operands[0]):
        return tape.record("mul", tape.record("pi"), math.copysign(0.5, operands[0]))
    constant = next(filter(is_nonfinite, operands))
    if tape.infinity is None:
        tape.infinity = error_here(NOT_REAL.format(constant))
    if math.isnan(constant) or (name == "pow" and constant is operands[0] and constant < 0):
        return np.float64(math.nan)
    if name not in _ON_CONSTANTS or (name == "pow" and other is operands[0]):
        refuse(NOT_REAL.format(constant))
    # Only the sign of the finite operand counts.
    return where(less(0, other), at(1), where(less(other, 0), at(-1), at(0)))


def _through_branches(tape: Tape, name: str, operands: tuple[Value, ...], index: int) -> Value:
    """An operation on a value that is infinite or NaN on purpose at some points.

    Such points count as undefined. That is wrong if a later operation makes a finite number of
    the infinity, as `exp(-inf)` does, so that operation is applied to each branch.
    """
    purposes = [purpose for value in operands if (purpose := _purpose(tape, value)) is not None]
    steps = 1 + sum(purpose.steps for purpose in purposes)

    def branches() -> tuple[Term, Value, Value]:
        if steps > _MAX_STEPS:
            refuse(
                "this operation may turn np.inf or np.nan back into a number, which cannot be "
                "traced here. Apply np.where(allowed, value, np.inf) last."
            )
        condition, *values = purposes[0].branches()
        before, after = operands[:index], operands[index + 1 :]
        a, b = (operation(name, *before, value, *after) for value in values)
        return condition, a, b

    last = operands[-1]
    if (
        name in _KEEP_NONFINITE
        or (name == "div" and _purpose(tape, last) is None and not is_nonfinite(last))
        or (name == "pow" and type(last) in PLAIN and 0 < last < math.inf)
    ):
        result = tape.record(name, *(_branch(tape, value) for value in operands))
        always = any(_is_never_finite(tape, value) for value in operands)
        tape.nonfinite[result.node] = Nonfinite(branches, steps, always)
        return result
    return where(*branches())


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
    purposes = [_purpose(tape, a), _purpose(tape, b)]
    if not (any(purposes) or is_nonfinite(a) or is_nonfinite(b)):
        operands = [tape.node(value) for value in (condition, a, b)]
        return tape.term(
            tape, tape.nodes.add(continuous_form(tape, *operands) or ("if", *operands))
        )
    result = _partly_defined(tape, condition, a, b)
    if not plain:
        steps = 1 + max(purpose.steps if purpose else 0 for purpose in purposes)
        always = _is_never_finite(tape, a) and _is_never_finite(tape, b)
        tape.nonfinite[result.node] = Nonfinite(lambda: (condition, a, b), steps, always)
    return result


def _partly_defined(tape: Tape, condition: Term, a: Value, b: Value) -> Term:
    kept = b if is_nonfinite(a) else a
    if isinstance(kept, Term) and is_total(kept) and (is_nonfinite(a) or is_nonfinite(b)):
        # Outside the conditional, the solver sees the branch's form.
        zeroed = (0.0 if value is kept else _branch(tape, value) for value in (a, b))
        return tape.record("add", kept, tape.record("if", condition, *zeroed))
    return tape.record("if", condition, _branch(tape, a), _branch(tape, b))


def _branch(tape: Tape, value: Value) -> Value:
    """The value, with a node that is undefined for an infinity or NaN."""
    if not is_nonfinite(value):
        return value
    if math.isnan(value):
        return tape.record("sqrt", -1.0)
    return tape.record("div", math.copysign(1, value), 0.0)
