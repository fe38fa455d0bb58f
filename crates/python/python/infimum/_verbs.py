"""The searches with proof, for functions and for models."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _search
from ._bounds import is_scalar, is_single_pair, read_bounds, read_start
from ._constraints import add_constraints
from ._draft import Draft, Function, Task, single
from ._interval import Interval, from_ends
from ._model import Model, refuse_beside_model
from ._options import (
    EncloseOptions,
    PaveOptions,
    RootsOptions,
    Settings,
    SolveOptions,
    read_options,
)
from ._progress import conclude
from ._results import Paving, Result, Roots

if TYPE_CHECKING:
    from typing_extensions import Unpack

# For each end of an enclosure. A formula of usual size takes a fraction of a second for them.
_ENCLOSE_BOXES = 100_000


def minimize(
    fun: Function | Model,
    bounds_or_x0: Any = None,
    args: Any = (),
    *,
    bounds: Any = None,
    x0: ArrayLike | None = None,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Proves the global minimum of `fun`, and encloses every global minimizer.

    Ctrl-C stops the search, which then returns its answer so far.

    Parameters
    ----------
    fun
        The objective `fun(x, *args)`, written with NumPy, or a model from `load`. It is traced
        once, and called at a few points to check the trace. Where it is undefined, no point is
        feasible.
    bounds_or_x0
        The bounds, as `differential_evolution` takes them in this place, or a starting point, as
        `scipy.optimize.minimize` does.
    args
        Further arguments of `fun`.
    bounds
        A pair `(lower, upper)` for each variable, or a `scipy.optimize.Bounds`. `None` is no
        bound. A float means that binary64 number; a string, `Fraction` or `Decimal` is exact.
    x0
        A point to try first. It does not change what is proved.
    constraints
        One of these or a list: a function of `x` that returns comparisons, such as
        `lambda x: x[0] + x[1] <= 1`; a `NonlinearConstraint`; a `LinearConstraint`; a dict as in
        `scipy.optimize.minimize`. Their floats are read as meant, so `1 / 3` is one third.
    integrality
        For each variable, whether it takes only whole values.
    abs_tol, rel_tol
        The search ends once the minimum is known to within either. Both are `tol`, or 1e-6.
    x_tol
        Go on until each box of minimizers is this narrow.
    eq_tol, feas_tol
        Let each equality, or each constraint, be violated by this much.
    literal
        Read the floats of the constraints as the binary64 numbers that they are.
    time_limit, max_boxes, memory_limit
        Stop with the answer so far after this many seconds or boxes, or at this many MiB (2048).
    threads
        How many to use; by default one for each core. One gives the same result on every run.
    callback
        Gets a `Progress`, often at first and then about ten times a second. It stops the search
        by returning a true value or by raising `StopIteration`.

    Returns
    -------
    Result
        It has `x`, `fun`, `success` and `message`, and the proved `minimum` and `minimizers`.

    Raises
    ------
    TraceError
        If `fun` or a constraint cannot be traced. The message shows the line, and what to write.

    Examples
    --------
    >>> result = minimize(lambda x: x[0] + x[1], [(-2, 2)] * 2, constraints=lambda x: x @ x <= 2)
    >>> -2 in result.minimum, [-1, -1] in result.minimizers[0]
    (True, True)
    """
    bounds, x0 = _sort_out(bounds_or_x0, bounds, x0)
    settings = read_options(options, SolveOptions)
    settings.start = read_start(x0)
    task = _optimization(fun, bounds, args, constraints, integrality, settings, maximizes=False)
    return conclude(*_search.solve(task, settings))


