"""The array that a traced function holds, and the calls of NumPy that it receives."""

import functools
import sys
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from . import ufuncs
from .algebra import PLAIN, is_truth, number, truth, where
from .arrays import cast, each, matmul, of_one_kind
from .errors import HASH, TraceError, is_about_this_line
from .functions import FUNCTIONS
from .selection import Selection, masked_part, under_mask
from .tape import ACTIVE, Term, active, refuse

#: Functions that give a view of their argument or change it, so that a copy will not do.
_ALIASING = {"reshape", "ravel", "transpose", "swapaxes", "moveaxis", "squeeze", "expand_dims"}
_ALIASING |= {"flip", "fliplr", "flipud", "split", "array_split", "hsplit", "vsplit", "diagonal"}
_ALIASING |= {"atleast_1d", "atleast_2d", "atleast_3d", "fill_diagonal", "put", "put_along_axis"}
_ALIASING |= {"place", "putmask"}
#: The functions that make an `Array` or hand one to the user's code. `constructors` adds them.
OWN_ARRAYS: dict[str, Callable[..., Any]] = {}
#: Above that of a `DataFrame`.
PANDAS_PRIORITY = 5000
#: The ufunc of each of Python's binary operators.
ARITHMETIC = {"add": "add", "sub": "subtract", "mul": "multiply", "truediv": "divide"}
ARITHMETIC |= {"floordiv": "floor_divide", "mod": "remainder", "pow": "power"}
ARITHMETIC |= {name: f"bitwise_{name}" for name in ("and", "or", "xor")}
_METHODS = (
    "sum prod mean var std max min any all cumsum cumprod clip round dot argmax argmin argsort"
)


class Array(np.ndarray[Any, np.dtype[Any]]):
    """An array of terms and constants, which passes for an array of floats or truth values."""

    # The results of a plain array's methods, and of pandas' operators, are then of this class.
    __array_priority__ = 1.0
    __pandas_priority__ = PANDAS_PRIORITY

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type that the array has when the function is called with numbers."""
        entries = np.asarray(self)
        if entries.dtype != object:
            return entries.dtype
        return np.dtype(bool if entries.size and all(map(is_truth, entries.flat)) else float)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return call_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        return call_function(function, arguments, options)

    def __getitem__(self, index: Any) -> Any:
        entries = np.asarray(self)
        if type(index) is not int and holds_terms(index):
            part, mask = masked_part(entries, index)
            return Selection(part.copy(), mask)
        return wrap(entries[unwrap(index, constants=True)])

    def __setitem__(self, index: Any, value: Any) -> None:
        entries = np.asarray(self)
        entry = truth if entries.size and is_truth(entries.flat[0]) else _stored
        if type(index) is not int and holds_terms(index):
            part, mask = masked_part(entries, index)
            part[...] = each(where, mask, each(entry, under_mask(value, mask)), part)
            return
        index, value = unwrap(index, constants=True), each(entry, value)
        if isinstance(value, np.ndarray) and not isinstance(entries[index], np.ndarray):
            # An array of objects would take the whole array as one entry.
            value = value.item()
        entries[index] = value

    def __matmul__(self, other: Any) -> Any:
        if hasattr(other, "tocsr"):
            return wrap(matmul(self, other.toarray()))
        return np.matmul(self, other)

    def __repr__(self) -> str:
        return f"<traced array of shape {self.shape}>"

    __str__ = __repr__

    def astype(self, dtype: Any, *_: Any, copy: bool = True, **__: Any) -> Any:  # type: ignore[override]
        """The entries as another type."""
        if not copy and np.dtype(dtype) == self.dtype:
            return self
        if not holds_terms(self):
            return writable(unwrap(self, constants=True).astype(dtype))
        return wrap(cast(np.array(self), dtype))

    def sort(self, *arguments: Any, **options: Any) -> None:
        """Sorts in place."""
        self[...] = np.sort(self, *arguments, **options)

    def item(self, *index: Any) -> Any:
        """One entry."""
        _took_python_numbers()
        return np.asarray(self).item(*index)

    def tolist(self) -> Any:
        """The entries in nested lists."""
        _took_python_numbers()
        return np.asarray(self).tolist()

    def tobytes(self, *_: Any, **__: Any) -> NoReturn:
        """Refused, since the bytes would be addresses."""
        refuse(HASH)


def add_methods(cls: type) -> None:
    """Gives a class the methods of an array that are functions of NumPy too."""

    def method(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *arguments, **options: call_function(function, arguments, options)

    for name in _METHODS.split():
        setattr(cls, name, method(getattr(np, name)))


def _reflected(ufunc: np.ufunc) -> Callable[[Any, Any], Any]:
    """An operator that does not ask its left operand again, which may be a pandas object."""
    return lambda self, other: call_ufunc(ufunc, "__call__", (other, self), {})


add_methods(Array)
for _name, _ufunc in ARITHMETIC.items():
    setattr(Array, f"__r{_name}__", _reflected(getattr(np, _ufunc)))


def _took_python_numbers() -> None:
    if (tape := ACTIVE.get()) is not None:
        tape.has_python_numbers = True


def _stored(value: Any) -> Any:
    return float(value) if type(value) in PLAIN else number(value)


def holds_terms(value: Any) -> bool:
    """Whether the value, or anything in its lists and arrays, is more than a plain constant."""
    if isinstance(value, Term | Selection):
        return True
    if isinstance(value, np.ndarray):
        entries = np.asarray(value)
        return entries.dtype == object and not PLAIN.issuperset(map(type, entries.flat))
    return isinstance(value, list | tuple) and any(map(holds_terms, value))


def unwrap(value: Any, *, constants: bool = False) -> Any:
    """The value with plain arrays: of objects, or with `constants` of floats or truth values."""
    if type(value) is Array:
        return np.asarray(value, value.dtype) if constants else np.asarray(value)
    if type(value) in (list, tuple):
        return type(value)(unwrap(item, constants=constants) for item in value)
    return value


def wrap(value: Any) -> Any:
    """A result as the function is to see it."""
    if type(value) is np.ndarray and value.dtype == object:
        return value.view(Array) if value.ndim else wrap(value[()])
    if type(value) is float:
        return np.float64(value)
    if type(value) is bool:
        return np.bool_(value)
    return type(value)(map(wrap, value)) if type(value) in (list, tuple) else value


def writable(value: Any) -> Any:
    """A copy of an array of floats that can hold terms. Anything else stays as it is."""
    if type(value) is np.ndarray and value.dtype == float and value.ndim:
        return value.astype(object).view(Array)
    return type(value)(map(writable, value)) if type(value) in (list, tuple) else value


def refuse_storage(reason: str, *values: Any) -> NoReturn:
    """Refuses what may work once the function's arrays of floats can hold terms."""
    active(*values).lacked_storage = True
    refuse(reason, *values)


