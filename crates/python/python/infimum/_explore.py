"""Search without proof."""

import math
import operator
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._bounds import read_bounds
from ._draft import Function, as_tuple
from ._model import Model, refuse_beside_model
from ._numbers import Array
from ._options import MAX_COUNT, count, number
from ._progress import conclude, notify
from ._results import Outcome, Status, listed


@dataclass(repr=False, eq=False, kw_only=True)
class Exploration(Outcome):
    """What `explore` has seen. Nothing in it is proved: a better point may exist.

    `success` says only that a value was found, and that the search was not interrupted.
    """

    x: Array | None
    """The best point that was evaluated, or `None` if the function had no value anywhere."""
    fun: float | None
    """The value there."""
    local_optima: list[tuple[float, Array]]
    """The values and the points at which local searches came to rest, the best first."""
    nfev: int
    """How often the function was called."""

    def _rows(self) -> Iterator[tuple[str, object]]:
        yield from super()._rows()
        yield "fun", self.fun
        yield "x", self.x
        yield "local_optima", listed([f"{value:.10g} at {x}" for value, x in self.local_optima])
        yield "nfev", self.nfev


@dataclass
class _Settings:
    """What the extension module reads."""

    method: str
    seed: int
    max_evals: int | None
    seconds: float | None
    difference_step: float | None


def explore(
    fun: Function | Model,
    bounds: Any = None,
    args: Any = (),
    *,
    max_evals: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    method: str = "branch-and-bound",
    difference_step: float | None = None,
    callback: Callable[[Exploration], object] | None = None,
) -> Exploration:
    """Searches for a low value of any function. It proves nothing: a lower one may exist.

    It is for functions that cannot be traced, such as simulations. Ctrl-C stops it, and it then
    returns what it has found.

    Parameters
    ----------
    fun
        It is called as `fun(x, *args)`, never outside the bounds. NaN and infinity mean that there
        is no value. A model from `load` is searched in its own sense.
    bounds
        As in `minimize`, but finite.
    max_evals, time_limit
        The budget of calls and of seconds. With neither, there are 10,000 calls.
    seed
        The same seed gives the same search.
    method
        As `--method` of the command: "branch-and-bound", "annealing", "mlsl" and others.
    difference_step
        The step of finite differences, as a share of each range. Noisy values need a large one.
    callback
        Gets an `Exploration` after each improvement, and can stop the search as in `minimize`.

    Examples
    --------
    >>> found = explore(lambda x: math.cosh(x[0] - 1), [(-5, 5)], max_evals=200)
    >>> found.status, found.x.round(4).tolist()
    ('unproved', [1.0])
    """
    started = time.perf_counter()
    settings = _Settings(
        method,
        operator.index(seed) & MAX_COUNT,
        None if max_evals is None else count("max_evals", max_evals),
        None if time_limit is None else number("time_limit", time_limit, finite=False),
        None if difference_step is None else number("difference_step", difference_step),
    )
    if isinstance(fun, Model):
        refuse_beside_model(bounds=bounds, args=args)
        if fun._problem.is_constrained():
            raise ValueError("explore takes no constraints or integer variables; use solve()")
        sides, names, sign = fun.bounds, fun.variables, -1 if fun.sense == "maximize" else 1
    else:
        sides, sign = [side.inner for side in read_bounds(bounds)], 1
        names = [f"x[{index}]" for index in range(len(sides))]
    extra, calls = as_tuple(fun, args), 0
    best: tuple[float, list[float]] | None = None

    def findings(ending: str, reason: str | None = None) -> Exploration:
        claim = "no value was found" if best is None else "a better value may exist"
        return Exploration(
            success=best is not None and reason not in (None, "interrupted"),
            status=Status.UNPROVED,
            reason=reason,
            message=f"nothing is proved: {claim} ({ending})",
            notes=[],
            variables=names,
            seconds=time.perf_counter() - started,
            x=None if best is None else np.array(best[1]),
            fun=None if best is None else sign * best[0],
            local_optima=[],
            nfev=calls,
        )

    def evaluate(point: list[float]) -> float:
        nonlocal best, calls
        calls += 1
        value = sign * _scalar(fun(np.array(point), *extra))
        if math.isfinite(value) and (best is None or value < best[0]):
            best = value, point
            if callback is not None:
                notify(callback, findings("the search goes on"))
        return value

    (optima, (reason, ending)), raised = _native.explore(evaluate, sides, settings)
    result = findings(ending, reason)
    result.local_optima = [(sign * value, np.array(point)) for value, point in optima]
    return conclude(result, raised)


def _scalar(value: Any) -> float:
    array = np.asarray(value)
    if value is None or array.size != 1 or array.dtype.kind not in "biufO":
        raise TypeError(f"the function must return one real number, not {value!r}")
    return float(array.item())
