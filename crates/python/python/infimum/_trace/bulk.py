"""Records one operation on all entries of long arrays at once. A fit's time goes here."""

from itertools import repeat
from operator import attrgetter
from typing import Any

import numpy as np

from .algebra import add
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
_SIMPLIFYING = {"add": [0], "sub": [0], "mul": [0, 1], "div": [1], "pow": [0, 0.5, 1]}


def record_all(ufunc: str, formula: Formula, inputs: tuple[Any, ...]) -> Objects | None:
    """What `each(formula, *inputs)` gives, if each input is all terms or all finite floats."""
    if ufunc == "square":
        return record_all("power", lambda a, _: formula(a), (*inputs, 2.0))
    if ufunc not in _NODES or not any(
        isinstance(value, np.ndarray) and value.size >= _MIN_SIZE for value in inputs
    ):
        return None
    tape = active()
    arrays = [objects(value) for value in inputs]
    kinds = [set(map(type, array.flat)) for array in arrays]
    if tape.nonfinite or {tape.term} not in kinds:
        return None
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    columns, is_special = [], np.zeros(shape, bool)
    for array, kind in zip(arrays, kinds, strict=True):
        found = _terms(tape, array) if kind == {tape.term} else _floats(tape, array, kind)
        if found is None:
            return None
        columns.append(np.broadcast_to(found.reshape(array.shape), shape))
        if kind != {tape.term}:
            is_special |= np.isin(array.astype(float), _SIMPLIFYING.get(_NODES[ufunc], []))
    if len(columns) == 2:
        is_special |= columns[0] == columns[1]
    positions = _extend(tape, _NODES[ufunc], [column.ravel().tolist() for column in columns])
    result = np.fromiter(map(tape.term, repeat(tape), positions), object, len(positions))
    special = np.flatnonzero(is_special)
    operands = (np.broadcast_to(array, shape).flat[special] for array in arrays)
    result[special] = np.fromiter(map(formula, *operands), object, len(special))
    return result.reshape(shape)


def partial_sums(array: Objects) -> Objects:
    """A short array with the same sum, if this one is long and all terms."""
    array = array.ravel()
    while (sums := record_all("add", add, (array[:-1:2], array[1::2]))) is not None:
        array = np.concatenate([sums, array[2 * len(sums) :]])
    return array


def _extend(tape: Tape, operation: str, columns: list[list[Any]]) -> range:
    nodes = tape.nodes.list
    start = len(nodes)
    nodes += zip(repeat(operation), *columns, strict=False)
    return range(start, len(nodes))


def _terms(tape: Tape, array: Objects) -> Objects | None:
    """The nodes of the terms, if all are numbers of this tape."""
    terms = array.ravel().tolist()
    if set(map(attrgetter("tape"), terms)) != {tape} or any(map(attrgetter("is_predicate"), terms)):
        return None
    return np.fromiter(map(attrgetter("node"), terms), int, len(terms))


def _floats(tape: Tape, array: Objects, kinds: set[type]) -> Objects | None:
    """The nodes of the constants, if all are finite floats."""
    if not kinds <= {float, np.float64, int} or (
        int in kinds and max(map(abs, array.flat)) > 2**53
    ):
        return None
    values = array.astype(float)
    if not np.isfinite(values).all():
        return None
    key = values.tobytes()
    if key not in tape.data:
        tape.data[key] = _extend(tape, "float", [values.ravel().tolist()])
    positions = tape.data[key]
    return np.arange(positions.start, positions.stop)
