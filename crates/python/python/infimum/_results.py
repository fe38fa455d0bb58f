"""What the searches return."""

from __future__ import annotations

import html
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._box import SHOWN, Box
from ._interval import Interval
from ._numbers import Array

_CODES = {"optimal": 0, "complete": 0, "unproved": 0, "limit": 1, "infeasible": 2, "unbounded": 3}


class Status(str, Enum):
    """How a search ended. It equals the command's word, and the number that SciPy's `milp` has."""

    OPTIMAL = "optimal"
    """0: the tolerance is met."""
    COMPLETE = "complete"
    """0: `roots` or `pave` has searched the whole domain."""
    UNPROVED = "unproved"
    """0: `explore` has ended."""
    LIMIT = "limit"
    """1: the search stopped short. Its enclosures hold all the same."""
    INFEASIBLE = "infeasible"
    """2: it is proved that no point is feasible."""
    UNBOUNDED = "unbounded"
    """3: no finite bound was found, and values beyond 1e300 in size are proved."""

    def __int__(self) -> int:
        return _CODES[self.value]

    def __eq__(self, other: object) -> bool:
        return bool(int(self) == other) if isinstance(other, int) else str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__
    __str__ = str.__str__
    __repr__ = str.__repr__


@dataclass(repr=False, eq=False, kw_only=True)
class Outcome:
    """What every result has. As in SciPy, `result["x"]` is `result.x`."""

    success: bool
    """Whether the search gave all that was asked for."""
    status: Status
    """How it ended."""
    reason: str | None
    """What stopped it short: "time", "boxes", "memory", "interrupted", "precision" and so on."""
    message: str
    """The same in words, with what to try."""
    notes: list[str]
    """Where the problem that was solved may differ from the one that you meant."""
    variables: list[str]
    """The names of the variables."""
    seconds: float
    """How long the call took."""

    def keys(self) -> list[str]:
        """The names of the fields."""
        return [one.name for one in fields(self) if not one.name.startswith("_")]

    def __getitem__(self, name: str) -> Any:
        if not isinstance(name, str):
            raise TypeError("a result is no sequence; use its fields, such as result.x")
        if name.startswith("_") or not hasattr(self, name):
            raise KeyError(name)
        return getattr(self, name)

    def __contains__(self, name: object) -> bool:
        return name in self.keys()

    def _rows(self) -> Iterator[tuple[str, object]]:
        yield "message", self.message
        yield "success", self.success
        yield "status", self.status
        yield from (("note", note) for note in self.notes)

    def __repr__(self) -> str:
        rows = list(self._rows())
        width = max(len(name) for name, _ in rows)
        indent = "\n" + " " * (width + 2)
        with np.printoptions(threshold=2 * SHOWN):
            return "\n".join(
                f"{name:>{width}}: " + str(x).replace("\n", indent) for name, x in rows
            )


@dataclass(repr=False, eq=False, kw_only=True)
class Proof(Outcome):
    """What the results with proof have."""

    nit: int
    """How many boxes were searched."""
    reading: dict[str, list[dict[str, Any]]]
    """Each rounded number that is read as another, and each constraint that is relaxed."""
    _answer: _native.Answer | None
    _pictures: dict[tuple[int, int] | None, str] = field(default_factory=dict)

    def svg(self, variables: Sequence[int | str] | None = None) -> str:
        """A picture of the search, in the plane of two variables: by default the first two.

        The boxes that were removed are those of a short repeat of the search, so it takes up to
        two seconds. A result that was pickled has no picture.
        """
        pair = None
        if variables is not None:
            places = [self.variables.index(x) if x in self.variables else x for x in variables]
            indices = [int(x) for x in places if x in range(len(self.variables))]
            if len(places) != 2 or len(set(indices)) != 2:
                raise ValueError(f"expected two different variables, not {variables!r}")
            pair = indices[0], indices[1]
        if pair not in self._pictures:
            if self._answer is None:
                raise ValueError("a result that was pickled has no picture")
            self._pictures[pair] = self._answer.svg(pair)
        return self._pictures[pair]

    def _repr_svg_(self) -> str | None:
        try:
            return self.svg()
        except (ValueError, MemoryError):
            return None

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>\n{self._repr_svg_() or ''}"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_answer": None, "_pictures": {}}


def listed(items: Sequence[object]) -> str:
    """The first few items, one on each line."""
    more = [f"and {len(items) - SHOWN} more"] * (len(items) > SHOWN)
    return "\n".join([*map(str, items[:SHOWN]), *more]) or "none"


@dataclass(repr=False, eq=False, kw_only=True)
class Result(Proof):
    """The answer of `minimize`, `maximize` and `fit`. `success` says that the tolerance is met.

    `minimum` and `minimizers` are proved, however the search ended.
    """

    x: Array | None
    """The best point found, or `None` if none is proved feasible."""
    fun: float | None
    """The objective there, in floating point. It lies in `minimum`."""
    minimum: Interval
    """Contains the global minimum, or the maximum when maximizing. It is empty if infeasible."""
    minimizers: list[Box]
    """Boxes that together contain every global minimizer, or maximizer."""
    merged: bool
    """Whether there were too many boxes to list, so that some were merged."""
    maximizes: bool
    """Whether the objective was maximized."""
    nfev: int
    """How often the traced formula was evaluated, on boxes and at points."""

    @property
    def maximum(self) -> Interval:
        """Contains the global maximum. Only a result of maximizing has it."""
        self._check_sense()
        return self.minimum

    @property
    def maximizers(self) -> list[Box]:
        """Boxes that together contain every global maximizer."""
        self._check_sense()
        return self.minimizers

    def _check_sense(self) -> None:
        if not self.maximizes:
            raise AttributeError("this search minimized, so it has `minimum` and `minimizers`")

    def _rows(self) -> Iterator[tuple[str, object]]:
        yield from super()._rows()
        sense = "max" if self.maximizes else "min"
        yield "fun", self.fun
        yield "x", self.x
        yield f"{sense}imum", self.minimum
        yield f"{sense}imizers", listed(self.minimizers)


@dataclass(repr=False, eq=False, kw_only=True)
class Roots(Proof):
    """The answer of `roots`. `success` says that the search ended, and that each box is `unique`.

    There are then exactly `len(result.roots)` roots, which may be none.
    """

    roots: list[Box]
    """Boxes that together contain every root, however the search ended."""

    @property
    def x(self) -> Array:
        """A row for each root that is proved: the middle of its box."""
        points = [box.mid for box in self.roots if box.unique]
        return np.reshape(points, (len(points), len(self.variables)))

    def _rows(self) -> Iterator[tuple[str, object]]:
        yield from super()._rows()
        yield "roots", listed(self.roots)


@dataclass(repr=False, eq=False, kw_only=True)
class Paving(Proof):
    """The answer of `pave`. `success` says that the boundary boxes are as narrow as asked for.

    The arrays of boxes have the shape (boxes, variables, 2), for the lower and the upper ends.
    """

    inner: Array
    """Boxes that are proved to lie in the set."""
    boundary: Array
    """Boxes that hold the rest of the set."""
    unique: NDArray[np.bool_]
    """Whether each boundary box is proved to hold exactly one piece of a curve or surface."""
    volume: Interval
    """Contains the volume of the set."""
    hull: Box | None
    """The least box around all boxes, or `None` if the set is proved to be empty."""

    def _rows(self) -> Iterator[tuple[str, object]]:
        yield from super()._rows()
        yield "volume", self.volume
        yield "hull", self.hull
        yield "inner", f"{len(self.inner)} boxes"
        yield "boundary", f"{len(self.boundary)} boxes"
