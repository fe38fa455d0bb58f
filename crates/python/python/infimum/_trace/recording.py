"""Records calls of the user's functions as nodes of one formula."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .algebra import is_nonfinite, is_truth
from .array import wrap
from .arrays import objects
from .check import changed_formula, compare, flatten
from .errors import TraceError
from .evaluation import evaluate
from .foreign import Watch, explain
from .scalar import Scalar
from .structure import is_total
from .tape import ACTIVE, Node, Nodes, Tape, Term
from .twins import Twins

_FLOAT_ERRORS = (
    "the function has NumPy raise errors outside a domain, and what it does then cannot be "
    "traced. Leave out np.errstate(...='raise'), and write np.where(x > 0, np.log(x), other)."
)


@dataclass(frozen=True)
class _Call:
    function: Callable[..., Any]
    before: tuple[Any, ...]
    after: tuple[Any, ...]
    spread: bool

    def __call__(self, x: Any) -> Any:
        return self.function(*self.before, *(x if self.spread else [x]), *self.after)

    def twin(self, twins: Twins) -> "_Call":
        before, after = (tuple(map(twins.of, part)) for part in (self.before, self.after))
        return _Call(twins.of(self.function), before, after, self.spread)


@dataclass(frozen=True)
class Traced:
    """The result of one call."""

    #: The nodes of the result, flattened. Some may be predicates.
    outputs: list[int]
    shape: tuple[int, ...]
    _call: _Call
    _span: range
    _notes: tuple[str, ...]


class Recording:
    """The formulas of functions of the same variables, as one list of nodes."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self._nodes = Nodes()
        #: Operations, whose operands are positions of earlier nodes. The variables come first.
        self.nodes: list[Node] = self._nodes.list
        self.nodes += [("variable", index) for index in range(variables)]

    def constant(self, value: object) -> int:
        """The node of a float, an int, a decimal string, a fraction or an interval."""
        return self._nodes.constant(value)

    def call(
        self,
        function: Callable[..., Any],
        args: Iterable[Any] = (),
        *,
        spread: bool = False,
        before: Iterable[Any] = (),
    ) -> Traced:
        """Traces `function(*before, x, *args)`, or with `spread` `function(*before, *x, *args)`.

        The function is called once. Only if it needs a traced value as a float, as in an array of
        floats, is it called again, with stand-ins for `float` and for such arrays.
        """
        return self._trace(_Call(function, tuple(before), tuple(args), spread))

    def _trace(self, call: _Call) -> Traced:
        tape = Tape(self._nodes, Scalar)
        try:
            return self._run(call, tape, all_writable=False)
        except TraceError:
            if not tape.lacked_storage:
                raise
        return self._run(call, Tape(self._nodes, Scalar), all_writable=True)

    def _run(self, call: _Call, tape: Tape, *, all_writable: bool) -> Traced:
        watch = Watch(tape)
        twins = Twins(watch.start_for, all_writable=all_writable)
        start = len(self.nodes)
        x = wrap(objects([Scalar(tape, index) for index in range(self.variables)]))
        token = ACTIVE.set(tape)
        try:
            with np.errstate(all="ignore"):
                result = call.twin(twins)(x)
            values, shape = flatten(result)
            outputs = [_output(tape, value) for value in values]
            if tape.raises_float_errors and not all(map(is_total, values)):
                raise TraceError(_FLOAT_ERRORS)
        except Exception as error:
            refusal = tape.refusals[0] if tape.refusals else explain(tape, error)
            if refusal is None or refusal is error:
                raise
            raise refusal from (None if tape.refusals else error)
        finally:
            watch.stop()
            ACTIVE.reset(token)
        if tape.refusals:
            raise tape.refusals[0]
        notes = []
        if any(output in tape.nonfinite for output in outputs):
            notes.append("points where the function gives an infinity or NaN are left out")
        return Traced(outputs, shape, call, range(start, len(self.nodes)), tuple(notes))

    def check(self, traced: Traced, points: Any) -> list[str]:
        """Compares the formula with the function at the rows of `points`, and gives notes.

        Raises `TraceError` if they differ by more than rounding explains.
        """
        points = np.array(points, float, ndmin=2)
        with np.errstate(all="ignore"):
            formula = evaluate(self.nodes, traced._span, traced.outputs, points)
            notes, was_called = compare(traced._call, points, formula)
        if len(points) and not was_called:
            # A function with strings or decimals takes no floats, but it can be traced again.
            again = self._trace(traced._call)
            with np.errstate(all="ignore"):
                values = evaluate(self.nodes, again._span, again.outputs, points)[0]
            if not np.array_equal(values, formula[0], equal_nan=True):
                raise changed_formula()
            notes = [f"{notes[0]}, so its formula was compared only with a second trace"]
        return [*traced._notes, *notes]


def _output(tape: Tape, value: Any) -> int:
    if value is None:
        raise TraceError("the function returns None, not a number. Is a `return` missing?")
    is_term = isinstance(value, Term)
    purpose = tape.nonfinite.get(value.node) if is_term else None
    if tape.infinity is not None and (purpose.always if purpose else is_nonfinite(value)):
        raise tape.infinity
    if is_truth(value) and not is_term:
        return tape.record("<=" if value else "<", 0.0, 0.0).node
    return tape.node(value)
