"""The values of recorded nodes in floating point, each with a bound on its rounding error.

The bound is a running error analysis (Higham 2002, section 3.3). It proves nothing: it tells
a difference that rounding explains from one that it does not. It is infinite where it is not
known, as at a jump, on overflow, or at the edge of a domain.
"""

import itertools
import math
import sys
from collections import defaultdict
from collections.abc import Callable
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .formulas import SAME_NAME, TRIGONOMETRIC
from .tape import LEAVES, Node

Floats: TypeAlias = NDArray[np.float64]
#: Values and their errors. A value that is undefined is NaN, with the error 0.
Estimate: TypeAlias = tuple[Floats, Floats]

#: The error granted to each operation. It covers another order of summation, and functions
#: that are not correctly rounded.
_ROUNDING = 64 * np.finfo(float).eps
_UNDERFLOW = 1e-305
#: Beyond this error in an argument, its ends say little about a function with poles.
_NEAR = 0.1
#: A shorter run of one operation is quicker to sort node by node.
_MIN_RUN = 16


def _from_math(function: Callable[[float], float]) -> Callable[[Floats], Floats]:
    def guarded(x: float) -> float:
        try:
            return function(x)
        except OverflowError:
            return math.inf
        except (ValueError, ZeroDivisionError):
            return math.nan

    return np.vectorize(guarded, otypes=[float])


def _digamma(x: Floats) -> Any:
    # Only SciPy's own function records this node, so it is loaded.
    return sys.modules["scipy.special"].digamma(x)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in (*SAME_NAME, "abs")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in TRIGONOMETRIC},
    **{name: _from_math(getattr(math, name)) for name in ("erf", "erfc", "gamma", "lgamma")},
    "digamma": _digamma,
    "ln": np.log,
    "neg": np.negative,
    "sinc": lambda x: np.where(x == 0, 1.0, np.sin(x) / x),
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
}
_COMPARISONS = {"<": np.less, "<=": np.less_equal, "==": np.equal}
#: Operations whose slope in each operand is at most 1.
_CONTRACTIONS = {"add", "sub", "neg", "abs", "min", "max", "hypot", "sin", "cos", "sinc"}
#: Where a formula is undefined, though NumPy gives an infinity or a number.
_SINGULAR: dict[str, Callable[..., Any]] = {
    "div": lambda _, b: b == 0,
    "ln": lambda a: a == 0,
    "pow": lambda a, b: (a == 0) & (b < 0),
    "atan2": lambda a, b: (a == 0) & (b == 0),
}
_STEPS = {"sign", "floor", "ceil", "rint"}


def evaluate(nodes: list[Node], span: range, outputs: list[int], points: Floats) -> Estimate:
    """The outputs at each point, by rows. The nodes before `span` that it uses are leaves."""
    values, errors = np.empty((2, span.stop, len(points)))
    known = np.zeros(span.stop, bool)

    def read(positions: list[int]) -> Estimate:
        rows = np.array(positions, int)
        if not known[rows].all():
            _set_leaves(nodes, np.unique(rows[~known[rows]]).tolist(), points, (values, errors))
            known[rows] = True
        return values[rows], errors[rows]

    for (_, name), positions in sorted(_groups(nodes, span).items()):
        members = [nodes[position] for position in positions]
        operands = [read([*map(itemgetter(i), members)]) for i in range(1, len(members[0]))]
        rows = np.array(positions)
        values[rows], errors[rows] = _operation(name, operands)
        known[rows] = True
    value, error = read(outputs)
    return value.T, error.T


def _groups(nodes: list[Node], span: range) -> dict[tuple[int, str], list[int]]:
    """The operations by their depth and name. Each such group is computed at once."""
    depth = [0] * span.stop
    groups: defaultdict[tuple[int, str], list[int]] = defaultdict(list)
    stop = span.start
    for name, run in itertools.groupby(nodes[span.start : span.stop], itemgetter(0)):
        members = list(run)
        start, stop = stop, stop + len(members)
        if name in LEAVES:
            continue
        places = range(1, len(members[0])) if len(members) > _MIN_RUN else ()
        columns = [[*map(itemgetter(place), members)] for place in places]
        if columns and max(map(max, columns)) < start:
            # None of them uses another, as in an operation on an array.
            level = max(max(map(depth.__getitem__, column)) for column in columns)
            depth[start:stop] = [level + 1] * len(members)
            groups[level, name] += range(start, stop)
            continue
        for position, node in enumerate(members, start):
            level = max(map(depth.__getitem__, node[1:]))
            depth[position] = level + 1
            groups[level, name].append(position)
    return groups