def maximize(
    fun: Function | Model,
    bounds_or_x0: Any = None,
    args: Any = (),
    *,
    bounds: Any = None,
    x0: ArrayLike | None = None,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Proves the global maximum of `fun`. The arguments are those of `minimize`.

    The result has `maximum` and `maximizers`.
    """
    bounds, x0 = _sort_out(bounds_or_x0, bounds, x0)
    settings = read_options(options, SolveOptions)
    settings.start = read_start(x0)
    task = _optimization(fun, bounds, args, constraints, integrality, settings, maximizes=True)
    return conclude(*_search.solve(task, settings))


def _sort_out(second: Any, bounds: Any, x0: Any) -> tuple[Any, Any]:
    """The bounds and the starting point, of which the second argument may be either."""
    if second is None:
        return bounds, x0
    if bounds is not None and x0 is not None:
        raise TypeError("the second argument is `bounds` or `x0`, and both are given by name")
    if bounds is not None:
        return bounds, second
    is_flat = isinstance(second, list | tuple | np.ndarray) and not is_single_pair(second)
    if x0 is None and is_flat and all(is_scalar(x) and not isinstance(x, Interval) for x in second):
        if len(second) == 2:
            raise ValueError(
                f"{second!r} may be the bounds of one variable or a point in two; "
                "write bounds=[(lower, upper)] or x0=[...]"
            )
        if len(second):
            return None, second
    return second, x0


def _optimization(
    fun: Function | Model,
    bounds: Any,
    args: Any,
    constraints: Any,
    integrality: ArrayLike | None,
    settings: Settings,
    *,
    maximizes: bool,
) -> Task:
    if isinstance(fun, Model):
        refuse_beside_model(
            bounds=bounds, args=args, constraints=constraints, integrality=integrality
        )
        return fun._task(settings.literal, maximizes)
    draft = Draft(read_bounds(bounds, len(settings.start) if settings.start else None), integrality)
    objective = single(draft.trace(fun, args))
    add_constraints(draft, constraints)
    return draft.build(objective, literal=settings.literal, maximizes=maximizes)


def roots(
    fun: Function | Model,
    bounds: Any = None,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    **options: Unpack[RootsOptions],
) -> Roots:
    """Encloses every solution of `fun(x, *args) == 0` within the bounds.

    `fun` returns a number or an array, or comparisons such as `x[0] ** 2 == 2`. `constraints` are
    side conditions, and `x_tol` is the width at which an undecided box is no longer cut. The
    callback gets a `RootsProgress`. The other arguments, and the limits, are those of `minimize`.

    Examples
    --------
    >>> result = roots(lambda x: [x @ x - 2, x[0] - x[1]], [(None, None)] * 2)
    >>> result.success, result.x.round(9).tolist()
    (True, [[-1.0, -1.0], [1.0, 1.0]])
    """
    settings = read_options(options, RootsOptions)
    if isinstance(fun, Model):
        refuse_beside_model(
            bounds=bounds, args=args, constraints=constraints, integrality=integrality
        )
        return conclude(*_search.find_roots(fun._task(settings.literal), settings))
    draft = Draft(read_bounds(bounds), integrality)
    outputs, zero = draft.trace(fun, args).outputs, draft.constant(0.0)
    draft.equations = [x if draft.is_condition(x) else draft.node("==", x, zero) for x in outputs]
    add_constraints(draft, constraints)
    return conclude(*_search.find_roots(draft.build(None, literal=settings.literal), settings))


def pave(
    constraints: Any,
    bounds: Any = None,
    args: Any = (),
    *,
    integrality: ArrayLike | None = None,
    **options: Unpack[PaveOptions],
) -> Paving:
    """Covers the points that meet the constraints with boxes, and encloses their volume.

    `constraints` are as in `minimize`, or a model. Those that are plain functions get `args`.
    `x_tol` is the greatest width of a boundary box, or one for each variable; by default it is as
    fine as a fraction of a second allows. The limits are those of `minimize`.

    Examples
    --------
    >>> disc = pave(lambda x: x @ x <= 1, [(-2, 2)] * 2, x_tol=0.01)
    >>> Interval.PI in disc.volume, disc.inner.shape[1:]
    (True, (2, 2))
    """
    settings = read_options(options, PaveOptions)
    if isinstance(constraints, Model):
        refuse_beside_model(bounds=bounds, args=args, integrality=integrality)
        return conclude(*_search.pave(constraints._task(settings.literal), settings))
    draft = Draft(read_bounds(bounds), integrality)
    add_constraints(draft, constraints, args)
    return conclude(*_search.pave(draft.build(None, literal=settings.literal), settings))


def enclose(
    fun: Function | Model,
    bounds: Any = None,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    **options: Unpack[EncloseOptions],
) -> Any:
    """An `Interval` that holds every value of `fun`, or an array of them if it has several.

    Each end is the bound that `minimize` or `maximize` proves, with these arguments. So it is
    within the tolerance of the true one, unless a limit came first: `max_boxes` is 100,000 for
    each end, if neither it nor `time_limit` is given. Notes are issued as warnings.

    Examples
    --------
    >>> print(f"{enclose(lambda x: x[0] * (1 - x[0]), [(0, 1)]):.3}")
    [0, 0.25]
    """
    if options.get("max_boxes") is None and options.get("time_limit") is None:
        options["max_boxes"] = _ENCLOSE_BOXES
    settings = read_options(options, EncloseOptions)
    shape: tuple[int, ...] = ()
    if isinstance(fun, Model):
        refuse_beside_model(
            bounds=bounds, args=args, constraints=constraints, integrality=integrality
        )
        tasks = iter([fun._task(settings.literal, fun.sense == "maximize")])
    else:
        draft = Draft(read_bounds(bounds), integrality)
        traced = draft.trace(fun, args)
        add_constraints(draft, constraints)
        shape = () if len(traced.outputs) == 1 else traced.shape
        tasks = (draft.build(output, literal=settings.literal) for output in traced.outputs)
    ranges = np.full(shape, Interval.ENTIRE, dtype=object)
    notes, raised = [], None
    for index, task in zip(np.ndindex(shape), tasks, strict=True):
        for maximizes in False, True:
            if raised is None:
                turned = Task(task.problem.with_sense(maximizes), task.notes, task.is_from_file)
                result, raised = _search.solve(turned, settings)
                lower, upper = result.minimum
                half = from_ends(-np.inf, upper) if maximizes else from_ends(lower, np.inf)
                ranges[index] &= Interval.EMPTY if result.minimum.is_empty else half
                notes += result.notes
        if raised is not None:
            break
    for note in dict.fromkeys(notes):
        warnings.warn(note, stacklevel=2)
    return conclude(ranges[()], raised)
