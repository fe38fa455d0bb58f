"""Records one operation on all entries of long arrays at once. A fit's time goes here."""

from itertools import repeat
from typing import Any

import numpy as np

from .arithmetic import add
from .arrays import Objects, objects
from .formulas import SAME_NAME, Formula
from .tape import Tape, active

#: For shorter arrays, the calls of NumPy here cost more than they save.
_MIN_SIZE = 64
#: The ufuncs that are one node.
_NODES = {
    **{name: name for name in (*SAME_NAME, "erf", "erfc", "gamma")},
    **{name: name[:3] for name in ("add", "subtract", "multiply", "divide", "power", "negative")},
    **{name: name[:3] for name in ("absolute", "minimum", "maximum")},
    "log": "ln",
    "arctan": "atan",
}
#: The constants with which an operation has a shorter formula.
_SIMPLIFYING: dict[str, list[float]] = {
    "add": [0],
    "sub": [0],
    "mul": [0, 1],
    "div": [0, 1],
    "pow": [0, 0.5, 1],
}


def record_all(ufunc: str, formula: Formula, inputs: tuple[Any, ...]) -> Objects | None:
    """What `each(formula, *inputs)` gives, if the ufunc is one node and an input is long."""
    if ufunc == "square":
        return record_all("power", lambda a, _: formula(a), (*inputs, 2.0))
    if ufunc not in _NODES or not any(
        isinstance(value, np.ndarray) and value.size >= _MIN_SIZE for value in inputs
    ):
        return None
    tape = active()
    arrays = [objects(value) for value in inputs]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    name = _NODES[ufunc]
    columns, is_special, has_term = [], np.zeros(shape, bool), np.zeros(shape, bool)
    for array in arrays:
        nodes, is_term = _nodes(tape, array.ravel(), _SIMPLIFYING.get(name, []))
        columns.append(np.broadcast_to(nodes.reshape(array.shape), shape))
        is_special |= columns[-1] < 0
        has_term |= is_term.reshape(array.shape)
    is_special |= ~has_term
    if len(columns) == 2:
        is_special |= columns[0] == columns[1]
    positions = _extend(tape, name, [column[~is_special].tolist() for column in columns])
    result = np.empty(is_special.size, object)
    terms = map(tape.term, repeat(tape), positions)
    result[~is_special.ravel()] = np.fromiter(terms, object, len(positions))
    special = np.flatnonzero(is_special)
    operands = (np.broadcast_to(array, shape).flat[special] for array in arrays)
    result[special] = np.fromiter(map(formula, *operands), object, len(special))
    return result.reshape(shape)


def partial_sums(array: Objects) -> Objects:
    """A short array with the same sum, of an array of numbers."""
    array = array.ravel()
    while (sums := record_all("add", add, (array[:-1:2], array[1::2]))) is not None:
        array = np.concatenate([sums, array[2 * len(sums) :]])
    return array


def _extend(tape: Tape, operation: str, columns: list[list[Any]]) -> range:
    nodes = tape.nodes.list
    start = len(nodes)
    nodes += zip(repeat(operation), *columns, strict=False)
    return range(start, len(nodes))


def _nodes(tape: Tape, entries: Objects, simplifying: list[float]) -> tuple[Objects, Objects]:
    """The node of each entry, or -1 if it needs the whole formula; and which entries are terms."""
    term, nonfinite = tape.term, tape.nonfinite
    nodes = np.array(
        [
            v.node if type(v) is term and v.tape is tape and not v.is_predicate else -1
            for v in entries.tolist()
        ]
    )
    is_term = nodes >= 0
    if not is_term.all():
        values = np.array(
            [v if _is_float(v) else np.nan for v in entries[~is_term].tolist()], float
        )
        is_ordinary = np.isfinite(values) & ~np.isin(values, simplifying)
        key = values[is_ordinary].tobytes()
        if key not in tape.data:
            tape.data[key] = _extend(tape, "float", [values[is_ordinary].tolist()])
        positions = tape.data[key]
        nodes[np.flatnonzero(~is_term)[is_ordinary]] = np.arange(positions.start, positions.stop)
    if nonfinite:
        nodes[np.isin(nodes, list(nonfinite))] = -1
    return nodes, is_term


def _is_float(value: Any) -> bool:
    return type(value) in (float, np.float64) or (type(value) is int and abs(value) <= 2**53)
