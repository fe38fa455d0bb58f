"""Global optimization with proof, for ordinary NumPy functions.

>>> import numpy as np
>>> import infimum
>>> result = infimum.minimize(lambda x: x[0] * np.sin(x[0]), bounds=[(0, 10)])
>>> lower, upper = result.minimum  # The global minimum is proved to lie between these.
>>> round(result.fun, 5), result.success
(-5.44021, True)

`minimize`, `maximize` and `fit` prove an optimum. `roots` finds every solution of a system, `pave`
covers the set that some constraints allow, and `enclose` bounds the values of a function. `explore`
takes any function, and proves nothing. `load` reads a model file, and `Interval` is the arithmetic.
"""

from ._native import VERSION as __version__  # noqa: F401

# The command starts here too, and would wait for NumPy, and even for `typing`, longer than most
# solves take. So each name is imported at its first use.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._box import Box
    from ._explore import Exploration, explore
    from ._fit import fit
    from ._interval import Interval
    from ._model import Model, load
    from ._progress import Progress, RootsProgress
    from ._results import Paving, Result, Roots, Status
    from ._trace import TraceError
    from ._verbs import enclose, maximize, minimize, pave, roots

__all__ = [
    "Box",
    "Exploration",
    "Interval",
    "Model",
    "Paving",
    "Progress",
    "Result",
    "Roots",
    "RootsProgress",
    "Status",
    "TraceError",
    "enclose",
    "explore",
    "fit",
    "load",
    "maximize",
    "minimize",
    "pave",
    "roots",
]

_MODULES = "_interval _box _trace _progress _results _model _verbs _fit _explore"

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module in _MODULES.split() if name in __all__ else ():
            if found := getattr(import_module(f".{module}", __name__), name, None):
                return globals().setdefault(name, found)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
