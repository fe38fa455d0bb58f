"""Errors that other code raises because it met a traced value, caught or not."""

import dis
import re
import sys
from types import CodeType, FrameType
from typing import Any

import numpy as np

from .errors import INDEX, TraceError, error_at, is_library
from .tape import ACTIVE, Tape

#: How NumPy, SciPy and Python word their errors about a traced value or an array of objects.
_ABOUT_OBJECTS = re.compile(
    r"\b(Scalar|Selection|ufunc)\b|dtype\('O'\)|[Oo]bject arrays?|dtype.object|type object\b(?! ')"
)
_ABOUT_INDICES = re.compile(r"arrays used as indices|only integers, slices")
#: What a float would cause as well.
_NO_SEQUENCE = re.compile(r"has no len|not iterable|non-iterable|not callable")
#: Each `except` and each `with` has this instruction.
_POP_EXCEPT = dis.opmap["POP_EXCEPT"]


def explain(tape: Tape, error: BaseException) -> TraceError | None:
    """The refusal that an error amounts to, unless numbers would have caused it too."""
    if isinstance(error, TraceError):
        return None
    if isinstance(error, IndexError) and _ABOUT_INDICES.search(str(error)):
        tape.lacked_storage = True
        return error_at(INDEX, error)
    if isinstance(error, AttributeError) and not hasattr(np.float64, error.name or ""):
        return None
    if (
        isinstance(error, TypeError | AttributeError | ValueError)
        and _ABOUT_OBJECTS.search(str(error))
        and not _NO_SEQUENCE.search(str(error))
    ):
        return error_at(
            f"this cannot be traced ({error}). Apply NumPy's functions to x itself, and join "
            "values with np.stack rather than np.array.",
            error,
        )
    return None


class Watch:
    """Keeps the refusals that pass through the user's code, which may catch them.

    It uses the trace hook of this thread alone. A debugger that holds the hook keeps it, and
    then the comparison at points is what is left to notice an `except` branch.
    """

    def __init__(self, tape: Tape) -> None:
        self._tape = tape

    def start_for(self, code: CodeType) -> None:
        """Starts if this code can catch an error. The hook makes every call much slower."""
        is_running = ACTIVE.get() is self._tape
        if is_running and _POP_EXCEPT in code.co_code[::2] and sys.gettrace() is None:
            sys.settrace(self._on_call)

    def stop(self) -> None:
        """Gives the hook back."""
        if sys.gettrace() == self._on_call:
            sys.settrace(None)

    def _on_call(self, frame: FrameType, _: str, __: Any) -> Any:
        names = frame.f_globals
        if names.get("__package__") == __package__ or is_library(names.get("__name__")):
            return None
        frame.f_trace_lines = False
        return self._on_event

    def _on_event(self, _: FrameType, event: str, details: Any) -> Any:
        if event == "exception" and not self._tape.refusals:
            refusal = explain(self._tape, details[1].with_traceback(details[2]))
            if refusal is not None:
                self._tape.refusals.append(refusal)
        return self._on_event
