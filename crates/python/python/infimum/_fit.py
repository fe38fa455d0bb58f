"""Least squares, with the arguments of `curve_fit`."""

from __future__ import annotations

import inspect
import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _search
from ._bounds import read_start
from ._constraints import add_constraints
from ._draft import Draft, Function
from ._fit_bounds import read_fit_bounds
from ._numbers import Ends, enclosure, exact
from ._options import SolveOptions, read_options
from ._progress import conclude
from ._results import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


def fit(
    model: Function,
    xdata: Any,
    ydata: ArrayLike,
    bounds: Any = None,
    *,
    p0: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Proves the least sum of squares of `(model(xdata, *params) - ydata) / sigma`.

    Parameters
    ----------
    model, xdata, ydata
        As in `scipy.optimize.curve_fit`. The model is written with NumPy, and is traced once.
    bounds
        A pair for each parameter, a `Bounds`, or `(lows, highs)` as in `curve_fit`. Two pairs fit
        both forms. If both make sense, a list of tuples is read as pairs and a tuple of lists or
        arrays as `(lows, highs)`, with a note, and any other is refused.
    p0
        Parameters to try first.
    sigma
        The standard deviation of each point, or of all, or the matrix of their covariances.
    constraints, integrality, options
        As in `minimize`, with the array of the parameters for `x`.

    Returns
    -------
    Result
        `x` is the best parameters, and `minimum` contains the least sum of squares.

    Examples
    --------
    >>> t = np.linspace(0, 6, 20)
    >>> result = fit(lambda t, a, w: a * np.sin(w * t), t, 2 * np.sin(3 * t), [(0, 5), (0, 9)])
    >>> result.x.round(6).tolist()
    [2.0, 3.0]
    """
    settings = read_options(options, SolveOptions)
    settings.start = read_start(p0, "p0")
    names = _parameter_names(model)
    sides, notes = read_fit_bounds(bounds, len(settings.start) if settings.start else None, names)
    draft = Draft(sides, integrality)
    draft.notes += notes
    if len(names) >= draft.count:
        draft.names = names[: draft.count]
    observed = _data(draft, ydata, "ydata")
    if not observed.size:
        raise ValueError("`ydata` is empty")
    traced = draft.trace(model, spread=True, before=(_read_xdata(xdata),))
    if traced.shape not in ((), observed.shape):
        raise ValueError(
            f"the model returns the shape {traced.shape}, and ydata has {observed.shape}"
        )
    predicted = traced.outputs if traced.shape else traced.outputs * observed.size
    pairs = zip(predicted, observed.ravel().tolist(), strict=True)
    residuals = [draft.node("sub", *pair) for pair in pairs]
    if sigma is not None:
        residuals = _weighted(draft, residuals, sigma, observed.shape)
    objective = draft.sum(draft.node("mul", residual, residual) for residual in residuals)
    add_constraints(draft, constraints)
    return conclude(*_search.solve(draft.build(objective, literal=settings.literal), settings))


def _parameter_names(model: Function) -> list[str]:
    """Those after the first, if the signature tells them all."""
    try:
        parameters = inspect.signature(model).parameters.values()
    except (TypeError, ValueError):
        return []
    if any(one.kind == one.VAR_POSITIONAL for one in parameters):
        return []
    return [one.name for one in parameters if one.kind <= one.POSITIONAL_OR_KEYWORD][1:]


def _read_xdata(xdata: Any) -> Any:
    """As in `curve_fit`, anything but an array is the model's own business."""
    if not isinstance(xdata, list | tuple | np.ndarray):
        return xdata
    array = np.asarray(xdata)
    if array.dtype.kind in "US":
        return np.frompyfunc(exact, 1, 1)(np.asarray(xdata, dtype=object))
    if array.dtype.kind in "biuf":
        array = array.astype(float)
        if not np.isfinite(array).all():
            raise ValueError("`xdata` holds NaN or an infinity")
    return array


def _numbers(values: ArrayLike, name: str) -> tuple[list[float | Fraction | Ends], tuple[int, ...]]:
    if np.ma.is_masked(values):
        raise ValueError(f"`{name}` has masked entries; leave those points out")
    array = np.asarray(values, dtype=object)
    numbers = [exact(value) for value in array.ravel().tolist()]
    if any(isinstance(number, float) and not math.isfinite(number) for number in numbers):
        raise ValueError(f"`{name}` holds NaN or an infinity")
    return numbers, array.shape


def _data(draft: Draft, values: ArrayLike, name: str) -> NDArray[np.int_]:
    """The position of each value in the draft."""
    numbers, shape = _numbers(values, name)
    return np.reshape([draft.constant(number) for number in numbers], shape)


def _weighted(
    draft: Draft, residuals: list[int], sigma: ArrayLike, shape: tuple[int, ...]
) -> list[int]:
    count = len(residuals)
    numbers, given = _numbers(sigma, "sigma")
    if given in ((), (1,), shape, (count,)):
        if min(enclosure(number).lower for number in numbers) <= 0:
            raise ValueError("each entry of `sigma` must be above 0")
        scales = [draft.constant(number) for number in numbers] * (count // len(numbers))
        return [draft.node("div", *pair) for pair in zip(residuals, scales, strict=True)]
    if given != (count, count):
        raise ValueError(f"`sigma` has the shape {given}, and there are {count} points")
    try:
        whitening = np.tril(np.linalg.inv(np.linalg.cholesky(np.asarray(sigma, dtype=float))))
    except np.linalg.LinAlgError:
        raise ValueError("the matrix `sigma` must be positive definite") from None
    draft.notes.append(
        "the residuals are weighted by the rounded inverse of sigma's Cholesky factor"
    )
    return [
        draft.sum(
            draft.node("mul", draft.constant(float(row[column])), residuals[column])
            for column in np.flatnonzero(row)
        )
        for row in whitening
    ]
