"""The options of the searches, which are named as the command's are."""

import difflib
import math
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypedDict

import numpy as np

from ._progress import Progress, RootsProgress

# These two are the command's.
_TOLERANCE = 1e-6
_MEMORY_MIB = 2048
_MAX_THREADS = 4096
MAX_COUNT = 2**64 - 1
# More than any machine has, with room for the solver to add to it.
_MAX_BYTES = 2**60

# What a call of SciPy may say about how to search. None of it bears on the answer.
_NEEDLESS = ("method", "jac", "hess", "hessp", "seed", "rng", "disp", "polish")


class Limits(TypedDict, total=False):
    """The options of every search."""

    time_limit: float | None
    max_boxes: int | None
    memory_limit: float | None
    threads: int | None
    literal: bool


class PaveOptions(Limits, total=False):
    """The options of `pave`."""

    x_tol: float | Collection[float] | None


class RootsOptions(Limits, total=False):
    """The options of `roots`."""

    x_tol: float | None
    callback: Callable[[RootsProgress], object] | None


class EncloseOptions(Limits, total=False):
    """The options of `enclose`."""

    tol: float | None
    abs_tol: float | None
    rel_tol: float | None
    eq_tol: float | None
    feas_tol: float | None


class SolveOptions(EncloseOptions, total=False):
    """The options of `minimize`, `maximize` and `fit`."""

    x_tol: float | None
    callback: Callable[[Progress], object] | None
    options: Mapping[str, Any] | None


def number(name: str, value: object, *, positive: bool = False, finite: bool = True) -> float:
    """The value of an option that cannot be negative."""
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    x = float(value)
    if not (x > 0 if positive else x >= 0) or (finite and x == math.inf):
        least = "above 0" if positive else "that is 0 or more"
        raise ValueError(f"{name} must be a {'finite ' * finite}number {least}, not {value!r}")
    return x


def count(name: str, value: object, most: int | None = None) -> int:
    """The value of an option that counts. It may be written as 1e6."""
    x = number(name, value, positive=True)
    if x != int(x) or (most is not None and x > most):
        span = "above 0" if most is None else f"from 1 to {most}"
        raise ValueError(f"{name} must be a whole number {span}, not {value!r}")
    return min(int(x), MAX_COUNT)


@dataclass
class Settings:
    """Options that have been checked. The extension module reads them."""

    abs_tol: float
    rel_tol: float
    eq_tol: float
    feas_tol: float
    x_tol: list[float]
    time_limit: float
    max_boxes: int
    bytes: int
    threads: int | None
    literal: bool
    callback: Callable[[Any], object] | None
    notes: list[str]
    started: float
    start: list[float] | None = None

    @property
    def elapsed(self) -> float:
        """The time since the call began."""
        return time.perf_counter() - self.started

    @property
    def seconds(self) -> float:
        """The time that is left."""
        return self.time_limit - self.elapsed


def read_options(options: Mapping[str, Any], kind: type) -> Settings:
    """Checks `options` against the keys of `kind`, and starts the clock. `None` is the default."""
    known = kind.__annotations__.keys()
    given = {**(options.get("options") or {}), **options}
    for name in given.keys() - known - {*_NEEDLESS, "options"}:
        close = difflib.get_close_matches(name, known, n=1, cutoff=0.7)
        advice = f"did you mean {close[0]}?" if close else f"there are {', '.join(known)}"
        raise TypeError(f"there is no option {name!r} here; {advice}")
    given = {name: value for name, value in given.items() if value is not None}
    if not callable(given.get("callback", print)):
        raise TypeError(f"callback must be a function, not {given['callback']!r}")
    widths = given.get("x_tol", [])
    widths = np.ravel(widths).tolist() if kind is PaveOptions or "x_tol" not in given else [widths]
    tolerance = number("tol", given.get("tol", _TOLERANCE))
    memory = number("memory_limit", given.get("memory_limit", _MEMORY_MIB), positive=True)
    ignored = ", ".join(name for name in _NEEDLESS if name in given)
    return Settings(
        abs_tol=number("abs_tol", given.get("abs_tol", tolerance)),
        rel_tol=number("rel_tol", given.get("rel_tol", tolerance)),
        eq_tol=number("eq_tol", given.get("eq_tol", 0)),
        feas_tol=number("feas_tol", given.get("feas_tol", 0)),
        x_tol=[number("x_tol", width, positive=True) for width in widths],
        time_limit=number("time_limit", given.get("time_limit", math.inf), finite=False),
        max_boxes=count("max_boxes", given.get("max_boxes", MAX_COUNT)),
        bytes=int(min(memory * 2**20, _MAX_BYTES)),
        threads=count("threads", given["threads"], _MAX_THREADS) if "threads" in given else None,
        literal=bool(given.get("literal")) or given.get("feas_tol") == 0,
        callback=given.get("callback"),
        notes=[f"ignored, as Infimum picks its own methods: {ignored}"] if ignored else [],
        started=time.perf_counter(),
    )
