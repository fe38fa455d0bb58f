"""The boxes of an answer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._interval import Interval, from_ends
from ._numbers import Array

# A longer list is cut short when it is printed.
SHOWN = 8


@dataclass(frozen=True, eq=False)
class Box:
    """One `Interval` for each variable: `box[i]`. `point in box` says whether it holds a point.

    It can be given as the `bounds` of another search.
    """

    lower: Array
    """The lower end of each side."""
    upper: Array
    """The upper end of each side."""
    unique: bool = False
    """Whether it is proved to hold exactly one local optimizer, or exactly one root."""
    cause: str | None = None
    """What seems to be in the way of that proof, for a root."""

    @property
    def mid(self) -> Array:
        """A point near the middle."""
        return np.array([side.mid for side in self])

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, variable: int) -> Interval:
        return from_ends(float(self.lower[variable]), float(self.upper[variable]))

    def __iter__(self) -> Iterator[Interval]:
        return map(self.__getitem__, range(len(self)))

    def __contains__(self, point: Any) -> bool:
        coordinates = np.atleast_1d(np.asarray(point, dtype=object))
        if coordinates.shape != self.lower.shape:
            raise ValueError(f"the box has {len(self)} sides, and the point {coordinates.size}")
        return all(x in side for x, side in zip(coordinates, self, strict=True))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Box):
            return NotImplemented
        return (self.unique, *self) == (other.unique, *other)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(np.column_stack([self.lower, self.upper]), dtype=dtype)

    def __repr__(self) -> str:
        sides = [f"{self[variable]:.10}" for variable in range(min(len(self), SHOWN))]
        sides += ["..."] * (len(self) > SHOWN)
        proof = ", unique" if self.unique else f", {self.cause}" if self.cause else ""
        return f"Box({' x '.join(sides)}{proof})"


def read_box(sides: Iterable[object], unique: bool = False, cause: str | None = None) -> Box:
    """A box of the command's JSON."""
    lower, upper = np.array(sides, dtype=object).astype(float).reshape(-1, 2).T
    return Box(lower, upper, unique, cause)


def read_interval(ends: list[float | str] | None) -> Interval:
    """An interval of the command's JSON."""
    return Interval.EMPTY if ends is None else from_ends(*map(float, ends))
