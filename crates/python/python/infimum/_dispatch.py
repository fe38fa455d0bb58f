"""NumPy's functions on intervals. `kind` is the class `Interval`."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

# The ufuncs that have no method of their name, and whose loops for objects are loose or missing.
_FORMULAS: dict[str, Callable[..., Any]] = {
    "square": lambda x: x**2,
    "reciprocal": lambda x: 1 / x,
    "float_power": operator.pow,
    "fmin": lambda a, b: a.minimum(b),
    "fmax": lambda a, b: a.maximum(b),
    "deg2rad": lambda x: x * x.PI / 180,
    "radians": lambda x: x * x.PI / 180,
    "rad2deg": lambda x: x * 180 / x.PI,
    "degrees": lambda x: x * 180 / x.PI,
    "expit": lambda x: 1 / (1 + (-x).exp()),
    "ndtr": lambda x: (-x / type(x)(2).sqrt()).erfc() / 2,
}


def call_ufunc(kind: Any, ufunc: np.ufunc, method: str, inputs: Any, options: Any) -> Any:
    """Applies a ufunc entry by entry, unless an operand has its own way, as a traced one does."""
    handlers = {getattr(type(one), "__array_ufunc__", None) for one in inputs}
    if handlers - {None, kind.__array_ufunc__, np.ndarray.__array_ufunc__}:
        return NotImplemented
    function = _FORMULAS.get(ufunc.__name__) or vars(kind).get(ufunc.__name__)
    # This makes Python's floats of NumPy's, whose operators would come back here.
    arrays = [np.asarray(one).astype(object) for one in inputs]
    if method != "__call__" or function is None:
        return getattr(ufunc, method)(*arrays, **options)
    each = np.frompyfunc(lambda first, *rest: function(kind(first), *rest), ufunc.nin, 1)
    return each(*arrays, **options)


def call_function(kind: Any, function: Any, types: Any, inputs: Any, options: Any) -> Any:
    """Applies a function that is no ufunc."""
    if set(types) - {kind, np.ndarray}:
        return NotImplemented
    if function in (np.sinc, np.round) and len(inputs) == 1 and not options:
        return inputs[0].sinc() if function is np.sinc else inputs[0].rint()
    if function is np.clip and len(inputs) == 3 and not options:
        x, low, high = inputs
        x = x if low is None else np.maximum(x, low)
        return x if high is None else np.minimum(x, high)
    return np.empty(0).__array_function__(function, (), inputs, options)