def _set_leaves(nodes: list[Node], positions: list[int], points: Floats, into: Estimate) -> None:
    values, errors = into
    floats = [position for position in positions if nodes[position][0] == "float"]
    values[floats] = np.array([nodes[position][1] for position in floats]).reshape(-1, 1)
    errors[positions] = 0
    for position in set(positions).difference(floats):
        kind, *data = nodes[position]
        if kind == "variable":
            values[position] = points[:, data[0]]
        elif kind == "range":
            values[position] = data[0] / 2 + data[1] / 2
            errors[position] = data[1] - data[0]
        else:
            exact = math.pi if kind == "pi" else data[0]
            value = float(exact) if abs(exact) < 2**1023 else math.inf
            values[position] = value
            if kind == "pi" or value != exact:
                errors[position] = _ROUNDING * abs(value) + _UNDERFLOW


def _operation(name: str, operands: list[Estimate]) -> Estimate:
    if name in ("if", "and", "or"):
        (p, doubt), then, otherwise = operands[0], operands[1], operands[-1]
        if name != "if":
            then, otherwise = (then, operands[0]) if name == "and" else (operands[0], then)
        value, error = (np.where(p == 1, a, b) for a, b in zip(then, otherwise, strict=True))
        return np.where(np.isnan(p), p, value), np.where(doubt > 0, np.inf, error)
    if name == "not":
        return 1 - operands[0][0], operands[0][1]
    values, errors = zip(*operands, strict=True)
    inherited = sum(errors[1:], errors[0])
    if name in _COMPARISONS:
        gap = values[0] - values[1]
        value = np.where(np.isnan(gap), np.nan, _COMPARISONS[name](*values))
        return value, np.where((inherited > 0) & ~(abs(gap) > inherited), np.inf, 0.0)
    value = _FUNCTIONS[name](*values)
    if name in _SINGULAR:
        value = np.where(_SINGULAR[name](*values) & (inherited == 0), np.nan, value)
    error = _propagated(name, operands, value, inherited)
    if name in ("add", "sub"):
        error = error + _ROUNDING * (abs(values[0]) + abs(values[1]))
    elif name not in _STEPS:
        # These two lose digits near their zeros.
        size = abs(value) + (name in ("lgamma", "digamma"))
        error = error + _ROUNDING * size + _UNDERFLOW
    if not np.isfinite(error).all():
        is_undefined = np.isnan(value) & np.isfinite(inherited)
        return value, np.where(is_undefined, 0.0, np.where(np.isfinite(error), error, np.inf))
    return value, error


def _propagated(name: str, operands: list[Estimate], value: Floats, inherited: Floats) -> Any:
    """How far the errors of the operands can move the value."""
    (a, a_error), (b, b_error) = operands[0], operands[-1]
    if name in _CONTRACTIONS:
        return inherited
    if name == "mul":
        return abs(a) * b_error + (abs(b) + b_error) * a_error
    if name == "div":
        return (a_error + abs(value) * b_error) / np.maximum(abs(b) - b_error, 0)
    ends = [(v - e, v + e) if e.any() else (v,) for v, e in operands]
    moves = [abs(_FUNCTIONS[name](*corner) - value) for corner in itertools.product(*ends)]
    error = 2 * np.maximum.reduce(moves)
    if name == "pow":
        return np.where((a_error >= abs(a)) & (a_error > 0) & (b < 0), np.inf, error)
    if name in ("tan", "gamma", "lgamma", "digamma"):
        return np.where((a_error > _NEAR) | (error > _NEAR * (1 + abs(value))), np.inf, error)
    return np.where(np.isfinite(inherited), error, np.inf)
