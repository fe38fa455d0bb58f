"""Stand-ins for Python's built-in functions, and for those of `math`."""

import functools
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from . import algebra, formulas
from .arithmetic import add
from .array import Array, holds_terms
from .arrays import fold
from .errors import COMPLEX
from .reductions import sort_values
from .selection import Selection
from .tape import Term, refuse

_MATH_IN_NUMPY = {
    **{f"a{name}": f"np.arc{name}" for name in formulas.TRIGONOMETRIC},
    **{name: f"scipy.special.{name}" for name in ("erf", "erfc", "gamma", "factorial")},
    "lgamma": "scipy.special.gammaln",
    "pow": "np.power",
    "fsum": "np.sum",
    "dist": "np.linalg.norm",
}


def math_function(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of `math` or `cmath`, whose refusal names the one to use."""
    name = function.__name__

    def checked(*arguments: Any, **options: Any) -> Any:
        if holds_terms(arguments):
            if function.__module__ == "cmath":
                refuse(COMPLEX)
            instead = _MATH_IN_NUMPY.get(name, f"np.{name}" if hasattr(np, name) else "its formula")
            refuse(f"math.{name} takes plain floats only, so it cannot be traced. Write {instead}.")
        return function(*arguments, **options)

    # These only multiply, or call a method of their argument.
    return function if name in ("prod", "floor", "ceil", "trunc") else checked


def _extreme(original: Callable[..., Any], formula: formulas.Formula) -> Callable[..., Any]:
    def extreme(*arguments: Any, **options: Any) -> Any:
        values = list(arguments[0]) if len(arguments) == 1 else list(arguments)
        if options.get("key") is None and _are_numbers(values):
            return fold(formula, values)
        return original(values, **options) if arguments else original()

    return extreme


def _are_numbers(values: list[Any]) -> bool:
    """Whether these are single values, of which some are terms."""
    return any(isinstance(value, Term) for value in values) and not any(
        isinstance(value, list | tuple | np.ndarray) for value in values
    )


def _sorted(values: Any, *, key: Any = None, reverse: bool = False) -> list[Any]:
    values = list(values)
    if key is None and _are_numbers(values):
        return sort_values(values)[:: -1 if reverse else 1]
    return sorted(values, key=key, reverse=reverse)


def _quantifier(connect: formulas.Formula, neutral: bool) -> Callable[[Any], Any]:
    def quantifier(values: Any) -> Any:
        conditions = []
        for value in values:
            if isinstance(value, Term):
                value.tape.has_python_numbers = True
                conditions.append(value)
            elif bool(value) != neutral:
                return not neutral
        return functools.reduce(connect, conditions, neutral)

    return quantifier


def _sum(values: Any, /, start: Any = 0) -> Any:
    if isinstance(values, Selection):
        return start + values.sum()
    values = list(values)
    if _are_numbers(values) and not algebra.is_truth(start):
        return start + fold(add, [*map(algebra.number, values)])
    return sum(values, start)


class _TypeOfNumbers(type):
    """Makes a class that answers as `type` does when the function is called with numbers."""

    def __call__(cls, *arguments: Any, **options: Any) -> Any:
        if len(arguments) != 1:
            return type(*arguments, **options)
        return np.ndarray if type(arguments[0]) is Array else arguments[0].__class__

    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, type)


class _PassingFloat(type):
    """Makes a class that serves as `float`, for NumPy too, but lets a term through."""

    dtype = np.dtype(float)

    def __call__(cls, value: Any = 0.0) -> Any:
        is_single = isinstance(value, Term) or (isinstance(value, Array) and value.size == 1)
        return algebra.number(cast(Any, value).item()) if is_single else float(value)

    def __getattr__(cls, name: str) -> Any:
        return getattr(float, name)

    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, float)

    def __subclasscheck__(cls, other: type) -> bool:
        return other is cls or issubclass(other, float)


_FLOAT = _PassingFloat("float", (), {})


class _TypeWithPassingFloat(_TypeOfNumbers):
    """Keeps `type(1.0) is float` true."""

    def __call__(cls, *arguments: Any, **options: Any) -> Any:
        kind = super().__call__(*arguments, **options)
        return _FLOAT if kind is float else kind


#: These replace a type that code may compare by identity, so they wait until a trace needs them.
LAST_RESORTS: dict[str, Any] = {"float": _FLOAT, "type": _TypeWithPassingFloat("type", (), {})}

BUILTINS: dict[str, Any] = {
    "max": _extreme(max, formulas.maximum),
    "min": _extreme(min, formulas.minimum),
    "sorted": _sorted,
    "sum": _sum,
    "type": _TypeOfNumbers("type", (), {}),
    "any": _quantifier(algebra.logical_or, neutral=False),
    "all": _quantifier(algebra.logical_and, neutral=True),
}
