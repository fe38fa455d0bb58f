"""Pave one set with Codac, for `cargo xtask bench`.

The problem comes on standard input, as a tape in JSON with a range for each output. The script
prints `seconds` and the time of the call to `pave` alone, and then `volume` and its enclosure.
"""

import argparse
import functools
import importlib
import json
import math
import operator
import signal
import sys
import time
from typing import Any

from global_solvers import Functions, Problem, evaluate

NAMES = ["sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "abs", "min", "max"]


def interval(lower: float | None, upper: float | None) -> list[float]:
    """The two ends, of which JSON gives an infinite one as null."""
    return [-math.inf if lower is None else lower, math.inf if upper is None else upper]


def operator_of(codac: Any, problem: Problem, is_centered: bool) -> Any:
    """A separator for the set, or a contractor if it has an equation and so no interior."""
    functions: Functions = {name.title(): getattr(codac, name) for name in NAMES}
    functions["Ln"] = codac.log
    functions["Pow"] = lambda x, n: codac.sqr(x) if n == 2 else codac.pow(x, n)
    x = codac.VectorVar(len(problem["variables"]))
    formulas = evaluate(problem, [x[i] for i in range(x.size())], functions)
    ranges = [codac.Interval(*interval(*ends)) for ends in problem["ranges"]]
    is_thin = any(lower == upper for lower, upper in problem["ranges"])
    inverse = codac.CtcInverse if is_thin else codac.SepInverse
    parts = [
        inverse(codac.AnalyticFunction([x], formula), allowed, is_centered)
        for formula, allowed in zip(formulas, ranges, strict=True)
    ]
    return functools.reduce(operator.and_, parts)


def volume(paving: Any, kind: str) -> float:
    """The volume of the `inner` or the `outer` boxes."""
    if not hasattr(paving, kind):
        return 0.0
    return math.fsum(box.volume() for box in paving.boxes(getattr(type(paving), kind)))


def main() -> None:
    """Pave the set on standard input."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--form", choices=["centered", "natural"], default="centered")
    parser.add_argument("--width", type=float, default=0.01)
    parser.add_argument("--time-limit", type=int, default=10)
    parser.add_argument("--probe", action="store_true", help="only check that it is installed")
    args = parser.parse_args()
    codac = importlib.import_module("codac")
    if args.probe:
        return
    problem = json.load(sys.stdin)
    domain = codac.IntervalVector([interval(lo, hi) for lo, hi, _ in problem["variables"]])
    narrow = operator_of(codac, problem, args.form == "centered")
    # Codac has no time limit, so the signal ends the process.
    signal.alarm(args.time_limit)
    started = time.perf_counter()
    paving = codac.pave(domain, narrow, args.width)
    seconds = time.perf_counter() - started
    signal.alarm(0)
    print(f"seconds {seconds}\nvolume [{volume(paving, 'inner')}, {volume(paving, 'outer')}]")


if __name__ == "__main__":
    main()
