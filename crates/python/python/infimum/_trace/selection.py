"""`x[mask]` for a mask that depends on variables, so that its length is not known."""

from types import EllipsisType
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from . import ufuncs
from .algebra import is_truth, where
from .arithmetic import divide
from .arrays import Objects, each, objects, total
from .errors import INDEX
from .formulas import clip
from .structure import same_formula
from .tape import Term, Value, refuse

_ADVICE = (
    "how many entries this mask selects depends on variables. They can be assigned under the "
    "same mask, or go to sum, prod and mean. Otherwise write np.where(mask, a, b)."
)
_BASIC = (int, np.integer, slice, EllipsisType)


class Selection(NDArrayOperatorsMixin):
    """Every entry of an array, and the mask that says which of them count."""

    def __init__(self, values: Objects, mask: Objects) -> None:
        self.values = values
        self.mask = mask

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        (out,) = options.pop("out", (None,))
        if method != "__call__" or ufunc.signature or not isinstance(out, Selection | None):
            refuse(_ADVICE)
        operands = tuple(under_mask(value, self.mask) for value in inputs)
        values = ufuncs.apply(ufunc, method, operands, options)
        if out is None:
            return Selection(values, self.mask)
        out.values = values
        return out

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        if function in (np.where, np.clip) and len(arguments) == 3 and not options:
            formula = where if function is np.where else clip
            return Selection(
                each(formula, *(under_mask(v, self.mask) for v in arguments)), self.mask
            )
        if function not in (np.sum, np.prod, np.mean) or len(arguments) > 1 or options:
            refuse(_ADVICE)
        return getattr(self, function.__name__)()

    def sum(self) -> Value:
        """The sum of the selected entries."""
        return total(each(where, self.mask, self.values, 0.0))

    def prod(self) -> Value:
        """The product of the selected entries."""
        return ufuncs.reduce(np.multiply, each(where, self.mask, self.values, 1.0), None)

    def mean(self) -> Value:
        """The mean of the selected entries, which is undefined if there are none."""
        return divide(self.sum(), total(self.mask))

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        refuse(_ADVICE)

    __len__ = __iter__ = __bool__ = __getitem__ = __float__ = __array__ = max = min = _refuse
    size = shape = property(_refuse)


def masked_part(entries: Objects, index: Any) -> tuple[Objects, Objects]:
    """For an index of one mask and of slices: the view that the slices give, and its mask."""
    items = list(index) if isinstance(index, tuple) else [index]
    places = [i for i, item in enumerate(items) if not isinstance(item, _BASIC)]
    if len(places) != 1:
        refuse(INDEX)
    place, mask = places[0], items[places[0]]
    if isinstance(mask, Selection):
        if not all(type(v) is int and v == i for i, v in enumerate(mask.values.tolist())):
            refuse(INDEX)
        mask = mask.mask
    mask = objects(mask)
    if not all(map(is_truth, mask.flat)):
        refuse(INDEX)
    after = len(items) - place - 1
    axis = entries.ndim - mask.ndim - after if ... in items[:place] else place
    if mask.ndim == 0 or mask.shape != entries.shape[axis : axis + mask.ndim]:
        refuse("a mask that depends on variables must fit the array's shape. Use np.where.")
    trailing = (1,) * (entries.ndim - axis - mask.ndim)
    full = np.broadcast_to(mask.reshape(mask.shape + trailing), entries.shape)
    items[place : place + 1] = [slice(None)] * mask.ndim
    return entries[tuple(items)], full[tuple(items)].copy()


def under_mask(value: Any, mask: Objects) -> Any:
    """A value for every entry, from one number or from a selection by the same mask."""
    if not isinstance(value, Selection):
        if objects(value).ndim:
            refuse(_ADVICE)
        return value
    if value.mask.shape != mask.shape or not all(map(_same, value.mask.flat, mask.flat)):
        refuse(_ADVICE)
    return value.values


def _same(p: Value, q: Value) -> bool:
    if isinstance(p, Term) and isinstance(q, Term):
        return same_formula(p.tape, p.node, p.tape.node(q))
    return not isinstance(p, Term) and not isinstance(q, Term) and bool(p == q)
