"""The forms of constraints, and the reading of their floats."""

import json
import subprocess
from fractions import Fraction

import infimum
import numpy as np
import pyomo.environ as pyo
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

SQUARE = [(-4, 4)] * 2


def distance(x):
    return (x[0] - 2) ** 2 + (x[1] - 2) ** 2


@pytest.mark.parametrize(
    "constraints",
    [
        lambda x: x[0] + x[1] <= 2,
        lambda x: [x[0] <= 1, 1 >= x[1], True],
        lambda x: x <= 1,
        lambda x: (x[0] <= 1) & ~(x[1] > 1),
        lambda x: ~((x[0] > 1) | (x[1] > 1)),
        lambda x: (x[0] + x[1] <= 2) | (x[0] <= -1),
        [lambda x: x[0] == x[1], lambda x: x @ x <= 2],
        NonlinearConstraint(lambda x: x @ x, -np.inf, 2),
        NonlinearConstraint(lambda x: [x[0] * x[1], x[0]], [1, 0], [1, 1]),
        LinearConstraint([1, 1], ub=2),
        LinearConstraint([[1, 1], [1, -1]], [2, -1], [2, 1]),
        LinearConstraint(sparse.csr_array([[1, 0], [0, 3]]), -9, [1, 3]),
        Bounds(-1, 1),
        {"type": "ineq", "fun": lambda x, a: a - x.sum(), "args": [2]},
        ({"type": "eq", "fun": lambda x: x - 1},),
    ],
)
def test_forms_of_constraints(constraints):
    result = infimum.minimize(distance, SQUARE, constraints=constraints, time_limit=20)
    assert result.success and 2 in result.minimum and result.notes == []
    assert any([1, 1] in box for box in result.minimizers)


@pytest.mark.parametrize(
    ("constraints", "words"),
    [
        (lambda x: x[0] - 1, "returns a number"),
        ({"type": "ineq", "fun": lambda x: x[0] <= 1}, "returns a comparison"),
        (NonlinearConstraint(lambda x: x[0] <= 1, 0, np.inf), "returns a comparison"),
        ({"type": "le", "fun": sum}, "'eq' or 'ineq'"),
        ([lambda x: x <= 1, "x <= 1"], r"constraints\[1\]"),
        (LinearConstraint([1, 1, 1], 0, 1), "for 2 variables"),
        (LinearConstraint([1, np.nan], 0, 1), "NaN"),
        (NonlinearConstraint(lambda x: x, [0, 0, 0], 1), "needs 2"),
        (lambda x: 0 <= x[0] <= 1, "chained"),
    ],
)
def test_constraints_with_no_clear_meaning_are_refused(constraints, words):
    with pytest.raises((TypeError, ValueError), match=words):
        infimum.minimize(distance, SQUARE, constraints=constraints)


def least_whole(constraint, **options):
    return infimum.minimize(
        lambda n: n[0], [(0, 100)], constraints=constraint, integrality=True, **options
    )


def test_strict_and_negated_comparisons():
    assert least_whole(lambda n: n > 3).x == 4
    assert least_whole(lambda n: ~(n <= 3)).x == 4
    assert least_whole(lambda n: ~(n < 3)).x == 3
    assert least_whole(lambda n: [n != 0, n != 1]).x == 2
    assert least_whole(lambda n: False).status == "infeasible"


def test_a_rounded_third_is_a_third():
    def constraint(n):
        return (1 / 3) * n >= 1

    meant = least_whole(constraint)
    (note,) = meant.notes
    assert meant.x == 3 and "reads 0.3333333333333333 as 1/3; literal=True" in note
    assert least_whole(LinearConstraint([1 / 3], 1)).x == 3
    for option in {"literal": True}, {"feas_tol": 0}:
        literal = least_whole(constraint, **option)
        assert literal.x == 4 and literal.notes == []
    assert least_whole(lambda n: Fraction(1 / 3) * n >= 1).x == 4


def test_a_float_has_one_reading_in_a_problem():
    tight = infimum.minimize(np.sum, [(0.1, 1)], constraints=lambda x: x <= 0.1)
    assert tight.success and "0.1" in tight.minimum
    summed = infimum.minimize(np.sum, [(0, 0.3)] * 3, constraints=lambda x: x.sum() >= 0.9)
    assert summed.success and "0.9" in summed.minimum
    step = infimum.minimize(
        lambda x: np.where(2 * x[0] >= 0.2, 1, -1), [(0, 1)], constraints=lambda x: x >= 0.1
    )
    assert 1 in step.minimum


def test_other_floats_of_the_objective_stay_binary():
    result = infimum.minimize(
        lambda x: np.sign(x[0] - 0.7), [("0.7", 1)], constraints=lambda x: x <= 0.9
    )
    # The float 0.7 is below seven tenths.
    assert 1 in result.minimum


@pytest.mark.parametrize(
    "rows",
    [
        lambda x: [2**0.5 * x[0] + 3**0.5 * x[1] == 2**0.5 + 3**0.5],
        lambda x: [np.pi * x[0] * x[1] + x[0] / 3 >= 1, x[0] - x[1] <= 0.1 + 0.2],
        lambda x: [x[0] + x[1] >= np.e, 1000 * np.e * x[0] >= 2],
    ],
)
def test_the_reading_is_that_of_the_same_model_in_a_file(rows, tmp_path):
    model = pyo.ConcreteModel()
    model.x = pyo.Var([0, 1], bounds=(0, 50 * np.pi))
    model.cost = pyo.Objective(expr=model.x[0] + model.x[1])
    model.rows = pyo.ConstraintList()
    for row in rows(model.x):
        model.rows.add(row)
    model.write(str(tmp_path / "model.nl"))
    command = ["infimum", "solve", "--json", tmp_path / "model.nl"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    result = infimum.minimize(np.sum, [(0, 50 * np.pi)] * 2, constraints=rows)
    assert result.reading["slacks"] == report["reading"]["slacks"] != []
    assert result.success and result.fun == pytest.approx(report["minimum"][1], abs=2e-6)


def test_a_relaxation_is_stated():
    result = infimum.minimize(np.sum, [(0, 1)], constraints=lambda x: x >= 2, feas_tol=1.5)
    assert 0.5 in result.minimum and result.notes == ["each constraint may be violated by 1.5e0"]


@pytest.mark.parametrize("seed", range(6))
def test_logic_allows_the_whole_points_that_python_allows(seed):
    random = np.random.default_rng(seed)
    grid = np.array(np.meshgrid(range(-3, 4), range(-3, 4)), dtype=float)

    def condition(depth):
        if depth == 0:
            compare = random.choice(
                [np.less, np.less_equal, np.greater_equal, np.not_equal][: 2 + seed % 3]
            )
            a, b, c = random.integers(-2, 3, 3)
            return lambda x: compare(a * x[0] + x[1] * b + x[0] * x[1], c)
        p, q = condition(depth - 1), condition(depth - 1)
        join = random.choice([np.logical_or, np.logical_and, lambda p, q: ~(p & q)])
        return lambda x: join(p(x), q(x))

    for depth in 1, 1, 1, 2, 2, 3:
        allows = condition(depth)
        assert infimum.pave(allows, [(-3, 3)] * 2, integrality=True).volume == allows(grid).sum()


def test_an_alternative_need_not_be_defined_where_the_first_holds():
    result = infimum.minimize(np.sum, [(-2, 9)], constraints=lambda x: (x <= -1) | (x**0.5 >= 2))
    assert -2 in result.minimum
