"""What the rest of the package relies on."""

from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from infimum._trace import Recording, TraceError


def tree(recording, position):
    name, *operands = recording.nodes[position]
    if name == "variable":
        return f"x{operands[0]}"
    if name in ("float", "rational"):
        return operands[0]
    if name == "range":
        return (name, *operands)
    return (name, *(tree(recording, operand) for operand in operands))


def formula(function, variables=2):
    recording = Recording(variables)
    (output,) = recording.call(function).outputs
    return tree(recording, output)


def test_arguments_come_before_and_after_the_variables():
    recording = Recording(2)
    t = np.array([2.0, 3.0])
    traced = recording.call(lambda t, a, b, c: a * t + b * c, (5,), spread=True, before=(t,))
    assert traced.shape == (2,)
    assert tree(recording, traced.outputs[1]) == ("add", ("mul", "x0", 3.0), ("mul", "x1", 5))
    assert recording.check(traced, np.array([[1.0, 2.0]])) == []


@pytest.mark.parametrize(
    ("function", "shape"),
    [
        (lambda x: x[0], ()),
        (lambda x: 3, ()),
        (lambda x: [x[0], 1.0], (2,)),
        (lambda x: (x, x[0]), (3,)),
        (lambda x: np.outer(x, x), (2, 2)),
        (lambda x: [], (0,)),
    ],
)
def test_results_are_flattened(function, shape):
    recording = Recording(2)
    traced = recording.call(function)
    assert traced.shape == shape
    assert len(traced.outputs) == np.prod(shape)
    assert recording.check(traced, np.array([[0.5, 2.0]])) == []


def test_a_comparison_is_an_output_or_a_number():
    assert formula(lambda x: x[0] >= 1) == ("<=", 1, "x0")
    assert formula(lambda x: (x[0] < 1) * x[1]) == ("mul", ("if", ("<", "x0", 1), 1, 0), "x1")
    assert formula(lambda x: np.True_) == ("<=", 0, 0)


@pytest.mark.parametrize(
    ("constant", "meaning"),
    [
        (0.1, Fraction(3602879701896397, 2**55)),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        ("0.1", Fraction(1, 10)),
        ("1/3", Fraction(1, 3)),
        (Decimal("1e-400"), Fraction(1, 10**400)),
        (Fraction(1, 3), Fraction(1, 3)),
        (2**70 + 1, 2**70 + 1),
        (np.int64(2**62 + 1), 2**62 + 1),
        (SimpleNamespace(lower=1.0, upper=2.0), ("range", 1.0, 2.0)),
    ],
)
def test_constants_keep_their_meaning(constant, meaning):
    recording = Recording(1)
    assert tree(recording, recording.constant(constant)) == meaning
    assert formula(lambda x: x[0] - constant) == ("sub", "x0", meaning)
    assert formula(lambda x: (x - constant)[0]) == ("sub", "x0", meaning)


@pytest.mark.parametrize("constant", [np.nan, np.inf, "abc", "1e999999999", 1j, None])
def test_other_constants_are_refused(constant):
    with pytest.raises(TraceError, match="number"):
        Recording(1).constant(constant)


def test_formulas_have_the_shape_that_the_solver_likes():
    squares = ("add", ("pow", "x0", 2), ("pow", "x1", 2))
    assert formula(lambda x: x @ x) == squares
    assert formula(np.linalg.norm) == ("sqrt", squares)
    assert formula(lambda x: max(x)) == ("max", "x0", "x1")
    assert formula(lambda x: np.array([0.0, 2.0]) @ x) == ("mul", 2, "x1")
    assert formula(lambda x: np.where(x - 1 < 0, 0, x - 1)[0]) == ("max", 0, ("sub", "x0", 1))
    assert formula(lambda x: np.where(x[0] >= x[1], x[1], x[0])) == ("min", "x1", "x0")
    assert formula(lambda x: np.where(x > 0, x, -x)[0]) == ("abs", "x0")
    assert formula(lambda x: np.where(True, x[0], x[1])) == "x0"
    assert formula(lambda x: np.clip(x[0], 0, np.inf)) == ("max", "x0", 0)


def test_a_zero_coefficient_keeps_the_domain_of_its_factor():
    expected = ("add", ("mul", 0, ("ln", "x0")), ("ln", "x1"))
    assert formula(lambda x: np.array([0.0, 1.0]) @ np.log(x)) == expected
