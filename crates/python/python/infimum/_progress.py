"""Watching a search, and stopping it."""

import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from ._interval import Interval
from ._numbers import Array

T = TypeVar("T")

# A second Ctrl-C within this many seconds is meant for the program, such as a loop of searches.
_IMPATIENCE = 2.0
_last_interrupt = -math.inf


@dataclass(frozen=True)
class Progress:
    """Where `minimize`, `maximize` or `fit` stands. Its callback gets one."""

    minimum: Interval
    """Proved to contain the minimum, or the maximum when maximizing."""
    x: Array | None
    """The best point so far."""
    fun: float | None
    """The bound that is proved at that point."""
    boxes: int
    """How many boxes were searched."""
    waiting: int
    """How many are stored."""
    seconds: float
    """The time since the call began."""

    @property
    def maximum(self) -> Interval:
        """The same as `minimum`, by the name that fits when maximizing."""
        return self.minimum


@dataclass(frozen=True)
class RootsProgress:
    """Where `roots` stands. Its callback gets one."""

    proved: int
    """About how many roots are proved."""
    undecided: int
    """How many clusters of boxes are undecided."""
    boxes: int
    """How many boxes were searched."""
    waiting: int
    """How many wait for work."""
    seconds: float
    """The time since the call began."""


class Halt(Exception):
    """A callback has asked to stop."""


def notify(callback: Callable[[T], object], progress: T) -> None:
    """Calls `callback`, which stops the search as in SciPy: by a true value or `StopIteration`."""
    try:
        stops = callback(progress)
    except StopIteration:
        stops = True
    if stops:
        raise Halt


def conclude(result: T, raised: BaseException | None) -> T:
    """Returns the result of a search, or raises the exception that stopped it, with the result."""
    global _last_interrupt
    if raised is None or isinstance(raised, Halt):
        return result
    if isinstance(raised, KeyboardInterrupt):
        before, _last_interrupt = _last_interrupt, time.monotonic()
        if _last_interrupt - before > _IMPATIENCE:
            print("infimum: interrupted; returning the answer so far", file=sys.stderr)
            return result
    vars(raised).setdefault("result", result)
    raise raised
