"""Copies of the user's functions and objects that see stand-ins under their global names.

A twin shares its code with the original. Its globals, its closure and the attributes that it
sets are its own, so no module and no object of the user's is changed, and other threads see
nothing. Code that no twin reaches runs as it is, which traces less and is as sound.
"""

import builtins
import functools
import inspect
import random
import re
import sys
import types
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .array import holds_terms, writable
from .constructors import Concatenator, vectorized
from .errors import is_library
from .libraries import LibraryFunction, error_state, normal_method
from .python import BUILTINS, LAST_RESORTS, math_function
from .sparse import sparse_stand_in
from .tape import is_range, refuse

#: A longer list or dict is data, and is not searched for functions.
_MAX_CONTAINER = 256
_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
#: The special methods that a twin has if its original does. An object with others is data.
_FORWARDED = frozenset({"__call__", "__getitem__", "__len__", "__iter__", "__contains__"})
_OF_DATA = ("__array__", "__add__", "__mul__", "__float__", "__index__", "__enter__", "__next__")
_RANDOM = (
    "the function draws random numbers, so it has no one formula. Draw them once, outside the "
    "function, and pass them in `args`."
)


class Twins:
    """The twins of one call. With `all_writable`, each array of floats can hold terms, and
    `float` lets them through.

    `on_code` sees each piece of the user's code before it runs.
    """

    def __init__(self, on_code: Callable[[types.CodeType], None], *, all_writable: bool) -> None:
        self._on_code = on_code
        self._all_writable = all_writable
        # Holding the original keeps its id from being used again.
        self._made: dict[int, tuple[Any, Any]] = {}
        self._seeded: set[int] = set()
        self._builtins = (
            vars(builtins) | BUILTINS | {"__import__": self._import, "super": self._super}
        )
        if all_writable:
            self._builtins |= LAST_RESORTS

    def of(self, value: Any) -> Any:
        """What traced code is to see in place of the value."""
        if id(value) not in self._made:
            twin = self._make(value)
            if twin is value:
                return value
            self._keep(value, twin)
        return self._made[id(value)][1]

    def _keep(self, value: Any, twin: Any) -> None:
        self._made[id(value)] = value, twin
        self._made[id(twin)] = twin, twin

    def _make(self, value: Any) -> Any:
        kind = type(value)
        if kind is np.ndarray:
            return writable(value) if self._all_writable else value
        if kind in (list, tuple, dict):
            return self._container(value)
        if kind is functools.partial:
            keywords = {name: self.of(item) for name, item in value.keywords.items()}
            return functools.partial(self.of(value.func), *map(self.of, value.args), **keywords)
        if kind is np.vectorize and not value.excluded and value.signature is None:
            return vectorized(self.of(value.pyfunc))
        if value is np.vectorize:
            return lambda function, *more, **options: self.of(value(function, *more, **options))
        if value is np.r_ or value is np.c_:
            return Concatenator(value)
        if isinstance(value, types.ModuleType):
            package = value.__name__.partition(".")[0]
            is_known = package in ("numpy", "scipy", "math", "cmath", "random", "builtins")
            return _twin_of_object(value, self) if is_known or not is_library(package) else value
        if value is np.errstate or value is np.seterr:
            return error_state(value)
        if isinstance(value, (*_GENERATORS, types.SimpleNamespace)) or _is_normal(value):
            return _twin_of_object(value, self)
        if isinstance(value, type):
            return value
        if callable(value) and (twin := self._callable(value)) is not None:
            return twin
        return _twin_of_object(value, self) if _is_users_object(value) else sparse_stand_in(value)

    def _callable(self, value: Any) -> Any:
        owner = getattr(value, "__self__", None) if inspect.isroutine(value) else None
        if isinstance(owner, _GENERATORS):
            return functools.partial(self._draw, owner, value)
        if value is np.random.seed:
            return functools.partial(self._draw, np.random.mtrand._rand, value)
        if _is_normal(owner):
            return normal_method(value)
        if owner is builtins:
            return BUILTINS.get(value.__name__)
        module = getattr(value, "__module__", None)
        if type(value) is types.MethodType and not is_library(module):
            return _guarded(
                value, lambda: types.MethodType(self.of(value.__func__), self.of(owner))
            )
        if type(value) is types.FunctionType and not (is_library(module) and _in_library(value)):
            return _guarded(value, lambda: self._function(value))
        if value is np.random.default_rng:
            return lambda seed=None: refuse(_RANDOM) if seed is None else value(seed)
        if module in ("math", "cmath"):
            return math_function(value)
        is_numerical = str(module).partition(".")[0] in ("numpy", "scipy")
        is_function = inspect.isroutine(value) or hasattr(value, "_implementation")
        if isinstance(value, np.ufunc) or (is_numerical and is_function):
            return LibraryFunction(value, all_writable=self._all_writable)
        return None

    def _draw(self, generator: Any, method: Any, *arguments: Any, **options: Any) -> Any:
        """Calls a method of a random generator, if the function has seeded it."""
        if method.__name__ == "seed" and any(
            v is not None for v in (*arguments, *options.values())
        ):
            self._seeded.add(id(generator))
        if id(generator) not in self._seeded:
            refuse(_RANDOM)
        return method(*arguments, **options)

    def _container(self, value: Any) -> Any:
        if len(value) > _MAX_CONTAINER:
            return value
        # A container may hold itself.
        self._made[id(value)] = value, value
        items = list(value.values() if type(value) is dict else value)
        twins = [self.of(item) for item in items]
        if all(twin is item for twin, item in zip(twins, items, strict=True)):
            return value
        return dict(zip(value, twins, strict=True)) if type(value) is dict else type(value)(twins)

    def _function(self, function: types.FunctionType) -> types.FunctionType:
        original = function.__globals__
        if id(original) not in self._made:
            self._keep(original, original | {"__builtins__": self._builtins})
        # A library's decorator keeps its globals, and finds the user's function in its closure.
        namespace = original if _in_library(function) else self._made[id(original)][1]
        cells = function.__closure__ or ()
        new = [cell for cell in cells if id(cell) not in self._made]
        for cell in new:
            self._keep(cell, types.CellType())
        closure = tuple(self._made[id(cell)][1] for cell in cells)
        twin = types.FunctionType(function.__code__, namespace, function.__name__, None, closure)
        # From here on, a function that refers to itself finds its twin.
        if id(function) not in self._made:
            self._keep(function, twin)
        vars(twin).update(vars(function))
        twin.__defaults__ = self.of(function.__defaults__)
        twin.__kwdefaults__ = self.of(function.__kwdefaults__)
        for cell in new:
            if cell != types.CellType():
                self._made[id(cell)][1].cell_contents = self.of(cell.cell_contents)
        names: set[str] = set()
        for code in () if namespace is original else _with_inner(function.__code__):
            self._on_code(code)
            names.update(code.co_names)
        for name in list(original) if "eval" in names else names:
            if (
                name in original
                and name != "__builtins__"
                and namespace.get(name) is original[name]
            ):
                namespace[name] = self.of(original[name])
        return twin

    def _import(self, *arguments: Any, **options: Any) -> Any:
        return self.of(builtins.__import__(*arguments, **options))

    def _super(self, *arguments: Any) -> Any:
        if not arguments:
            frame = sys._getframe(1)
            arguments = frame.f_locals["__class__"], frame.f_locals[frame.f_code.co_varnames[0]]
        return _Parent(super(*arguments), self)


