"""A problem while its functions are being traced."""

import inspect
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from . import _native
from ._bounds import Side, read_integrality, sample
from ._numbers import Ends
from ._trace import Recording, Traced

Function: TypeAlias = Callable[..., Any]

_CONDITIONS = frozenset(["<", "<=", "==", "and", "or", "not"])


@dataclass
class _Statement:
    """What the extension module reads. Its numbers are positions in the recording."""

    names: list[str]
    bounds: list[list[int | None]]
    integers: list[bool]
    objective: int | None
    maximizes: bool
    constraints: list[int]
    equations: list[int]
    literal: bool


@dataclass
class Task:
    """A problem, and what its user should be told about how it was read."""

    problem: _native.Problem
    notes: list[str] = field(default_factory=list)
    is_from_file: bool = False


class Draft:
    """The variables, and the formulas in them so far."""

    def __init__(self, sides: list[Side], integrality: object = None) -> None:
        self.count = len(sides)
        self.names = [f"x[{index}]" for index in range(self.count)]
        self.notes: list[str] = []
        self.constraints: list[int] = []
        self.equations: list[int] = []
        self._sides = sides
        self._integers = read_integrality(integrality, self.count)
        self._recording = Recording(self.count)
        self._points = sample(sides, self._integers)

    def trace(self, function: Function, args: object = (), **how: Any) -> Traced:
        """Records a call, and compares the record with the function itself."""
        if not callable(function):
            raise TypeError(f"expected a function, not {function!r}")
        traced = self._recording.call(function, as_tuple(function, args), **how)
        self.notes += self._recording.check(traced, self._points)
        return traced

    def node(self, *operation: object) -> int:
        """Adds an operation, and gives its position."""
        self._recording.nodes.append(operation)
        return len(self._recording.nodes) - 1

    def constant(self, number: float | Fraction | Ends) -> int:
        """Adds a finite number."""
        if isinstance(number, Ends):
            return self.node("range", *number)
        return self.node("float" if isinstance(number, float) else "rational", number)

    def sum(self, terms: Iterable[int]) -> int:
        """Adds the sum of these positions."""
        total = self.constant(0.0)
        for term in terms:
            total = self.node("add", total, term)
        return total

    def is_condition(self, position: int) -> bool:
        """Whether it is true or false, and no number."""
        return self._recording.nodes[position][0] in _CONDITIONS

    def confine(self, value: int, side: Side) -> None:
        """Requires a value to lie between two bounds."""
        lower, upper = self._ends(side)
        if side.lower == side.upper and lower is not None and not isinstance(side.lower, Ends):
            self.constraints.append(self.node("==", value, lower))
            return
        for left, right in (lower, value), (value, upper):
            if left is not None and right is not None:
                self.constraints.append(self.node("<=", left, right))

    def build(self, objective: int | None, *, literal: bool, maximizes: bool = False) -> Task:
        """The problem with this objective."""
        statement = _Statement(
            self.names,
            [self._ends(side) for side in self._sides],
            self._integers,
            objective,
            maximizes,
            self.constraints,
            self.equations,
            literal,
        )
        return Task(_native.Problem.build(self._recording.nodes, statement), list(self.notes))

    def _ends(self, side: Side) -> list[int | None]:
        return [None if end is None else self.constant(end) for end in (side.lower, side.upper)]


def as_tuple(function: Function, args: object) -> tuple[object, ...]:
    """The extra arguments of a function. As in SciPy, one of them needs no tuple."""
    if args is None or isinstance(args, tuple):
        return args or ()
    # `minimize` takes a list for one argument, and `differential_evolution` for several.
    if isinstance(args, list):
        try:
            inspect.signature(function).bind(None, args)
        except TypeError:
            return tuple(args)
        except ValueError:
            pass
    return (args,)


def single(traced: Traced) -> int:
    """The one output of an objective."""
    if math.prod(traced.shape) != 1:
        raise ValueError(f"the objective must return one number, not the shape {traced.shape}")
    return traced.outputs[0]
