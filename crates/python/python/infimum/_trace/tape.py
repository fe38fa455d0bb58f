"""The nodes that one call of a function adds to a recording."""

import math
import numbers
from collections.abc import Callable
from contextvars import ContextVar
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn, TypeAlias

import numpy as np

from .errors import COMPLEX, NOT_REAL, TraceError, error_here

Node: TypeAlias = tuple[Any, ...]
#: A `Term`, or any kind of constant.
Value: TypeAlias = Any

LEAVES = frozenset({"variable", "float", "rational", "pi", "range"})
PREDICATES = frozenset({"<", "<=", "==", "and", "or", "not"})

#: The limit on the digits of a number in a model file. 10**(10**9) would fill the memory.
_MAX_EXPONENT = 20_000


class Term:
    """A number or a truth value that depends on variables: one node of a tape."""

    __slots__ = ("is_predicate", "node", "tape")

    def __init__(self, tape: "Tape", node: int, is_predicate: bool = False) -> None:
        self.tape = tape
        self.node = node
        self.is_predicate = is_predicate


class Nonfinite(NamedTuple):
    """How a node comes to be infinite or NaN on purpose, as in `np.where(c, a, np.inf)`."""

    #: Writes the node as a condition and its two branches.
    branches: Callable[[], tuple[Term, Value, Value]]
    #: The operations that `branches` has to repeat.
    steps: int
    #: Whether it is finite nowhere.
    always: bool


class Nodes:
    """A list of nodes, in which a constant stands once."""

    def __init__(self) -> None:
        self.list: list[Node] = []
        self._numbers: dict[float | Fraction, int] = {}
        # Holding the object keeps its id from being used again.
        self._ranges: dict[int, tuple[object, int]] = {}

    def add(self, node: Node) -> int:
        """Appends a node, and gives its position."""
        self.list.append(node)
        return len(self.list) - 1

    def constant(self, value: object) -> int:
        """The node of a constant. Each use of one interval is the same unknown number."""
        if type(value) is int and value in self._numbers:
            return self._numbers[value]
        if type(value) is not float or not math.isfinite(value):
            if is_range(value):
                return self._range(value)
            value = exact_number(value)
        position = self._numbers.get(value)
        if position is None:
            kind = "float" if type(value) is float else "rational"
            position = self._numbers[value] = self.add((kind, value))
        return position

    def _range(self, value: Any) -> int:
        lower, upper = float(value.lower), float(value.upper)
        if lower == upper:
            return self.constant(lower)
        if not lower < upper:
            refuse("an empty interval is not a number.")
        if id(value) not in self._ranges:
            self._ranges[id(value)] = value, self.add(("range", lower, upper))
        return self._ranges[id(value)][1]


class Tape:
    """The state of one call. Its terms are of no use after the call, or in another thread."""

    def __init__(self, nodes: Nodes, term: type[Term]) -> None:
        self.nodes = nodes
        self.term = term
        #: Kept so that the call fails even if the function or NumPy catches the error.
        self.refusals: list[TraceError] = []
        #: The exponent that NumPy may have tried as an index, and the refusal that it got.
        self.tried_index: tuple[Term, TraceError] | None = None
        #: Whether a refusal may come from an array of floats that was to hold a term.
        self.lacked_storage = False
        #: Whether the function took Python numbers, whose comparisons add unlike NumPy's.
        self.has_python_numbers = False
        #: Whether the function has NumPy raise an error outside a domain, which it may catch.
        self.raises_float_errors = False
        self.nonfinite: dict[int, Nonfinite] = {}
        #: The refusal of the first arithmetic on an infinity, in case the result is never finite.
        self.infinity: TraceError | None = None
        #: The nodes of long arrays of floats, by their bytes.
        self.data: dict[bytes, range] = {}
        #: For each node that was asked about, whether it is defined at every point.
        self.total: dict[int, bool] = {}

    def node(self, value: Value) -> int:
        """The node of a term of this tape, or of a constant."""
        if type(value) is not self.term:
            return self.nodes.constant(value)
        if value.tape is not self:
            refuse(_FOREIGN, value)
        position: int = value.node
        return position

    def record(self, operation: str, *operands: Value) -> Term:
        """Adds an operation as it is."""
        node = self.nodes.add((operation, *map(self.node, operands)))
        return self.term(self, node, operation in PREDICATES)


ACTIVE: ContextVar[Tape | None] = ContextVar("tape", default=None)

_FOREIGN = (
    "this value was traced in another call or another thread. The function must not keep "
    "values from one call to the next, nor hand them to threads."
)


def active(*values: Value) -> Tape:
    """The tape of the running call, which is to use `values`."""
    tape = ACTIVE.get()
    if tape is None:
        refuse(_FOREIGN, *values)
    return tape


def refuse(reason: str, *values: Value) -> NoReturn:
    """Raises an error that fails the running call and those of `values`, even if it is caught."""
    error = error_here(reason)
    for tape in {ACTIVE.get(), *(value.tape for value in values if isinstance(value, Term))}:
        if tape is not None:
            tape.refusals.append(error)
    raise error


def is_range(value: object) -> bool:
    """Whether this is an interval: anything with floats named `lower` and `upper`."""
    return all(isinstance(getattr(value, end, None), float) for end in ("lower", "upper"))


def exact_number(value: object) -> float | Fraction:
    """The finite real number that a constant means."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, (float, np.floating)):
        if not np.isfinite(value):
            refuse(NOT_REAL.format(value))
        return float(value) if float(value) == value else Fraction(*value.as_integer_ratio())
    if isinstance(value, (int, np.integer, np.bool_)):
        return float(value) if abs(int(value)) <= 2**53 else Fraction(int(value))
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, (str, Decimal)):
        return _decimal(value)
    if isinstance(value, (complex, np.complexfloating)):
        refuse(COMPLEX)
    refuse(f"a number is needed, not a value of type {type(value).__name__}.")


def _decimal(value: str | Decimal) -> Fraction:
    try:
        if isinstance(value, str) and "/" in value:
            return Fraction(value)
        decimal = Decimal(value)
        if decimal.is_finite() and abs(decimal.adjusted()) <= _MAX_EXPONENT:
            return Fraction(decimal)
    except (InvalidOperation, ValueError, ZeroDivisionError):
        pass
    refuse(f"{value!r} is not a finite decimal number with an exponent up to {_MAX_EXPONENT}.")
