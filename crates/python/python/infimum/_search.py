"""Running a search, and turning the command's report on it into a result."""

import json
import math
import re
from typing import Any

import numpy as np

from . import _native
from ._box import Box, read_box, read_interval
from ._draft import Task
from ._interval import from_ends
from ._options import Settings
from ._progress import Progress, RootsProgress, notify
from ._results import Paving, Result, Roots, Status

Raised = BaseException | None

# The command's hints name its flags. These give the options here, and drop those that have none.
_WORDING = [
    (r", with --checkpoint FILE to go on later|; --digits [^;]*", ""),
    (r"--start\b", "x0"),
    (r"--(abs|eq)-tol (?=\d)", r"\1_tol="),
    (r"--([a-z]+)-([a-z]+)", r"\1_\2"),
    (r"`infimum (\w+)`", r"`infimum.\1`"),
]


def solve(task: Task, settings: Settings) -> tuple[Result, Raised]:
    """The optimum, and the exception that stopped the search, if one did."""
    maximizes = bool(task.problem.maximizes())

    def watch(ends: tuple[float, float], x: list[float] | None, boxes: int, waiting: int) -> None:
        point, fun = (None, None) if x is None else (np.array(x), ends[0 if maximizes else 1])
        progress = Progress(from_ends(*ends), point, fun, boxes, waiting, settings.elapsed)
        if settings.callback:
            notify(settings.callback, progress)

    answer, raised = _native.solve(task.problem, settings, watch if settings.callback else None)
    report = json.loads(answer.json)
    minimum, point, fun = read_interval(report["minimum"]), report["best_point"], None
    if point is not None:
        fun = math.nan if task.problem.maximizes() is None else task.problem.value(point)
        # The point may be rounded from a real one, across a jump or the edge of a domain.
        if fun not in minimum:
            is_near = math.isclose(fun, minimum.mid, rel_tol=1e-9, abs_tol=1e-12)
            proved = minimum.lower if maximizes else minimum.upper
            fun = min(max(fun, minimum.lower), minimum.upper) if is_near else proved
    result = Result(
        **_common(task, settings, answer, report, relaxes=True),
        success=report["status"] == "optimal",
        x=None if point is None else np.array(point, dtype=float),
        fun=fun,
        minimum=minimum,
        minimizers=_boxes(report["minimizers"]),
        merged=report["merged"],
        maximizes=maximizes,
        nfev=report["stats"]["values"] + report["stats"]["points"],
    )
    if result.message == "optimal":
        result.message += f" (the global {'max' if maximizes else 'min'}imum is proved)"
    return result, raised


def find_roots(task: Task, settings: Settings) -> tuple[Roots, Raised]:
    """The roots, and the exception that stopped the search, if one did."""

    def watch(proved: int, undecided: int, boxes: int, waiting: int) -> None:
        progress = RootsProgress(proved, undecided, boxes, waiting, settings.elapsed)
        if settings.callback:
            notify(settings.callback, progress)

    answer, raised = _native.find_roots(
        task.problem, settings, watch if settings.callback else None
    )
    report = json.loads(answer.json)
    boxes = _boxes(report["roots"])
    result = Roots(
        **_common(task, settings, answer, report, relaxes=False),
        success=report["status"] == "complete" and all(box.unique for box in boxes),
        roots=boxes,
    )
    if task.problem.maximizes() is not None:
        result.notes.append("`roots` ignores the objective")
    return result, raised


def pave(task: Task, settings: Settings) -> tuple[Paving, Raised]:
    """The paving, and the exception that stopped the search, if one did."""
    answer, raised = _native.pave(task.problem, settings)
    report = json.loads(answer.json)
    common = _common(task, settings, answer, report, relaxes=False)
    inner, boundary, unique = answer.boxes()
    shape = (-1, len(common["variables"]), 2)
    result = Paving(
        **common,
        success=report["status"] == "complete",
        inner=np.frombuffer(inner).reshape(shape),
        boundary=np.frombuffer(boundary).reshape(shape),
        unique=np.frombuffer(unique, dtype=np.bool_),
        volume=read_interval(report["volume"]),
        hull=report["hull"] and read_box(report["hull"]),
    )
    return result, raised


def _boxes(entries: list[dict[str, Any]]) -> list[Box]:
    return [read_box(entry["box"], entry["unique"], entry.get("cause")) for entry in entries]


def _common(
    task: Task, settings: Settings, answer: _native.Answer, report: dict[str, Any], *, relaxes: bool
) -> dict[str, Any]:
    """The fields that every result with proof has."""
    problem, message = task.problem, []
    notes = [*settings.notes, *task.notes, *map(_reworded, report.get("notes", []))]
    if changes := problem.changes(relaxes):
        whose = "file's" if task.is_from_file else "constraints'"
        notes.append(
            f"the {whose} numbers were rounded, so {changes}; literal=True reads them as they are"
        )
    for line in answer.text.split("\n\n")[0].splitlines():
        label, _, text = line.partition("  ")
        if label in ("status", "hint"):
            message.append(_reworded(text.strip()))
        elif label == "roots":
            message.append(f"roots: {text.strip()}")
        elif label.startswith("A proof needs"):
            message.append(label.rstrip("."))
        elif label == "relaxed":
            notes.append(text.strip())
    slacks = problem.slacks() if relaxes else []
    return {
        "status": Status(report["status"]),
        "reason": report.get("reason"),
        "message": "; ".join(message),
        "notes": list(dict.fromkeys(notes)),
        "variables": problem.names(),
        "seconds": settings.elapsed,
        "nit": report["stats"]["boxes"],
        "reading": {
            "numbers": [{"written": written, "read": read} for written, read in problem.numbers()],
            "slacks": [{"constraint": index, "slack": slack} for index, slack in slacks],
        },
        "_answer": answer,
    }


def _reworded(text: str) -> str:
    for pattern, replacement in _WORDING:
        text = re.sub(pattern, replacement, text)
    return text
