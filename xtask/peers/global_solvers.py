"""Solve one problem with MAiNGO or SCIP, for `cargo xtask bench`.

The problem comes on standard input, as a tape in JSON. If the solver closes the gap to 1e-6,
absolute or relative, the script prints `seconds` and the time of the solve alone. If SCIP has a
feasible point, it prints `point`.
"""

import argparse
import importlib
import json
import operator
import sys
import time
from collections.abc import Callable
from typing import Any

TOLERANCE = 1e-6
# MAiNGO needs finite bounds.
FAR = 1e8
MODULES = {"maingo": "maingopy", "scip": "pyscipopt"}

Problem = dict[str, Any]
Functions = dict[str, Callable[..., Any]]

ARITHMETIC: Functions = {
    "Add": operator.add,
    "Sub": operator.sub,
    "Mul": operator.mul,
    "Div": operator.truediv,
    "Neg": operator.neg,
    "Recip": lambda x: 1 / x,
}


def evaluate(problem: Problem, variables: list[Any], functions: Functions) -> list[Any]:
    """The objective and the constraints' bodies, as the solver's own expressions."""
    slots = variables + problem["constants"]
    for name, operands in problem["instructions"]:
        arguments = [slots[slot] for slot in operands]
        if name == "Sqr" or name.startswith("Powi"):
            exponent = 2 if name == "Sqr" else int(name.removeprefix("Powi(").removesuffix(")"))
            slots.append(functions["Pow"](arguments[0], exponent))
        else:
            slots.append((ARITHMETIC | functions)[name](*arguments))
    return [slots[slot] for slot in problem["outputs"]]


def solve_maingo(maingo: Any, problem: Problem, limit: float) -> float | None:
    """Seconds to close the gap, if MAiNGO does."""
    names = ["sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"]
    functions: Functions = {name.title(): getattr(maingo, name) for name in [*names, "min", "max"]}
    functions |= {"Ln": maingo.log, "Abs": maingo.fabs, "Pow": maingo.pow}

    class Model(maingo.MAiNGOmodel):  # type: ignore[misc]
        def get_variables(self) -> list[Any]:
            return [
                maingo.OptimizationVariable(
                    maingo.Bounds(-FAR if lo is None else lo, FAR if hi is None else hi),
                    maingo.VT_INTEGER if whole else maingo.VT_CONTINUOUS,
                )
                for lo, hi, whole in problem["variables"]
            ]

        def evaluate(self, variables: list[Any]) -> Any:
            result = maingo.EvaluationContainer()
            result.objective, *bodies = evaluate(problem, list(variables), functions)
            pairs = list(zip(bodies, problem["equalities"], strict=True))
            result.eq = [body for body, is_equality in pairs if is_equality]
            result.ineq = [body for body, is_equality in pairs if not is_equality]
            return result

    model = Model()
    solver = maingo.MAiNGO(model)
    options = {"epsilonA": TOLERANCE, "epsilonR": TOLERANCE, "maxTime": limit}
    for name, value in (options | {"loggingDestination": 0, "writeResultFile": 0}).items():
        solver.set_option(name, value)
    started = time.perf_counter()
    status = solver.solve()
    seconds = time.perf_counter() - started
    return seconds if status in (maingo.GLOBALLY_OPTIMAL, maingo.INFEASIBLE) else None


def build_scip(scip: Any, model: Any, problem: Problem) -> None:
    """Put the problem into an empty model."""
    functions: Functions = {n.title(): getattr(scip, n) for n in ["sqrt", "exp", "sin", "cos"]}
    functions |= {"Ln": scip.log, "Abs": abs, "Pow": operator.pow}
    functions["Tanh"] = lambda x: 1 - 2 / (scip.exp(2 * x) + 1)
    variables = [
        model.addVar(lb=lo, ub=hi, vtype="I" if whole else "C")
        for lo, hi, whole in problem["variables"]
    ]
    objective, *bodies = evaluate(problem, variables, functions)
    level = model.addVar(lb=None)
    model.addCons(objective <= level)
    model.setObjective(level)
    for body, is_equality in zip(bodies, problem["equalities"], strict=True):
        model.addCons(body == 0 if is_equality else body <= 0)


def solve_scip(scip: Any, problem: Problem, limit: float) -> float | None:
    """Seconds to close the gap, if SCIP does. It reads a .nl file itself, as its users let it."""
    model = scip.Model()
    model.hideOutput()
    if "nl" in problem:
        model.readProblem(problem["nl"])
    else:
        build_scip(scip, model, problem)
    model.setParams({"limits/gap": TOLERANCE, "limits/absgap": TOLERANCE, "limits/time": limit})
    started = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - started
    if model.getNSols() > 0:
        print("\npoint")
    return seconds if model.getStatus() in ("optimal", "gaplimit", "infeasible") else None


def main() -> None:
    """Run the solver that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", choices=MODULES)
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--probe", action="store_true", help="only check that it is installed")
    args = parser.parse_args()
    module = importlib.import_module(MODULES[args.solver])
    if args.probe:
        return
    solve = solve_maingo if args.solver == "maingo" else solve_scip
    seconds = solve(module, json.load(sys.stdin), args.time_limit)
    if seconds is not None and seconds <= args.time_limit:
        print(f"\nseconds {seconds}")


if __name__ == "__main__":
    main()
