"""The bounds of a fit, which may also be `(lows, highs)` as in `curve_fit`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ._bounds import Side, is_scalar, is_scipy_bounds, read_bounds, read_ends
from ._interval import Interval

_PAIRS, _ENDS = "a pair for each parameter", "(lows, highs)"


def read_fit_bounds(
    bounds: Any, count: int | None, names: list[str]
) -> tuple[list[Side], list[str]]:
    """The side of each parameter, and a note if the bounds could be read otherwise."""
    if bounds is None:
        bounds = (None, None)
    elif is_scipy_bounds(bounds):
        return _read_ends((np.squeeze(bounds.lb), np.squeeze(bounds.ub)), count, names), []
    if isinstance(bounds, Iterator):
        bounds = list(bounds)
    if not isinstance(bounds, list | tuple | np.ndarray) or len(bounds) != 2:
        return read_bounds(bounds, count), []
    if any(isinstance(entry, Interval) for entry in bounds):
        return read_bounds(bounds, count), []
    if any(is_scalar(entry) or len(entry) != 2 for entry in bounds):
        return _read_ends(bounds, count, names), []
    return _settle_two_by_two(bounds, count)


def _read_ends(bounds: Any, count: int | None, names: list[str]) -> list[Side]:
    if count is None and all(map(is_scalar, bounds)):
        if not names:
            raise ValueError("the number of parameters is unknown; give `p0`, or bounds for each")
        count = len(names)
    return read_ends(bounds[0], bounds[1], count, "params")


def _settle_two_by_two(bounds: Any, count: int | None) -> tuple[list[Side], list[str]]:
    """Reads `[(a, b), (c, d)]`, which fits both forms."""
    if count not in (None, 2):
        raise ValueError(f"there are bounds for 2 parameters, and a start for {count}")
    written, readings = _written_form(bounds), _sensible_readings(bounds)
    if len({tuple(sides) for sides in readings.values()}) == 1:
        form = written if written in readings else next(iter(readings))
        if written in (None, form):
            return readings[form], []
    elif written is not None:
        form = written
    elif 0 in _widths(readings[_PAIRS]):
        # In ((0, 0), (5, 9)), the zeros are far more often lows than a fixed parameter.
        form = _ENDS
    else:
        raise ValueError(
            f"the bounds {bounds!r} may be {_PAIRS} or {_ENDS}; write a list of tuples for the "
            "first, and a tuple of lists or a Bounds for the second"
        )
    first, second = (tuple(side.outer) for side in readings[form])
    note = f"the bounds are read as {form}, so the parameters range over {first} and {second}"
    return readings[form], [note]


def _written_form(bounds: Any) -> str | None:
    """The form that SciPy's manual writes with these containers."""
    kinds = {type(entry) for entry in bounds}
    if isinstance(bounds, list) and kinds == {tuple}:
        return _PAIRS
    return _ENDS if isinstance(bounds, tuple) and kinds <= {list, np.ndarray} else None


def _sensible_readings(bounds: Any) -> dict[str, list[Side]]:
    """The sides in each form that leaves something to fit. There is at least one."""
    (a, b), (c, d) = bounds
    readings = {}
    fault = ValueError(f"the bounds {bounds!r} leave nothing to fit, as {_PAIRS} or as {_ENDS}")
    for form, (lows, highs) in {_PAIRS: ([a, c], [b, d]), _ENDS: bounds}.items():
        try:
            sides = read_ends(lows, highs, 2, "params")
        except ValueError as error:
            # An infinite bound is on the wrong side in the other form.
            fault = error if form == (_written_form(bounds) or _PAIRS) else fault
            continue
        # `curve_fit` lets no parameter be fixed.
        narrow, wide = sorted(_widths(sides))
        if narrow > 0 or (form == _PAIRS and narrow == 0 < wide):
            readings[form] = sides
    if not readings:
        raise fault
    return readings


def _widths(sides: list[Side]) -> list[float]:
    return [side.outer.upper - side.outer.lower for side in sides]
