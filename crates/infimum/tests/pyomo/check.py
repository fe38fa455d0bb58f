"""Solves Pyomo models through the AMPL protocol. Usage: check.py PATH/TO/infimum"""

import itertools
import math
import sys
import unittest
from pathlib import Path

import numpy
import pyomo.environ as pyo
from pyomo.opt import SolverResults, TerminationCondition

BINARY = Path(sys.argv[1]).resolve()


def solve(model: pyo.ConcreteModel, **options: float) -> SolverResults:
    solver = pyo.SolverFactory("asl:infimum", executable=str(BINARY))
    results = solver.solve(model, options=options, load_solutions=False)
    if results.solver.termination_condition == TerminationCondition.optimal:
        model.solutions.load_from(results)
    return results


def plane() -> pyo.ConcreteModel:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(-4, 4))
    model.y = pyo.Var(bounds=(-4, 4), initialize=1)
    return model


class Protocol(unittest.TestCase):
    def assert_ends(self, results: SolverResults, wanted: TerminationCondition) -> None:
        self.assertEqual(results.solver.termination_condition, wanted, results)

    def assert_at(self, model: pyo.ConcreteModel, x: float, y: float) -> None:
        self.assertAlmostEqual(model.x.value, x, places=5)
        self.assertAlmostEqual(model.y.value, y, places=5)

    def test_minimization(self) -> None:
        model = plane()
        model.square = pyo.Expression(expr=model.x**2 + model.y**2)
        model.ring = pyo.Constraint(expr=(1, model.square, 2))
        model.cost = pyo.Objective(expr=model.x + model.y + model.square / 10)
        self.assert_ends(solve(model), TerminationCondition.optimal)
        self.assert_at(model, -1, -1)

    def test_maximization(self) -> None:
        model = plane()
        model.line = pyo.Constraint(expr=model.x + 2 * model.y == 3)
        model.area = pyo.Objective(expr=model.x * model.y, sense=pyo.maximize)
        self.assert_ends(solve(model), TerminationCondition.optimal)
        self.assert_at(model, 1.5, 0.75)

    def test_duals(self) -> None:
        # With the right side b the least x^2 + y^2 is b^2/2, and the other rows are loose.
        for sense, sign in [(pyo.minimize, 1), (pyo.maximize, -1)]:
            for side, wanted in [((3, None), 3), ((None, -3), -3), ((3, 5), 3), ((-1, -1), -1)]:
                with self.subTest(sense=sense, side=side):
                    model = plane()
                    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
                    model.z = pyo.Var()
                    model.ring = pyo.Constraint(expr=(-9, model.x * model.y, 9))
                    model.line = pyo.Constraint(expr=(side[0], model.x + model.y, side[1]))
                    model.floor = pyo.Constraint(expr=4 * model.z >= 1)
                    cost = model.x**2 + model.y**2 + model.z
                    model.cost = pyo.Objective(expr=sign * cost, sense=sense)
                    results = solve(model)
                    self.assertNotIn("estimates", results.solver.message)
                    self.assertAlmostEqual(model.dual[model.line], sign * wanted, places=12)
                    self.assertAlmostEqual(model.dual[model.floor], sign / 4, places=12)
                    self.assertEqual(model.dual[model.ring], 0)

    def test_estimated_duals(self) -> None:
        model = plane()
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        model.line = pyo.Constraint(expr=model.x + model.y >= 1)
        model.cost = pyo.Objective(expr=2 * model.x + 2 * model.y)
        self.assertIn("estimates", solve(model).solver.message)
        self.assertAlmostEqual(model.dual[model.line], 2, places=8)

    def test_integers(self) -> None:
        model = plane()
        model.x.domain = pyo.Integers
        model.shifted = pyo.Var(domain=pyo.Binary)
        model.disc = pyo.Constraint(expr=model.x**2 + model.y**2 <= 5 + model.shifted)
        model.cost = pyo.Objective(expr=2 * model.x + model.y + model.shifted / 4)
        self.assert_ends(solve(model), TerminationCondition.optimal)
        self.assert_at(model, -2, -math.sqrt(2))
        self.assertEqual((model.x.value, model.shifted.value), (-2, 1))

    def test_infeasible(self) -> None:
        model = plane()
        model.disc = pyo.Constraint(expr=model.x**2 + model.y**2 <= 1)
        model.far = pyo.Constraint(expr=model.x + model.y >= 1.5)
        model.cost = pyo.Objective(expr=model.x)
        self.assert_ends(solve(model), TerminationCondition.infeasible)

    def test_no_objective(self) -> None:
        model = plane()
        model.cube = pyo.Constraint(expr=model.x**3 + model.y == 9)
        model.line = pyo.Constraint(expr=model.x - model.y == 1)
        self.assert_ends(solve(model), TerminationCondition.optimal)
        self.assert_at(model, 2, 1)

    def test_thirds(self) -> None:
        model = pyo.ConcreteModel()
        model.n = pyo.Var(domain=pyo.Integers, bounds=(0, 10))
        model.third = pyo.Constraint(expr=model.n / 3 >= 1)
        model.cost = pyo.Objective(expr=model.n)
        results = solve(model)
        self.assertEqual(model.n.value, 3)
        self.assertIn("as 1/3", results.solver.message)
        solve(model, feas_tol=0)
        self.assertEqual(model.n.value, 4)

    def test_integer_exponent(self) -> None:
        model = plane()
        model.y.domain = pyo.PositiveIntegers
        model.cost = pyo.Objective(expr=model.x**model.y)
        self.assert_ends(solve(model), TerminationCondition.optimal)
        self.assert_at(model, -4, 3)

    def test_piecewise(self) -> None:
        points = [0, 0.1, 0.3, 0.7, 1]
        cases = [
            (lambda x: math.sin(5 * x), 0),
            (lambda x: math.cos(5 * x), 0),
            (lambda x: abs(x - 0.3) ** 1.5, 0),
            (lambda x: round(9 * (x - 0.7) ** 2, 2), 0),
            (lambda x: math.sin(5 * x), 40),
        ]
        # BIGM_BIN is left out: Pyomo warns that it writes a wrong model for some functions.
        for form in ["SOS2", "DCC", "DLOG", "CC", "LOG", "MC", "INC"]:
            for function, pull in cases:
                with self.subTest(form=form, pull=pull, end=function(1)):
                    self.check_piecewise(form, points, [function(x) for x in points], pull)

    def check_piecewise(
        self, form: str, points: list[float], values: list[float], pull: float
    ) -> None:
        model = pyo.ConcreteModel()
        model.x = pyo.Var(bounds=(0, 1))
        model.y = pyo.Var()
        model.curve = pyo.Piecewise(
            model.y,
            model.x,
            pw_pts=points,
            f_rule=values,
            pw_constr_type="EQ",
            pw_repn=form,
        )
        model.cost = pyo.Objective(expr=model.y + pull * (model.x - 0.5) ** 2)
        self.assert_ends(solve(model, time_limit=20), TerminationCondition.optimal)
        grid = numpy.linspace(0, 1, 100_001)
        least = numpy.min(numpy.interp(grid, points, values) + pull * (grid - 0.5) ** 2)
        self.assertAlmostEqual(pyo.value(model.cost), least, places=5)

    def test_long_piecewise_by_default(self) -> None:
        points = numpy.linspace(-4, 4, 200)
        tables = [numpy.sin(3 * points) + points / 5, numpy.cos(2 * points) * points]
        model = plane()
        model.f, model.g = pyo.Var(), pyo.Var()
        for value, argument, table in zip([model.f, model.g], [model.x, model.y], tables):
            curve = pyo.Piecewise(
                value, argument, pw_pts=points.tolist(), f_rule=table.tolist(), pw_constr_type="EQ"
            )
            model.add_component(f"curve_{value.name}", curve)
        model.line = pyo.Constraint(expr=model.x + model.y == 0)
        model.cost = pyo.Objective(expr=model.f * model.g + model.x**2)
        results = solve(model, time_limit=20)
        self.assert_ends(results, TerminationCondition.optimal)
        self.assertNotIn("switch", results.solver.message)
        x = numpy.union1d(numpy.linspace(-4, 4, 400_001), points)
        f, g = numpy.interp(x, points, tables[0]), numpy.interp(-x, points, tables[1])
        self.assertAlmostEqual(pyo.value(model.cost), numpy.min(f * g + x**2), places=5)

    def test_ordered_sets(self) -> None:
        targets, weights = [2.4, -3.3, 1.2, 2.9, -0.7], [30, 0, 2.5, 7, 1]
        order = numpy.argsort(weights)
        domains = [
            (pyo.Reals, lambda target: target),
            (pyo.NonNegativeReals, lambda target: max(target, 0)),
            (pyo.Integers, round),
        ]
        for level, (domain, nearest) in itertools.product([1, 2], domains):
            with self.subTest(level=level, domain=domain.name):
                model = pyo.ConcreteModel()
                model.x = pyo.Var(range(5), domain=domain)
                model.few = pyo.SOSConstraint(
                    var=model.x, weights=dict(enumerate(weights)), sos=level
                )
                model.cost = pyo.Objective(
                    expr=sum((model.x[i] - target) ** 2 for i, target in enumerate(targets))
                )
                self.assert_ends(solve(model, time_limit=20), TerminationCondition.optimal)
                candidates = [
                    [nearest(t) if i in order[k : k + level] else 0 for i, t in enumerate(targets)]
                    for k in range(6 - level)
                ]
                best = min(candidates, key=lambda point: math.dist(point, targets))
                numpy.testing.assert_allclose([x.value for x in model.x.values()], best, atol=1e-5)

    def test_a_relaxed_equality_leaves_room_in_its_set(self) -> None:
        model = pyo.ConcreteModel()
        model.share = pyo.Var([0, 1], bounds=(0, None))
        model.whole = pyo.Constraint(expr=model.share[0] + model.share[1] == 1)
        model.one = pyo.SOSConstraint(var=model.share, sos=1)
        model.cost = pyo.Objective(expr=-model.share[0])
        solve(model, eq_tol=0.01)
        self.assertAlmostEqual(model.share[0].value, 1.01, places=5)

    def test_conditionals(self) -> None:
        # Each is least at x = 2.
        cases = [
            lambda x: pyo.Expr_if(x <= 1, (x + 1) ** 2, pyo.log(x - 1) ** 2 - 1),
            lambda x: pyo.Expr_if(x >= 2, x - 3, x**2),
            lambda x: pyo.Expr_if(pyo.inequality(1, x, 2), -x, x**2),
            lambda x: pyo.Expr_if(x == 2, -1, x**2),
            lambda x: pyo.Expr_if(x < 0, 1 - x, pyo.Expr_if(x / 3 > 1, x, (x - 2) ** 2)),
        ]
        for number, formula in enumerate(cases):
            with self.subTest(number=number):
                model = plane()
                model.cost = pyo.Objective(expr=formula(model.x) + (model.y - 1) ** 2)
                self.assert_ends(solve(model, time_limit=20), TerminationCondition.optimal)
                self.assert_at(model, 2, 1)

    def test_options(self) -> None:
        model = plane()
        model.square = pyo.Constraint(expr=model.x**2 == 2)
        model.fourth = pyo.Constraint(expr=model.x**4 == 4)
        model.cost = pyo.Objective(expr=model.x + model.y)
        results = solve(model, threads=1)
        self.assert_ends(results, TerminationCondition.maxIterations)
        self.assertIn("eq_tol", results.solver.message)
        self.assert_ends(solve(model, eq_tol=1e-8), TerminationCondition.optimal)
        self.assert_at(model, -math.sqrt(2), -4)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