def store(out: Any, result: Any) -> Any:
    """Puts a result in the array `out`, if there is one, and gives what the function gets."""
    if out is None:
        return wrap(result)
    if np.asarray(out).dtype == object:
        out.view(Array)[...] = result
    elif holds_terms(result):
        refuse_storage(
            "this array cannot hold values that depend on variables. Write y = y + a for "
            "y += a, or make the array with np.zeros_like(x)."
        )
    else:
        out[...] = result
    return out


def _on_constants(function: Callable[..., Any], arguments: Any, options: dict[str, Any]) -> Any:
    options = {name: unwrap(value, constants=True) for name, value in options.items()}
    return function(*unwrap(tuple(arguments), constants=True), **options)


def call_ufunc(ufunc: np.ufunc, method: str, inputs: Any, options: dict[str, Any]) -> Any:
    """Calls a method of a ufunc, as `__array_ufunc__` is asked to."""
    if any(isinstance(value, Selection) for value in inputs):
        return NotImplemented
    outs = options.pop("out", (None,) * ufunc.nout)
    mask = options.pop("where", True) if method == "__call__" else True
    if ufunc is np.power:
        _forgive_index(inputs[-1])
    if method == "at" or holds_terms([*inputs, *options.values()]):
        result = ufuncs.apply(ufunc, method, unwrap(inputs), options)
    else:
        result = writable(_on_constants(getattr(ufunc, method), inputs, options))
    results = result if ufunc.nout > 1 else (result,)
    stored = []
    for out, value in zip(outs, results, strict=True):
        kept = np.nan if out is None else out
        stored.append(store(out, value if mask is True else each(where, mask, value, kept)))
    return tuple(stored) if ufunc.nout > 1 else stored[0]


def _forgive_index(exponent: Any) -> None:
    """Before NumPy 2.2, `array ** exponent` first tries whether the exponent is an index."""
    tape = ACTIVE.get()
    if tape is not None and tape.tried_index is not None and tape.tried_index[0] is exponent:
        tape.refusals.remove(tape.tried_index[1])
        tape.tried_index = None


@functools.lru_cache(maxsize=1024)
def _formula_of(function: Any) -> Callable[..., Any] | None:
    name = getattr(function, "__name__", "")
    for module, table in FUNCTIONS.items():
        if name in table and vars(sys.modules.get(module, sys)).get(name) is function:
            return table[name]
    return None


def call_function(function: Any, arguments: Any, options: dict[str, Any]) -> Any:
    """Calls a function of NumPy or SciPy, as `__array_function__` is asked to."""
    name = getattr(function, "__name__", "")
    if name in OWN_ARRAYS:
        return OWN_ARRAYS[name](*arguments, **options)
    for value in arguments:
        if isinstance(value, Selection):
            return value.__array_function__(function, (), arguments, options)
    options = dict(options)
    out = options.pop("out", None)
    if name not in _ALIASING and not holds_terms([*arguments, *options.values()]):
        result = writable(_on_constants(function, arguments, options))
        return result if out is None else store(out, result)
    formula = _formula_of(function)
    dtype = None if formula else options.pop("dtype", None)
    options = {key: unwrap(value) for key, value in options.items()}
    # A function's own code is sound on objects: to look at a value it must ask the term.
    code = formula or getattr(function, "_implementation", function)
    try:
        result = code(*unwrap(tuple(arguments)), **options)
    except TraceError as error:
        if formula is None and is_about_this_line(error):
            # Advice about `if` or `float` is of no use when they are in the library's code.
            active().refusals[:] = [other for other in active().refusals if other is not error]
            refuse(
                f"{name} cannot be traced, since it looks at its argument's values. Write its formula."
            )
        raise
    except (TypeError, AttributeError, NotImplementedError) as error:
        refuse(f"{name} cannot be traced with these arguments ({error}). Write its formula.")
    return store(out, cast(result if formula else of_one_kind(result), dtype))
