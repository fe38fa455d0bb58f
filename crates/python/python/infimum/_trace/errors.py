"""The error of a function that cannot be traced, and the user's line that it shows."""

import linecache
import sys
import traceback
from collections.abc import Iterable
from types import FrameType

_LIBRARIES = frozenset({"infimum", "numpy", "scipy"}) | sys.stdlib_module_names

EXPLORE = "infimum.explore searches any function, without proof."
BRANCH = (
    "Python needs one truth value here (for if, while, and, or, not, in, a chained comparison "
    "or an ordering), but it depends on a variable, and a proof must cover both cases. Write "
    "np.where(condition, a, b), join conditions with &, | and ~, as in (0 < x) & (x < 1), or "
    "use np.maximum and np.minimum."
)
FLOAT = (
    "a value that depends on a variable cannot become a plain float. Leave out float(), write "
    "np.sin for math.sin and the like, and store such values in an array from np.zeros_like(x)."
)
INTEGER = (
    "a value that depends on a variable cannot become a plain int. Write np.trunc, np.floor or "
    "np.round for int(), and keep the result in an array of floats."
)
INDEX = (
    "an index or a count cannot depend on a variable. Choose among values with np.where or "
    "np.select, or look them up with np.interp."
)
HASH = (
    "a value that depends on a variable cannot be a key of a dict, a set or a cache. Pass the "
    "function without its cache, and choose among values with np.where or np.select."
)
NOT_REAL = (
    "the constant {} is not a real number. To rule points out, write "
    "np.where(allowed, value, np.inf) or a constraint; drop data that is not finite."
)
COMPLEX = "complex numbers cannot be traced. Write the real and imaginary parts separately."


class TraceError(TypeError):
    """The function cannot be written as one formula of its variables."""

    __module__ = "infimum"


def is_library(module: object) -> bool:
    """Whether the module of this name is part of Python, NumPy, SciPy or Infimum."""
    if not isinstance(module, str):
        return False
    package = module.partition(".")[0]
    if package not in _LIBRARIES:
        return False
    if package not in sys.stdlib_module_names:
        return True
    # A user's own module may have the name of a standard one, such as `code`.
    file = getattr(sys.modules.get(package), "__file__", None)
    return file is None or file.startswith(linecache.__file__.rpartition("linecache")[0])


def error_here(reason: str) -> TraceError:
    """An error that shows the innermost line of the user's that is running."""
    return _located(reason, traceback.walk_stack(sys._getframe()))


def is_about_this_line(error: TraceError) -> bool:
    """Whether the error shows the user's line that is running, and none of a callback."""
    return str(error).endswith(str(error_here("")))


def error_at(reason: str, cause: BaseException) -> TraceError:
    """An error that shows the innermost line of the user's that `cause` passed."""
    return _located(reason, reversed(list(traceback.walk_tb(cause.__traceback__))))


def _located(reason: str, frames: Iterable[tuple[FrameType, int]]) -> TraceError:
    place = ""
    for frame, line in frames:
        if not is_library(frame.f_globals.get("__name__")):
            code = frame.f_code
            place = f'\n  File "{code.co_filename}", line {line}, in {code.co_name}'
            if text := linecache.getline(code.co_filename, line, frame.f_globals).strip():
                place += f"\n    {text}"
            break
    return TraceError(f"{reason}{place}\n{EXPLORE}")