def _guarded(function: Any, twin: Callable[[], Any]) -> Any:
    """The twin, but an installed package's function runs as it is unless it gets terms.

    Such a package may be large, and may rely on the identity of its objects.
    """
    file = getattr(getattr(function, "__code__", None), "co_filename", "")
    if not re.search(r"(site|dist)-packages", file):
        return twin()
    made = functools.cache(twin)

    @functools.wraps(function)
    def choosing(*arguments: Any, **options: Any) -> Any:
        is_needed = holds_terms([*arguments, *options.values()])
        return (made() if is_needed else function)(*arguments, **options)

    return choosing


def _in_library(function: types.FunctionType) -> bool:
    return is_library(function.__globals__.get("__name__"))


def _is_normal(value: Any) -> bool:
    return value is not None and value is getattr(sys.modules.get("scipy.stats"), "norm", None)


def _with_inner(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _with_inner(constant)


def _is_users_object(value: Any) -> bool:
    """Whether this is an object of a class written in Python that stands for no number."""
    kind = type(value)
    return (
        not is_library(kind.__module__)
        and all(
            not is_library(base.__module__) or base.__module__ in ("abc", "typing")
            for base in kind.__mro__[:-1]
        )
        and not any(hasattr(kind, name) for name in (*_OF_DATA, "__setitem__"))
        and not is_range(value)
    )


class _Parent:
    """What `super()` gives, with twins for methods."""

    def __init__(self, parent: Any, twins: Twins) -> None:
        object.__setattr__(self, "state", (parent, twins))

    def __getattribute__(self, name: str) -> Any:
        parent, twins = object.__getattribute__(self, "state")
        return twins.of(getattr(parent, name))


def _twin_of_object(original: Any, twins: Twins) -> Any:
    """An object that reads the original's attributes as twins, and keeps those that are set."""
    kind = type(original)
    own: dict[str, Any] = {}
    inherited = {name: member for c in reversed(kind.__mro__) for name, member in vars(c).items()}

    def get(self: Any, name: str) -> Any:
        if name in own:
            return own[name]
        member = inherited.get(name)
        if type(member) is property and member.fget is not None:
            return twins.of(member.fget)(self)
        return twins.of(getattr(original, name))

    def put(self: Any, name: str, value: Any) -> None:
        member = inherited.get(name)
        if type(member) is property and member.fset is not None:
            twins.of(member.fset)(self, value)
        else:
            own[name] = value

    def forward(name: str) -> Callable[..., Any]:
        return lambda self, *arguments, **options: get(self, name)(*arguments, **options)

    members = {
        **{name: forward(name) for name in _FORWARDED if name in inherited},
        "__getattribute__": get,
        "__setattr__": put,
        "__bool__": lambda _: bool(original),
        "__hash__": lambda _: hash(original),
        "__eq__": lambda self, other: other is self or original == other,
        "__repr__": lambda _: repr(original),
    }
    return type(kind.__name__, (), members)()
