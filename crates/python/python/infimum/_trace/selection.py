"""`x[mask]` for a mask that depends on variables, so that its length is not known."""

from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from . import ufuncs
from .algebra import divide, where
from .arrays import Objects, each, objects, total
from .structure import same_formula
from .tape import Term, Value, refuse

_ADVICE = (
    "how many entries this mask selects depends on variables. They can be assigned under the "
    "same mask, or go to sum, prod and mean. Otherwise write np.where(mask, a, b)."
)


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
