"""The single value that a traced function holds in place of a NumPy float."""

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from .algebra import PLAIN
from .array import (
    ARITHMETIC,
    PANDAS_PRIORITY,
    Array,
    add_methods,
    call_function,
    call_ufunc,
    refuse_storage,
    wrap,
)
from .arrays import cast, objects
from .errors import BRANCH, COMPLEX, FLOAT, HASH, INDEX, INTEGER, TraceError
from .formulas import UFUNCS, Formula, round_to
from .selection import Selection
from .tape import Term, Value, refuse

_COMMON = {
    getattr(np, name): UFUNCS[name]
    for name in ("add", "subtract", "multiply", "divide", "exp", "log", "sqrt", "sin", "cos")
}


class Scalar(Term):
    """A term with the operators of a number. Whatever would look at its value is refused."""

    __slots__ = ()

    __pandas_priority__ = PANDAS_PRIORITY
    shape = ()
    ndim = 0
    size = 1
    imag = 0.0

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """Makes `isinstance` answer as it does when the function is called with numbers."""
        return np.bool_ if self.is_predicate else np.float64

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of the value when the function is called with numbers."""
        return np.dtype(bool if self.is_predicate else float)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if ufunc in _COMMON and method == "__call__" and not options:
            # A loop over data comes here for each operation, since its entries are NumPy's.
            operands = [float(value) if type(value) is np.float64 else value for value in inputs]
            if {float, Scalar}.issuperset(map(type, operands)):
                return _COMMON[ufunc](*operands)
        return call_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        return call_function(function, arguments, options)

    def __bool__(self) -> bool:
        return refuse(BRANCH, self)

    def __float__(self) -> NoReturn:
        refuse_storage(FLOAT, self)

    def __int__(self) -> NoReturn:
        refuse(INTEGER, self)

    def __complex__(self) -> NoReturn:
        refuse(COMPLEX, self)

    def __hash__(self) -> int:
        return refuse(HASH, self)

    def __reduce_ex__(self, _: object) -> NoReturn:
        refuse("a value that depends on a variable cannot be saved or sent to a process.", self)

    def __index__(self) -> int:
        try:
            return refuse(INDEX, self)
        except TraceError as error:
            self.tape.tried_index = self, error
            raise

    def __round__(self, decimals: int | None = None) -> Value:
        return self._whole("rint") if decimals is None else round_to(self, decimals)

    def __floor__(self) -> Value:
        return self._whole("floor")

    def __ceil__(self) -> Value:
        return self._whole("ceil")

    def __trunc__(self) -> Value:
        return self._whole("trunc")

    def _whole(self, rounding: str) -> Value:
        self.tape.has_python_numbers = True
        return UFUNCS[rounding](self)

    def __divmod__(self, other: Any) -> Any:
        return np.divmod(self, other)  # type: ignore[call-overload]

    def __rdivmod__(self, other: Any) -> Any:
        return np.divmod(other, self)  # type: ignore[call-overload]

    def __repr__(self) -> str:
        return "<traced value>"

    def __format__(self, _: str) -> str:
        return repr(self)

    def _itself(self, *_: Any) -> "Scalar":
        return self

    copy = squeeze = conj = __copy__ = __deepcopy__ = _itself
    real = T = property(_itself)

    def item(self) -> "Scalar":
        """The value itself."""
        self.tape.has_python_numbers = True
        return self

    tolist = item

    def astype(self, dtype: Any, **_: Any) -> Value:
        """The value as another type."""
        return cast(self, dtype)

    def reshape(self, *shape: Any) -> Any:
        """The value in an array."""
        return wrap(objects(self).reshape(*shape))

    def ravel(self) -> Any:
        """The value in an array of one entry."""
        return objects(self).reshape(1).view(Array)

    flatten = ravel

    def is_integer(self) -> Value:
        """Whether the value is whole."""
        return UFUNCS["equal"](self, UFUNCS["floor"](self))


def _operator(name: str, *, reflected: bool = False) -> Callable[[Any, Any], Any]:
    ufunc, formula = getattr(np, name), UFUNCS[name]

    def method(self: Any, other: Any) -> Any:
        if type(other) is np.float64:
            other = float(other)
        operands = (other, self) if reflected else (self, other)
        if type(other) is Scalar or type(other) in PLAIN:
            result = formula(*operands)
            return result if type(result) is Scalar else wrap(result)
        if other is None or isinstance(other, Selection) or hasattr(other, "tocsr"):
            return NotImplemented
        return call_ufunc(ufunc, "__call__", operands, {})

    return method


def _method(formula: Formula) -> Callable[..., Any]:
    return lambda *operands: formula(*operands)


def _add_operators() -> None:
    comparisons = {"lt": "less", "le": "less_equal", "gt": "greater", "ge": "greater_equal"}
    for name, ufunc in (ARITHMETIC | comparisons | {"eq": "equal", "ne": "not_equal"}).items():
        setattr(Scalar, f"__{name}__", _operator(ufunc))
    for name, ufunc in ARITHMETIC.items():
        setattr(Scalar, f"__r{name}__", _operator(ufunc, reflected=True))
    unary = {"neg": "negative", "pos": "positive", "abs": "absolute", "invert": "invert"}
    for name, ufunc in unary.items():
        setattr(Scalar, f"__{name}__", _method(UFUNCS[ufunc]))
    # On a plain array of objects, a ufunc calls the method of its name on each entry.
    for name, formula in UFUNCS.items():
        if not hasattr(Scalar, name):
            setattr(Scalar, name, _method(formula))


_add_operators()
add_methods(Scalar)
