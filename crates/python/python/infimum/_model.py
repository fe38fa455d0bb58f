"""Problems from files."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _search
from ._bounds import read_start
from ._draft import Task
from ._options import SolveOptions, read_options
from ._progress import conclude
from ._results import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

# More than the readers accept, so they refuse a file that is cut off here.
_MAX_BYTES = 64 << 20


class Model:
    """A problem that `load` has read.

    `solve` optimizes it in the sense that it states. `minimize`, `maximize`, `roots`, `pave`,
    `enclose` and `explore` take it in place of a function and its bounds. `print` shows it.
    """

    def __init__(self, path: str, content: bytes, names: bytes | None, literal: bool) -> None:
        self._source = path, content, names, literal
        self._problem = _native.Problem.read(*self._source)

    @property
    def variables(self) -> list[str]:
        """The names of the variables, in the order of every point and box."""
        return self._problem.names()

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """The bounds of each variable, rounded inward. Searches use the exact ones."""
        return self._problem.bounds()

    @property
    def sense(self) -> str | None:
        """Either "minimize" or "maximize", or `None` if there is no objective."""
        return {False: "minimize", True: "maximize", None: None}[self._problem.maximizes()]

    def solve(self, *, x0: ArrayLike | None = None, **options: Unpack[SolveOptions]) -> Result:
        """Proves the optimum, or finds a feasible point if there is no objective.

        The options are those of `minimize`.
        """
        settings = read_options(options, SolveOptions)
        settings.start = read_start(x0)
        return conclude(*_search.solve(self._task(settings.literal), settings))

    def __call__(self, x: ArrayLike) -> float:
        """The objective at a point, in floating point. It is NaN where it is undefined."""
        return self._problem.value(np.asarray(x, dtype=float).ravel().tolist())

    def _task(self, literal: bool, maximizes: bool | None = None) -> Task:
        """The problem, in its own sense unless one is given."""
        problem = _native.Problem.read(*self._source[:3], True) if literal else self._problem
        if maximizes is None or maximizes == problem.maximizes():
            return Task(problem, is_from_file=True)
        if self.sense is None:
            raise ValueError(f"{self._source[0]} has no objective; solve() finds a feasible point")
        done = "maximized" if maximizes else "minimized"
        note = f"the file asks to {self.sense} its objective, and it was {done}"
        return Task(problem.with_sense(maximizes), [note], is_from_file=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, self._source

    def __str__(self) -> str:
        return self._problem.text()

    def __repr__(self) -> str:
        goal = self.sense or "no objective"
        return f"<infimum.Model {self._source[0]!r}: {goal}, {len(self.variables)} variables>"


def load(path: str | os.PathLike[str], *, literal: bool = False) -> Model:
    """Reads a Minibex or AMPL `.nl` file, as the command does.

    Parameters
    ----------
    path
        The file. The names of a `.nl` file's variables come from the `.col` file beside it.
    literal
        Whether to read the numbers of a `.nl` file exactly as they are, though its writer rounded
        them.

    Raises
    ------
    OSError
        If the file cannot be read.
    ValueError
        If it holds no problem. The message shows the place.
    """
    file = Path(path)
    content, columns = _read(file), file.with_suffix(".col")
    name = os.fsencode(file).decode(errors="replace")
    return Model(name, content, _read(columns) if columns.is_file() else None, literal)


def _read(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_MAX_BYTES)


def refuse_beside_model(**arguments: object) -> None:
    """Raises if one of these is given, since a model states them itself."""
    for name, value in arguments.items():
        if value is not None and not (isinstance(value, tuple | list) and not value):
            raise TypeError(f"a model states its own problem, so it takes no `{name}`")
